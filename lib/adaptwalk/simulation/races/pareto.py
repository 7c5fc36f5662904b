"""Eq. 4 for Eqs. 1 and 3, whose size-biased gain can be drawn directly."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from adaptwalk.arguments import Floats
from adaptwalk.distributions import laws
from adaptwalk.simulation.plan import Plan
from adaptwalk.simulation.races.common import Winner, uniform_at
from adaptwalk.support.compiling import inlined

HEAVY = 0.9  # above this tail index, the mean gain is too loose a bound


class ParetoRace(NamedTuple):
    """Weights are in units of the mean gain."""

    stretch: float  # 1 / (1 - kappa)
    unused: Floats  # see `next_exponential`

    def run(self, rng: Generator, plan: Plan, x: float, f: float, n: int, p: float) -> Winner:
        mean_gain = laws.mean_gain(plan.law, x)
        spacing, k = 0.0, 0
        while k < n:
            spacing += next_exponential(rng, self.unused) * (1 / (n - k))
            place = uniform_at(spacing)
            if not place < p:
                break
            t = place * (1 / p)
            y = rng.standard_exponential() + rng.standard_exponential() * self.stretch
            w = laws.relative_gain(plan.law, y)
            if outlasts(rng, t * w, self.unused):
                return y, w * mean_gain, t / mean_gain
            k += 1
        # There are k fitter mutants, and none fired before t = 1. Let them all race on.
        winner, best, first = -1.0, 0.0, np.inf
        while k:
            y = rng.standard_exponential()
            w = laws.relative_gain(plan.law, y)
            left = rng.standard_exponential() - w
            if left > 0:
                k -= 1
                if left < first * w:
                    winner, best, first = y, w, left / w
        return winner, best * mean_gain, (1 + first) / mean_gain


@inlined
def outlasts(rng: Generator, exposure: float, unused: Floats) -> bool:
    """A coin with chance exp(-exposure). It leaves a variate in `unused` if it comes up true."""
    unused[0] = rng.standard_exponential() - exposure
    return unused[0] > 0


@inlined
def next_exponential(rng: Generator, unused: Floats) -> float:
    """An Exp(1) variate. The time left on a clock that `outlasts` is one, and comes free."""
    variate, unused[0] = unused[0], 0.0
    return variate if variate > 0 else rng.standard_exponential()
