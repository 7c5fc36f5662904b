"""The kernel for a model, and what one chunk of walks yields."""

import math
from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from adaptwalk.arguments import Floats, Integers
from adaptwalk.model import Model, couples_blocks
from adaptwalk.simulation import fresh, hypercube, kept, literal
from adaptwalk.simulation.plan import plan_of
from adaptwalk.simulation.tally import COLUMNS, Tally
from adaptwalk.support.chunks import CHUNK

Kernel = Callable[..., None]


class Sampler:
    """Everything that a worker needs besides its random numbers."""

    def __init__(self, model: Model, method: str) -> None:
        self.plan, self.method, self.coupled = plan_of(model), method, couples_blocks(model)

    def _kernel(self) -> tuple[Kernel, float]:
        """The kernel, and a rough cost of one walk in units of the cheapest."""
        B, n = self.plan.blocks, self.plan.n
        if self.method == "literal":
            return literal.literal, B * (B * n + (2**n / 8 if self.plan.hypercube else 0)) / 8
        if self.plan.hypercube:
            return hypercube.revealed_hypercube, B * B * n / 8
        if self.plan.fixed or self.coupled:
            return kept.kept_mutants, 8 * B * B
        return (fresh.one_block, 1) if B == 1 else (fresh.many_blocks, B)

    @property
    def chunk(self) -> int:
        """The walks in a chunk. It depends on the model alone, never on the machine."""
        return max(1, int(CHUNK / max(1, self._kernel()[1])))

    def _run(self, rng: Generator, walks: int, stop: Integers, steps: range) -> Tally:
        # No rule walks further than the random one, about ln n + 1 steps in a block.
        rows = 200 + self.plan.blocks * math.ceil(2 * math.log(self.plan.n) + 4)
        watched = np.full((walks, len(steps), 3), np.nan)
        tally = Tally(np.zeros((rows, COLUMNS)), watched, steps.start, stop)
        self._kernel()[0](rng, self.plan, walks, tally)
        if tally.sums[-1, 0]:
            raise RuntimeError("a walk took more steps than there is room for")
        return tally

    def sums(self, rng: Generator, walks: int, stop: Integers) -> Floats:
        """The `Tally.sums` of the steps that some walk took."""
        sums = self._run(rng, walks, stop, range(0)).sums
        return sums[sums[:, 0] > 0]

    def watch(self, steps: range, rng: Generator, walks: int, stop: Integers) -> Floats:
        """The `Tally.watched` of those steps, NaN after a walk has ended."""
        return self._run(rng, walks, stop, steps).watched

    def histogram(
        self, J: int, quantity: int, edges: Floats, rng: Generator, walks: int, stop: Integers
    ) -> Integers:
        """Counts of the fitness or the selection coefficient at step J."""
        values = self.watch(range(J, J + 1), rng, walks, stop)[:, 0, quantity]
        return np.histogram(values[~np.isnan(values)], edges)[0]
