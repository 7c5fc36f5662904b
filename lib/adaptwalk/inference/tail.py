"""The generalized Pareto tail of an excess h, in units where a reference value is 1.

The tail is given by κ and by H, the hazard of that reference, in place of the scale σ. A bound
then always lies above the reference, and the likelihood is smooth in H.
"""

import math

import numpy as np

from adaptwalk.arguments import Floats
from adaptwalk.support.compiling import compiled, inlined

REACH = 4.0  # standard errors within which a true value is taken to lie
BINS = 12  # across that window


def log_scale(kappa: float, H: float) -> float:
    """ln σ."""
    return -math.log(math.expm1(kappa * H) / kappa if kappa else H)


def log_prior(kappa: float, H: float) -> float:
    """ln |d ln σ / d ln H|: the density in ln H of a prior that is flat in ln σ."""
    return math.log(H) + kappa * H + log_scale(kappa, H)


def reference_hazard(kappa: float, scale: float) -> float:
    """H, which is infinite if the reference is beyond the bound."""
    if kappa / scale <= -1:
        return math.inf
    return math.log1p(kappa / scale) / kappa if kappa else 1 / scale


@inlined
def hazard(kappa: float, H: float, h: float) -> float:
    """-ln of the chance of exceeding h."""
    if kappa == 0:
        return h * H
    if kappa * H > -1:
        return math.log1p(max(h * math.expm1(kappa * H), -1.0)) / kappa
    return np.log(max(1 - h + h * math.exp(kappa * H), 0.0)) / kappa  # exact beside the bound


@inlined
def excess(kappa: float, H: float, x: float) -> float:
    """The h whose hazard is x."""
    return math.expm1(kappa * x) / math.expm1(kappa * H) if kappa else x / H


@inlined
def true_values(
    kappa: float, H: float, seen: float, error: float, above: float, values: Floats, logs: Floats
) -> int:
    """List what a value measured as `seen` could truly be, given that it exceeds `above`.

    The sum of exp(logs) is the density of the measurement. With no error there is one value.
    Otherwise each bin's exact mass sits at its median, which copes with a spike at the bound.
    """
    if error == 0:
        per_scale = math.expm1(kappa * H) / kappa if kappa else H
        values[0], logs[0] = seen, np.log(per_scale) - (1 + kappa) * hazard(kappa, H, seen)
        return 1
    bound = -1 / math.expm1(kappa * H) if kappa < 0 else np.inf
    low = max(seen - REACH * error, above)
    width = (min(seen + REACH * error, bound) - low) / BINS
    x = hazard(kappa, H, low)
    for k in range(BINS):
        next_x = hazard(kappa, H, low + (k + 1) * width)
        share = -math.expm1(x - next_x)  # of those that exceed the bin's bottom
        values[k] = excess(kappa, H, x - math.log1p(-share / 2))
        z = (values[k] - seen) / error
        logs[k] = np.log(share) - x - z * z / 2 - np.log(error * math.sqrt(2 * math.pi))
        x = next_x
    return BINS


@inlined
def log_sum(a: float, b: float) -> float:
    """ln(exp(a) + exp(b)), where a NaN counts for nothing."""
    if not b > -np.inf:
        return a
    return max(a, b) + math.log1p(math.exp(-abs(a - b)))


@compiled
def screen_log_likelihood(kappa: float, H: float, excesses: Floats, error: float) -> float:
    """For independent excesses. Noise carries as many values down past zero as up: a mirror."""
    values, logs, total = np.empty(BINS), np.empty(BINS), 0.0
    for seen in excesses:
        log_density = -np.inf
        for k in range(true_values(kappa, H, seen, error, 0.0, values, logs)):
            mirrored = math.log1p(math.exp(-2 * seen * values[k] / error**2)) if error else 0.0
            log_density = log_sum(log_density, logs[k] + mirrored)
        total += log_density
    return total
