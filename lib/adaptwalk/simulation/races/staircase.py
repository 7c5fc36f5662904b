"""The race for any mild weight, under bounds that are tabulated once for each model.

The hazard is cut into cells, and y into stairs. From any x in a cell, a mutant on a stair gains
at most f(top of the cell + top of the stair) - f(bottom of the cell), which bounds its weight.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from adaptwalk import rules
from adaptwalk.arguments import Floats, Integers
from adaptwalk.distributions import laws
from adaptwalk.distributions.hazard import HazardScale
from adaptwalk.simulation.plan import Plan
from adaptwalk.simulation.races.banded import BandedRace
from adaptwalk.simulation.races.common import Winner, next_exponential, outlasts, run, uniform_at

CELL, STAIR = 1 / 16, 1 / 8  # their widths in the hazard
STAIRS = 512  # up to y = 64: the chance that one of 10¹² mutants lies beyond is below rounding
HEADROOM = 8  # how far the cells go past ln n
GUIDES = 64  # places from which the search for a stair can begin
Y: Floats = STAIR * np.arange(STAIRS, dtype=float)  # where each stair begins
MASS = np.exp(-Y) * -math.expm1(-STAIR)  # the share of the fitter mutants that lie on it


class StaircaseRace(NamedTuple):
    """Weights are in units of their mean bound."""

    unit: Floats  # [cell]: that mean, or zero where the bounds are too loose to use
    passed: Floats  # [cell, stair]: the chance that a trial picks an earlier stair
    guide: Integers  # [cell, i]: the stair that a uniform number of i / GUIDES picks
    otherwise: BandedRace
    unused: Floats  # see `next_exponential`

    def run(self, rng: Generator, plan: Plan, x: float, f: float, n: int, p: float) -> Winner:
        cells_up, last = (x - plan.x0) / CELL, self.unit.size - 1
        cell = int(cells_up) if cells_up < last else last
        if not self.unit[cell]:
            return run(self.otherwise, rng, plan, x, f, n, p)
        block_f = f if plan.blocks == 1 else laws.fitness(plan.law, x)
        per_unit, spacing, k = 1 / self.unit[cell], 0.0, 0
        while k < n:
            spacing += next_exponential(rng, self.unused) * (1 / (n - k))
            place = uniform_at(spacing)
            if not place < p:
                break
            t = place * (1 / p)
            u = rng.random()
            stair = self.guide[cell, int(u * GUIDES)]
            while self.passed[cell, stair + 1] <= u:
                stair += 1
            widths = rng.standard_exponential() / STAIR  # its fraction is exponential on a stair
            y = (stair + (widths - np.floor(widths))) * STAIR
            gain = laws.gain_from(plan.law, x, y, block_f)
            w = rules.weight(plan.rule, gain, f) * per_unit
            # The stair's share of u is its mass times its bound, so this has chance w / bound.
            under_the_weight = u - self.passed[cell, stair] < MASS[stair] * w
            if under_the_weight and outlasts(rng, t * w, self.unused):
                return y, gain, t * per_unit
            k += 1
        # There are k fitter mutants, and none fired before t = 1. Let them all race on.
        winner, best, first = -1.0, 0.0, np.inf
        while k:
            y = rng.standard_exponential()
            gain = laws.gain_from(plan.law, x, y, block_f)
            w = rules.weight(plan.rule, gain, f) * per_unit
            left = rng.standard_exponential() - w
            if left > 0:
                k -= 1
                if winner < 0 or left < first * w:
                    winner, best, first = y, gain, left / w
        return winner, best, (1 + first) * per_unit


@np.errstate(all="ignore")
def tabulate(scale: HazardScale, plan: Plan) -> tuple[Floats, Floats, Integers]:
    """The race's tables, for cells from the start upwards. The last stands for all above it."""
    span = max(math.log(plan.n) - plan.x0, 0) + HEADROOM
    bottom = plan.x0 + np.arange(0, span, CELL)

    def weights(x: Floats, y: Floats) -> Floats:
        log_gains = scale.log_gain(x[:, None], y)
        return np.exp(rules.log_weights(plan.rule, log_gains, np.log(scale.fitness(x))))

    running = np.cumsum(weights(bottom, Y + STAIR + CELL) * MASS, axis=1)
    unit = running[:, -1]
    passed = np.pad(running / unit[:, None], [(0, 0), (1, 0)])
    guide = np.array([np.searchsorted(row[1:], np.arange(GUIDES) / GUIDES) for row in passed])

    # Any bound is exact, but a loose one is slow. Estimate how often the first trial succeeds.
    first_time = 1 / np.maximum(plan.n * np.exp(-bottom), 4)
    w = weights(bottom + CELL, Y[:64] + STAIR / 2) / unit[:, None]
    success = (w * np.exp(-first_time[:, None] * w)) @ MASS[:64]
    representable = (unit > 1e-200) & (scale.fitness(bottom + Y[-1] + 1) < 1e200)
    usable = (success > 0.2) & representable
    usable[-1] = False
    return np.where(usable, unit, 0), passed, guide
