"""The race for any mild weight, under the bounds of `stairs.py`.

It is the race of `pareto.py`, run for a whole cohort in rounds: every walk's first trial, then
the second trial of those that failed, and so on. Each stage of a round is one short loop.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from adaptwalk import rules
from adaptwalk.arguments import Floats
from adaptwalk.distributions import laws
from adaptwalk.simulation.cohort import COHORT, Cohort, new_cohort
from adaptwalk.simulation.plan import Plan
from adaptwalk.simulation.races.banded import BANDS, BandedRace
from adaptwalk.simulation.races.common import Winner, run, run_all, uniform_at
from adaptwalk.simulation.races.stairs import CELL, GUIDES, MASS, WIDTH, Stairs, Y
from adaptwalk.support.compiling import inlined

Counts = NDArray[np.uint32]  # unsigned, so that numba does not check for a negative index


class StaircaseRace(NamedTuple):
    """Weights are in units of their mean bound. The arrays are scratch space."""

    stairs: Stairs
    otherwise: BandedRace
    alone: Cohort  # of one walk, for `run`
    stays: NDArray[np.bool_]  # which entries of one of the next two lists to keep
    racing: Counts  # the walks that may have another trial
    late: Counts  # the walks whose trials all failed
    overtaken: Counts  # the late walks that have a new leader
    # The others have an entry for each walk.
    cell: Counts
    failed: Counts  # trials, and so fitter mutants that race on
    per_unit: Floats
    spacing: Floats
    time: Floats  # of the trial, and in the end of the winner
    least: Floats  # the least weight with which the trial can succeed
    y: Floats  # of a mutant that races on
    gain: Floats
    late_time: Floats

    def run(self, rng: Generator, plan: Plan, x: float, f: float, n: int, p: float) -> Winner:
        one = self.alone
        one.x[0], one.f[0], one.p[0] = x, f, p
        run_all(self, rng, plan, one, 1, n)
        return one.y[0], one.gain[0], self.time[0] * (self.per_unit[0] or 1.0)

    def run_all(self, rng: Generator, plan: Plan, cohort: Cohort, size: int, n: int) -> None:
        racing, late, k = _line_up(self, rng, plan, cohort, size, n), 0, 0
        while racing:
            _time_trials(self, rng, cohort, racing, n - k)
            if k:
                late = _list_the_late(self, racing, late, k)
            racing = _thin(self.racing, racing, self.stays)
            _propose(self, rng, cohort, racing)
            _find_gains(plan, cohort, self.racing, racing, cohort.y, cohort.gain)
            _toss(self, rng, plan, cohort, racing)
            racing, k = _thin(self.racing, racing, self.stays), k + 1
        for j in range(late):
            self.time[self.late[j]] = np.inf
        while late:
            for j in range(late):
                self.y[self.late[j]] = rng.standard_exponential()
            _find_gains(plan, cohort, self.late, late, self.y, self.gain)
            _race_on(self, rng, plan, cohort, late)
            late = _thin(self.late, late, self.stays)


def staircase_race(stairs: Stairs) -> StaircaseRace:
    """A race with scratch space of its own."""
    scratch: Any = [np.zeros(COHORT, kind) for kind in [bool, *5 * [np.uint32], *7 * [float]]]
    return StaircaseRace(stairs, BandedRace(np.empty((BANDS, 3))), new_cohort(1), *scratch)


@inlined
def _line_up(
    race: StaircaseRace, rng: Generator, plan: Plan, cohort: Cohort, size: int, n: int
) -> int:
    """List the walks whose cells have usable bounds. The others run the banded race at once."""
    racing, last = 0, race.stairs.per_unit.size - 1
    for i in range(size):
        cell = np.uint32(min((cohort.x[i] - plan.x0) * (1 / CELL), last))
        race.cell[i], race.per_unit[i] = cell, race.stairs.per_unit[cell]
        race.racing[racing], race.spacing[i], cohort.y[i] = i, 0.0, -1.0
        racing += race.per_unit[i] > 0
    if racing < size:
        for i in range(size):
            if not race.per_unit[i]:
                cohort.y[i], cohort.gain[i], race.time[i] = run(
                    race.otherwise, rng, plan, cohort.x[i], cohort.f[i], n, cohort.p[i]
                )
    return racing


@inlined
def _time_trials(race: StaircaseRace, rng: Generator, cohort: Cohort, size: int, left: int) -> None:
    """Time the next of the mutants that are left. Past t = 1, none of them is fitter."""
    for j in range(size):
        i = race.racing[j]
        spacing = race.spacing[i] + rng.standard_exponential() * (1 / left)
        t = uniform_at(spacing) / cohort.p[i]
        race.spacing[i], race.time[i], race.stays[j] = spacing, t, t < 1


@inlined
def _list_the_late(race: StaircaseRace, size: int, late: int, failed: int) -> int:
    for j in range(size):
        race.late[late], race.failed[race.racing[j]] = race.racing[j], failed
        late += not race.stays[j]
    return late


@inlined
def _propose(race: StaircaseRace, rng: Generator, cohort: Cohort, size: int) -> None:
    """Pick a stair in proportion to its mass times its bound, and a mutant on it."""
    _, passed, guide = race.stairs
    for j in range(size):
        i, u, variate = race.racing[j], rng.random(), rng.standard_exponential()
        cell = race.cell[i]
        stair = np.int64(guide[cell, int(u * GUIDES)])
        stair += passed[cell, stair + 1] <= u  # most searches end here
        while passed[cell, stair + 1] <= u:
            stair += 1
        widths = variate / WIDTH[stair]  # what is left after whole widths is exponential on a stair
        cohort.y[i] = Y[stair] + (widths - np.floor(widths)) * WIDTH[stair]
        race.least[i] = (u - passed[cell, stair]) / MASS[stair]  # uniform up to the bound


@inlined
def _find_gains(
    plan: Plan, cohort: Cohort, walks: Counts, size: int, y: Floats, gain: Floats
) -> None:
    for j in range(size):
        i = walks[j]
        block_f = cohort.f[i] if plan.blocks == 1 else laws.fitness(plan.law, cohort.x[i])
        gain[i] = laws.gain_from(plan.law, cohort.x[i], y[i], block_f)


@inlined
def _toss(race: StaircaseRace, rng: Generator, plan: Plan, cohort: Cohort, size: int) -> None:
    """A trial succeeds with chance exp(-t w) w / bound. The others stay."""
    for j in range(size):
        i, clock = race.racing[j], rng.standard_exponential()
        w = rules.weight(plan.rule, cohort.gain[i], cohort.f[i]) * race.per_unit[i]
        race.stays[j] = not (race.least[i] < w) & (clock > race.time[i] * w)


@inlined
def _race_on(race: StaircaseRace, rng: Generator, plan: Plan, cohort: Cohort, size: int) -> None:
    """A mutant counts if its clock outlasts t = 1. A walk stays until enough have counted."""
    overtaken = 0
    for j in range(size):
        i, clock = race.late[j], rng.standard_exponential()
        t = clock / (rules.weight(plan.rule, race.gain[i], cohort.f[i]) * race.per_unit[i])
        race.failed[i] -= t > 1
        race.stays[j], race.overtaken[overtaken], race.late_time[i] = race.failed[i] > 0, i, t
        overtaken += (t > 1) & (t <= race.time[i])
    for j in range(overtaken):
        i = race.overtaken[j]
        cohort.y[i], cohort.gain[i], race.time[i] = race.y[i], race.gain[i], race.late_time[i]


@inlined
def _thin(walks: Counts, size: int, stays: NDArray[np.bool_]) -> int:
    """Keep the walks that stay. Copying even the others leaves no branch to mispredict."""
    kept = 0
    for j in range(size):
        walks[kept] = walks[j]
        kept += stays[j]
    return kept
