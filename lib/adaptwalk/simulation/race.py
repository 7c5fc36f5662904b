"""One step of a walk, at a cost that does not grow with the number of mutants.

Choosing in proportion to weight is a race: mutant i fires at time Exp(1) / w_i, and the
first to fire wins. These functions draw only the mutants that try to fire early. Each
takes n mutants, of which any one is fitter with probability p, and returns the winner's y
(negative if none is fitter) and its time. `docs/sampling.md` shows why they are exact.
"""

import math

import numpy as np
from numpy.random import Generator

from adaptwalk import rules
from adaptwalk.arguments import Floats
from adaptwalk.distributions import laws
from adaptwalk.simulation.plan import Plan, log_total, log_weight
from adaptwalk.support.compiling import inlined

NO_STEP = -1.0
BANDS = 128  # rows of scratch space; 4 ** -BANDS is beyond any mutant
HEAVY = 0.9  # above this tail index, the mean gain is too loose a bound


@inlined
def _uniform_at(spacing: float) -> float:
    """1 - exp(-spacing). Adding Exp(1) / (n - k) to the spacing steps through n sorted uniforms."""
    return -laws.expm1(-spacing)


@inlined
def _unit_gain(kappa: float, y: float) -> float:
    """The gain of a PARETO law, scaled to a mean of 1."""
    return y if kappa == 0 else laws.expm1(kappa * y) * ((1 - kappa) / kappa)


@inlined
def pareto_race(rng: Generator, kappa: float, n: int, p: float) -> tuple[float, float]:
    """Eq. 4 for the exponential and Eqs. 1 and 3, in units of the mean gain."""
    spacing, k = 0.0, 0
    while k < n:
        spacing += rng.standard_exponential() / (n - k)
        t = _uniform_at(spacing) / p
        if not t < 1:
            break
        y = rng.standard_exponential() + rng.standard_exponential() * (1 / (1 - kappa))
        if rng.standard_exponential() > t * _unit_gain(kappa, y):
            return y, t
        k += 1
    # There are k fitter mutants, and none fired before t = 1. Let them all race on.
    winner, first = NO_STEP, np.inf
    while k:
        y = rng.standard_exponential()
        w = _unit_gain(kappa, y)
        left = rng.standard_exponential() - w
        if left > 0:
            k -= 1
            if left < first * w:
                winner, first = y, left / w
    return winner, 1 + first


@inlined
def _cut_bands(
    plan: Plan, x: float, log_f: float, log_top: float, least: float, bands: Floats
) -> int:
    """Bound the weights of the mutants with exp(-y) from 1 down to `least`, band by band.

    Each band holds a quarter as many mutants as the one before. Its row is its lower edge
    in exp(-y), its largest weight over the top mutant's, and the running sum of bound
    times width. Once the rest could at most triple that sum, one last band takes it all.
    """
    edge, total = 1.0, 0.0
    for i in range(BANDS):
        last = edge / 4 <= least or edge <= 2 * total or i == BANDS - 1
        lower = least if last else edge / 4
        y = (i + 1) * math.log(4)
        bound = 1.0 if last else math.exp(log_weight(plan, x, y, log_f) - log_top)
        total += (edge - lower) * bound
        bands[i, 0], bands[i, 1], bands[i, 2] = lower, bound, total
        edge = lower
        if last:
            break
    return i


@inlined
def banded_race(
    rng: Generator, plan: Plan, x: float, f: float, n: int, p: float, bands: Floats
) -> tuple[float, float, float]:
    """Any weight that grows with y, even one of infinite mean.

    The fittest mutant is drawn first, and bounds the others. Times are in units of its
    weight, whose logarithm is the third value returned.
    """
    u = _uniform_at(rng.standard_exponential() / n)
    if not u < p:
        return NO_STEP, np.inf, 0.0
    least, log_f = u / p, log_total(plan, x, f)
    winner, first = -np.log(least), rng.standard_exponential()
    log_top = log_weight(plan, x, winner, log_f)
    last = _cut_bands(plan, x, log_f, log_top, least, bands)
    total = bands[last, 2]
    horizon, others_fitter = (1 - least) / total, (p - u) / (1 - u)
    spacing, k = 0.0, 0
    while k < n - 1:
        spacing += rng.standard_exponential() / (n - 1 - k)
        t = horizon * _uniform_at(spacing) / others_fitter
        if min(t, horizon) >= first:
            return winner, first, log_top
        if not t < horizon:
            break
        i, mass = 0, total * rng.random()
        while i < last and bands[i, 2] <= mass:
            i += 1
        y = -np.log(bands[i, 0] + (bands[i, 2] - mass) / bands[i, 1])
        w = math.exp(log_weight(plan, x, y, log_f) - log_top)
        if rng.random() * bands[i, 1] < w * math.exp(-t * w):
            return y, t, log_top
        k += 1
    # There are k more fitter mutants, and none fired before the horizon.
    while k:
        y = -np.log(1 - (1 - least) * rng.random())
        w = math.exp(log_weight(plan, x, y, log_f) - log_top)
        t = rng.standard_exponential() / w
        if t > horizon:
            k -= 1
            if t < first:
                winner, first = y, t
    return winner, first, log_top


@inlined
def race(
    rng: Generator, plan: Plan, x: float, f: float, n: int, p: float, bands: Floats
) -> tuple[float, float, float]:
    """The winner's y, and (t, r) such that it fired after a time t exp(-r).

    The greedy rule has no clocks, and gives 1 / gain as its time.
    """
    law = plan.law
    if plan.rule == rules.SSWM and law.kind == laws.PARETO and law.shape < HEAVY:
        y, t = pareto_race(rng, law.shape, n, p)
        return y, t, law.shape * x
    if plan.rule not in (rules.RANDOM, rules.GREEDY):
        return banded_race(rng, plan, x, f, n, p, bands)
    least = _uniform_at(rng.standard_exponential() / n) / p
    if not least < 1:
        return NO_STEP, np.inf, 0.0
    if plan.rule == rules.RANDOM:
        return rng.standard_exponential(), -math.log1p(-least), 0.0
    return -np.log(least), 1.0, laws.log_gain(law, x, -np.log(least))
