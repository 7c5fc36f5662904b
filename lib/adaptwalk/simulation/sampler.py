"""The kernel for a model, and what one chunk of walks yields."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from adaptwalk.arguments import Floats, Integers
from adaptwalk.model import Model, couples_blocks, scale_and_start
from adaptwalk.simulation import fresh, hypercube, kept, literal
from adaptwalk.simulation.cohort import COHORT
from adaptwalk.simulation.plan import plan_of
from adaptwalk.simulation.races import Race, race_maker
from adaptwalk.simulation.tally import COLUMNS, Tally
from adaptwalk.support.chunks import CHUNK

Kernel = Callable[..., None]


class Sampler:
    """Everything that a worker needs besides its random numbers."""

    def __init__(self, model: Model, method: str) -> None:
        scale, x0 = scale_and_start(model)
        self.plan, self.method = plan_of(model, scale, x0), method
        self.new_race: Callable[[], Race] | None = None
        if method == "fast" and model.neighbours == "fresh" and not couples_blocks(model):
            self.new_race = race_maker(scale, self.plan)

    def _kernel(self) -> tuple[Kernel, float]:
        """The kernel, and a rough cost of one walk in units of the cheapest."""
        B, n = self.plan.blocks, self.plan.n
        if self.method == "literal":
            return literal.literal, B * (B * n + (2**n / 8 if self.plan.hypercube else 0)) / 8
        if self.plan.hypercube:
            return hypercube.revealed_hypercube, B * B * n / 8
        if self.new_race is None:
            return kept.kept_mutants, 8 * B * B
        if B == 1:
            return partial(fresh.one_block, self.new_race()), 1
        return partial(fresh.many_blocks, self.new_race()), B

    @property
    def chunk(self) -> int:
        """The walks in a chunk. It depends on the model alone, never on the machine."""
        return max(1, int(CHUNK / max(1, self._kernel()[1])))

    @property
    def together(self) -> int:
        """The walks that share their random numbers, and so can only be replayed together."""
        return COHORT if self.new_race is not None and self.plan.blocks == 1 else 1

    def _run(self, rng: Generator, walks: int, stop: Integers, **extras: Any) -> Tally:
        # No rule walks further than the random one, about ln n + 1 steps in a block.
        rows = 200 + self.plan.blocks * math.ceil(2 * math.log(self.plan.n) + 4)
        tally = Tally(np.zeros((rows, COLUMNS)), stop, **extras)
        self._kernel()[0](rng, self.plan, walks, tally)
        if tally.sums[-1, 0]:
            raise RuntimeError("a walk took more steps than there is room for")
        return tally

    def sums(self, rng: Generator, walks: int, stop: Integers) -> Floats:
        """The `Tally.sums` of the steps that some walk took."""
        sums = self._run(rng, walks, stop).sums
        return sums[sums[:, 0] > 0]

    def watch(self, steps: int, rng: Generator, walks: int, stop: Integers) -> Floats:
        """The `Tally.watched` of that many steps from 0, NaN after a walk has ended."""
        return self._run(rng, walks, stop, watched=np.full((walks, steps, 3), np.nan)).watched

    def histograms(
        self, steps: range, quantity: int, edges: Floats, rng: Generator, walks: int, stop: Integers
    ) -> Integers:
        """Counts of the fitness or the selection coefficient, with a row for each step."""
        closed = np.r_[edges[:-1], np.nextafter(edges[-1], np.inf)]  # the last bin has its top
        counts = np.zeros((len(steps), edges.size + 1), np.int64)
        self._run(rng, walks, stop, counts=counts, edges=closed, binned=quantity, first=steps.start)
        return counts[:, 1:-1]
