"""The chance that a mutant is the one to fix, by the race that the simulator samples.

Of n mutants, each is fitter with probability p, and then fires at a rate equal to its weight
w(y). A given one wins if it fires at some time t, and none of the others has fired:

    ∫ w exp(-t w) (1 - p ψ(t)) ** (n - 1) dt,   ψ(t) = ∫ exp(-y) (1 - exp(-t w)) dy.

The outer integral uses the trapezoid rule in ln t.
"""

import math

import numpy as np

from adaptwalk.arguments import Floats
from adaptwalk.solver.interpolation import STENCIL, interpolate, spread

EARLY, LATE = -55.0, 4.0  # for ln(t w) outside these, a mutant has surely not fired, or has
BATCH = 256  # times taken together


def _close_gaps(log_w: Floats) -> Floats:
    """ln w from zero, with no gap wider than that at which two mutants never race each other."""
    return np.r_[0, np.cumsum(np.clip(np.diff(log_w), 0, LATE - EARLY))]


def winning_chance(
    log_w: Floats, mass: Floats, stride: int, n: int, p: Floats, step: float
) -> Floats:
    """The chance for every `stride`-th weight, with a row for each p.

    A fitter mutant has the weight exp(log_w[i, m]) with probability mass[m]. If log_w has one
    row, that serves for every p.
    """
    if len(log_w) == 1:
        return _on_shared_weights(log_w[0], mass[None], stride, n, p, 2 * step)
    # Move every row's mass onto one even grid of ln w. The rows then share all the exponentials.
    position = (log_w - log_w.max(axis=1, keepdims=True)) / step
    position += STENCIL // 2 - position.min()
    columns = int(position.max()) + STENCIL // 2 + 1
    shared = step * np.arange(columns, dtype=float)
    chance = _on_shared_weights(shared, spread(mass, position, columns), 1, n, p, 2 * step)
    wanted = position[:, ::stride]
    rows = np.arange(p.size).repeat(wanted.shape[1])[:, None]
    return np.maximum(interpolate(chance, rows, wanted.ravel()), 0).reshape(wanted.shape)


def _on_shared_weights(
    log_w: Floats, mass: Floats, stride: int, n: int, p: Floats, step: float
) -> Floats:
    """The same, when the weight exp(log_w[m]) has probability mass[i, m]."""
    log_w = _close_gaps(log_w)
    mass_from = np.pad(np.cumsum(mass[:, ::-1], axis=1)[:, ::-1], [(0, 0), (0, 1)])
    earliest = -log_w[-1] - 26 - math.log(max(n * p.max(), 1))
    log_t = np.arange(earliest, LATE, step)
    integral = np.zeros((p.size, log_w[::stride].size))
    for times in np.array_split(log_t, log_t.size // BATCH + 1):
        # The weights below `low` have not fired at these times, and those from `high` have.
        low, high = np.searchsorted(log_w, [EARLY - times[-1], LATE - times[0]])
        tw = np.outer(np.exp(times - times[0]), np.exp(log_w[low:high] + times[0]))
        fired = -np.expm1(-tw)
        psi = mass[:, low:high] @ fired.T + mass_from[:, high, None]
        rival_fired = np.minimum(p[:, None] * psi, 1 - 1e-16)
        rivals_wait = np.exp((n - 1) * np.log1p(-rival_fired))
        wanted = slice(-low % stride, None, stride)
        fires_now = tw[:, wanted] * (1 - fired[:, wanted])
        first, last = math.ceil(low / stride), math.ceil(high / stride)
        integral[:, first:last] += rivals_wait @ fires_now
    return integral * step
