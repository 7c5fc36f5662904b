"""Fast walks with fresh mutants after every step."""

import math

import numpy as np
from numpy.random import Generator

from adaptwalk import rules
from adaptwalk.arguments import Floats, Integers
from adaptwalk.simulation.cohort import COHORT, Cohort, new_cohort
from adaptwalk.simulation.plan import Plan, advance, start
from adaptwalk.simulation.races import Race
from adaptwalk.simulation.races.common import run, run_all
from adaptwalk.simulation.tally import Tally, add_all, note, record
from adaptwalk.support.compiling import compiled, inlined


def one_block(race: Race, rng: Generator, plan: Plan, walks: int, tally: Tally) -> None:
    """The paper's uncorrelated walk."""
    replay = tally if tally.watched.size or tally.counts.size else None
    _one_block(race, rng, plan, walks, new_cohort(), tally.sums, plan.rank or None, replay)


@compiled
def _one_block(
    race: Race,
    rng: Generator,
    plan: Plan,
    walks: int,
    cohort: Cohort,
    sums: Floats,
    rank: int | None,
    replay: Tally | None,
) -> None:
    """Where `rank` or `replay` is None, numba leaves its branches uncompiled."""
    walk, x, p, f, y, gain, s = cohort
    for first in range(0, walks, COHORT):
        size, n = min(COHORT, walks - first), plan.n if rank is None else rank - 1
        for i in range(size):
            walk[i], gain[i], s[i] = first + i, np.nan, np.nan
            if rank is None:
                x[i], f[i], p[i] = plan.x0, plan.f0, math.exp(-plan.x0)
            else:
                (x[i], f[i]), p[i] = start(rng, plan), 1.0
        for J in range(len(sums)):
            if replay is None:
                add_all(sums, J, f, gain, s, size)
            else:
                for i in range(size):
                    note(replay, walk[i], J, f[i], s[i], 0)
            run_all(race, rng, plan, cohort, size, n)
            for i in range(size - 1, -1, -1):
                if y[i] < 0:  # this walk is on a peak, so the last takes its place
                    size -= 1
                    walk[i], x[i], f[i] = walk[size], x[size], f[size]
                    y[i], gain[i] = y[size], gain[size]
            if not size:
                break
            n = plan.n
            for i in range(size):
                f[i], gain[i], s[i] = advance(plan, x[i], y[i], gain[i], f[i])
                x[i] += y[i]
            for i in range(size):  # a call in the loop above would slow it
                p[i] = math.exp(-x[i])


@inlined
def _enter(times: Floats, leaders: Integers, block: int, time: float) -> None:
    """Give a block its time, and replay its matches in a knock-out tree rooted at node 1."""
    node = len(times) // 2 + block
    times[node], leaders[node] = time, block
    while node > 1:
        left = node & ~1
        winner = left + (times[left + 1] < times[left])
        node //= 2
        times[node], leaders[node] = times[winner], leaders[winner]


@compiled
def many_blocks(race: Race, rng: Generator, plan: Plan, walks: int, tally: Tally) -> None:
    """The block model, as one race among the fitter mutants of every block.

    The tree holds each block's front runner. A step leaves the other blocks' mutants and
    weights as they were, and clocks have no memory, so theirs keep running.
    """
    B = plan.blocks
    x, y, gains = np.empty(B), np.empty(B), np.empty(B)
    times, leaders = np.full(2 * B, np.inf), np.zeros(2 * B, np.int64)
    for walk in range(walks):
        f, now = plan.f0, 0.0
        record(tally, walk, 0, (f, np.nan, np.nan), 0)
        J = 1 - B  # the turns before step 1 enter each block's first runner
        while True:
            if J <= 0:
                b = -J
                x[b] = plan.x0
            elif times[1] < np.inf:
                b, now = leaders[1], 0.0 if plan.rule == rules.GREEDY else times[1]
                f, gain, s = advance(plan, x[b], y[b], gains[b], f)
                x[b] += y[b]
                record(tally, walk, J, (f, gain, s), b)
            else:
                break
            y[b], gains[b], wait = run(race, rng, plan, x[b], f, plan.n, math.exp(-x[b]))
            _enter(times, leaders, b, min(now + wait, 1e308) if y[b] >= 0 else np.inf)
            J += 1
