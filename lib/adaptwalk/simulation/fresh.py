"""Fast walks with fresh mutants after every step."""

import heapq
import math

import numpy as np
from numpy.random import Generator

from adaptwalk import rules
from adaptwalk.compiling import compiled
from adaptwalk.simulation.plan import Plan, advance, start
from adaptwalk.simulation.race import BANDS, race
from adaptwalk.simulation.tally import Tally, record


@compiled
def one_block(rng: Generator, plan: Plan, walks: int, tally: Tally) -> None:
    """The paper's uncorrelated walk."""
    bands = np.empty((BANDS, 3))
    for walk in range(walks):
        x, f = start(rng, plan)
        n, p = (plan.rank - 1, 1.0) if plan.rank else (plan.n, math.exp(-x))
        J, s = 0, np.nan
        while True:
            record(tally, walk, J, f, s, 0)
            y, _, _ = race(rng, plan, x, f, n, p, bands)
            if y < 0:
                break
            f, s = advance(plan, x, y, f)
            x, J = x + y, J + 1
            n, p = plan.n, math.exp(-x)


@compiled
def many_blocks(rng: Generator, plan: Plan, walks: int, tally: Tally) -> None:
    """The block model, as one race among the fitter mutants of every block.

    The heap holds each block's front runner. A step leaves the other blocks' mutants and
    weights as they were, and clocks have no memory, so theirs keep running.
    """
    bands = np.empty((BANDS, 3))
    runners = [(0.0, 0, 0.0, 0.0) for _ in range(0)]  # (time, block, x, y); typed, and empty
    for walk in range(walks):
        f, J, now = plan.f0, 0, 0.0
        record(tally, walk, J, f, np.nan, 0)
        block, x, entered = 0, plan.x0, 0
        while True:
            y, t, log_rate = race(rng, plan, x, f, plan.n, math.exp(-x), bands)
            if y >= 0:
                wait = t if log_rate == 0 else t * math.exp(-log_rate)
                heapq.heappush(runners, (now + wait, block, x, y))
            entered += 1
            if entered < plan.blocks:
                block = entered
                continue
            if not runners:
                break
            time, block, x, y = heapq.heappop(runners)
            now = 0.0 if plan.rule == rules.GREEDY else time
            f, s = advance(plan, x, y, f)
            x, J = x + y, J + 1
            record(tally, walk, J, f, s, block)
