"""The random and the greedy rule, which need only the first of the sorted mutants."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from adaptwalk.distributions import laws
from adaptwalk.simulation.plan import Plan
from adaptwalk.simulation.races.common import NO_WINNER, Winner, uniform_at


class UnweightedRace(NamedTuple):
    """The greedy rule has no clocks, and gives 1 / gain as its time."""

    greedy: bool

    def run(self, rng: Generator, plan: Plan, x: float, f: float, n: int, p: float) -> Winner:
        least = uniform_at(rng.standard_exponential() / n) / p
        if not least < 1:
            return NO_WINNER
        y = -np.log(least) if self.greedy else rng.standard_exponential()
        gain = laws.gain(plan.law, x, y)
        return y, gain, 1 / gain if self.greedy else -math.log1p(-least)
