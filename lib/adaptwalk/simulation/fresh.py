"""Fast walks with fresh mutants after every step."""

import math

import numpy as np
from numpy.random import Generator

from adaptwalk import rules
from adaptwalk.arguments import Floats, Integers
from adaptwalk.simulation.plan import Plan, advance, start
from adaptwalk.simulation.races import Race
from adaptwalk.simulation.races.common import run
from adaptwalk.simulation.tally import Tally, record
from adaptwalk.support.compiling import compiled, inlined


@compiled
def one_block(
    race: Race, rank: int | None, rng: Generator, plan: Plan, walks: int, tally: Tally
) -> None:
    """The paper's uncorrelated walk. With no `rank`, numba leaves that branch uncompiled."""
    for walk in range(walks):
        if rank is None:
            x, f, n, p = plan.x0, plan.f0, plan.n, math.exp(-plan.x0)
        else:
            (x, f), n, p = start(rng, plan), rank - 1, 1.0
        gain, s = np.nan, np.nan
        for J in range(len(tally.sums)):
            record(tally, walk, J, (f, gain, s), 0)
            y, gain, _ = run(race, rng, plan, x, f, n, p)
            if y < 0:
                break
            f, gain, s = advance(plan, x, y, gain, f)
            x += y
            n, p = plan.n, math.exp(-x)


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
