"""Bounds on a mutant's weight, tabulated once for each model.

The hazard is cut into cells, and y into stairs. From any x in a cell, a mutant on a stair gains
at most f(top of the cell + top of the stair) - f(bottom of the cell), which bounds its weight.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from adaptwalk import rules
from adaptwalk.arguments import Floats
from adaptwalk.distributions.hazard import HazardScale
from adaptwalk.simulation.plan import Plan

CELL = 1 / 16  # its width in the hazard
HEADROOM = 8  # how far the cells go past ln n
GUIDES = 256  # places from which the search for a stair can begin
# The stairs widen as they empty. The chance of any of 10¹² mutants beyond them is below rounding.
EDGES: Floats = np.cumsum(np.repeat([0, 1 / 16, 1 / 8, 1 / 2, 2], [1, 64, 32, 16, 24]))
Y, WIDTH = EDGES[:-1].copy(), np.diff(EDGES)
MASS = -np.diff(np.exp(-EDGES))  # the share of the fitter mutants that lie on a stair


class Stairs(NamedTuple):
    per_unit: Floats  # [cell]: 1 / the mean bound, or zero where the bounds are too loose to use
    passed: Floats  # [cell, stair]: the chance that a trial picks an earlier stair
    guide: NDArray[np.uint8]  # [cell, i]: the stair that a uniform number of i / GUIDES picks


@np.errstate(all="ignore")
def tabulate(scale: HazardScale, plan: Plan) -> Stairs:
    """The tables, for cells from the start upwards. The last stands for all above it."""
    span = max(math.log(plan.n) - plan.x0, 0) + HEADROOM
    bottom = plan.x0 + np.arange(0, span, CELL)

    def weights(x: Floats, y: Floats) -> Floats:
        log_gains = scale.log_gain(x[:, None], y)
        return np.exp(rules.log_weights(plan.rule, log_gains, np.log(scale.fitness(x))))

    running = np.cumsum(weights(bottom, Y + WIDTH + CELL) * MASS, axis=1)
    unit = running[:, -1]
    passed = np.pad(running / unit[:, None], [(0, 0), (1, 0)])

    # Any bound is exact, but a loose one is slow. Estimate how often the first trial succeeds.
    first_time, y = 1 / np.maximum(plan.n * np.exp(-bottom), 4), np.arange(33) / 4
    w = weights(bottom + CELL, y[1:] - 1 / 8) / unit[:, None]
    success = (w * np.exp(-first_time[:, None] * w)) @ -np.diff(np.exp(-y))
    representable = (unit > 1e-200) & (scale.fitness(bottom + EDGES[-1] + 1) < 1e200)
    usable = (success > 0.2) & representable
    usable[-1] = False
    return Stairs(np.where(usable, 1 / unit, 0), passed, _guide(passed))


def _guide(passed: Floats) -> NDArray[np.uint8]:
    """By cell, how many stairs end below each multiple of 1 / GUIDES."""
    first_above = (np.nan_to_num(passed[:, 1:]) * GUIDES).astype(int) + 1
    ends = np.zeros((len(passed), GUIDES + 2), np.uint8)
    np.add.at(ends, (np.arange(len(passed))[:, None], first_above), np.uint8(1))
    return ends[:, :GUIDES].cumsum(axis=1, dtype=np.uint8)
