"""Eq. 4 for the exponential, whose race has a closed form."""

from typing import NamedTuple

from numpy.random import Generator

from adaptwalk.simulation.plan import Plan
from adaptwalk.simulation.races.common import Winner, uniform_at


class ExponentialRace(NamedTuple):
    """A fitter mutant has fired by the time t with chance u = t / (1 + t).

    So the least u wins. If it fires at t, its gain is the sum of two Exp(1), over 1 + t.
    """

    def run(self, rng: Generator, plan: Plan, x: float, f: float, n: int, p: float) -> Winner:
        u = uniform_at(rng.standard_exponential() * (1 / n)) / p
        y = (rng.standard_exponential() + rng.standard_exponential()) * (1 - u)
        return (y if u < 1 else -1.0), y, u / (1 - u)
