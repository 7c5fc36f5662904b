"""The chance that a mutant is the one to fix, by the race that the simulator samples.

Of n mutants, each is fitter with probability p, and then fires at a rate equal to its weight
w(y). A given one wins if it fires at some time t, and none of the others has fired:

    ∫ w exp(-t w) (1 - p ψ(t)) ** (n - 1) dt,   ψ(t) = ∫ exp(-y) (1 - exp(-t w)) dy.

The outer integral uses the trapezoid rule in ln t.
"""

import math

import numpy as np

from adaptwalk.arguments import Floats

EARLY, LATE = -55.0, 4.0  # for ln(t w) outside these, a mutant has surely not fired, or has
BATCH = 256  # times taken together


def _close_gaps(log_w: Floats) -> Floats:
    """ln w from zero, with no gap wider than that at which two mutants never race each other."""
    return np.r_[0, np.cumsum(np.clip(np.diff(log_w), 0, LATE - EARLY))]


def winning_chance(
    log_w: Floats, mass: Floats, stride: int, n: int, p: Floats, step: float
) -> Floats:
    """The chance for every `stride`-th weight, with a row for each p.

    A fitter mutant has the weight exp(log_w[m]) with probability mass[m].
    """
    log_w = _close_gaps(log_w)
    mass_from = np.r_[np.cumsum(mass[::-1])[::-1], 0]
    earliest = -log_w[-1] - 26 - math.log(max(n * p.max(), 1))
    log_t = np.arange(earliest, LATE, step)
    integral = np.zeros((p.size, log_w[::stride].size))
    for times in np.array_split(log_t, log_t.size // BATCH + 1):
        # The weights below `low` have not fired at these times, and those from `high` have.
        low, high = np.searchsorted(log_w, [EARLY - times[-1], LATE - times[0]])
        tw = np.outer(np.exp(times - times[0]), np.exp(log_w[low:high] + times[0]))
        fired = -np.expm1(-tw)
        psi = fired @ mass[low:high] + mass_from[high]
        rival_fired = np.minimum(np.outer(p, psi), 1 - 1e-16)
        rivals_wait = np.exp((n - 1) * np.log1p(-rival_fired))
        wanted = slice(-low % stride, None, stride)
        fires_now = tw[:, wanted] * (1 - fired[:, wanted])
        first, last = math.ceil(low / stride), math.ceil(high / stride)
        integral[:, first:last] += rivals_wait @ fires_now
    return integral * step
