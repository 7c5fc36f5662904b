"""The race for any weight that grows with y, even one of infinite mean."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from adaptwalk.arguments import Floats
from adaptwalk.distributions import laws
from adaptwalk.simulation.plan import Plan, log_total, log_weight
from adaptwalk.simulation.races.common import NO_WINNER, Winner, uniform_at
from adaptwalk.support.compiling import inlined

BANDS = 128  # rows of scratch space; 4 ** -BANDS is beyond any mutant


class BandedRace(NamedTuple):
    bands: Floats  # scratch space, so each thread needs a race of its own

    def run(self, rng: Generator, plan: Plan, x: float, f: float, n: int, p: float) -> Winner:
        y, t, log_top = _banded_race(rng, plan, x, f, n, p, self.bands)
        if y < 0:
            return NO_WINNER
        return y, laws.gain(plan.law, x, y), t * math.exp(-log_top)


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
def _banded_race(
    rng: Generator, plan: Plan, x: float, f: float, n: int, p: float, bands: Floats
) -> tuple[float, float, float]:
    """The winner's y, or -1, and its time.

    The fittest mutant is drawn first, and bounds the others. Times are in units of its
    weight, whose logarithm is the third value returned.
    """
    u = uniform_at(rng.standard_exponential() / n)
    if not u < p:
        return -1.0, np.inf, 0.0
    least, log_f = u / p, log_total(plan, x, f)
    winner, first = -np.log(least), rng.standard_exponential()
    log_top = log_weight(plan, x, winner, log_f)
    last = _cut_bands(plan, x, log_f, log_top, least, bands)
    total = bands[last, 2]
    horizon, others_fitter = (1 - least) / total, (p - u) / (1 - u)
    spacing, k = 0.0, 0
    while k < n - 1:
        spacing += rng.standard_exponential() / (n - 1 - k)
        t = horizon * uniform_at(spacing) / others_fitter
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
