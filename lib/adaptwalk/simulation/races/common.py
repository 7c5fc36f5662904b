"""What every race takes and gives."""

from typing import Any

import numpy as np
from numpy.random import Generator

from adaptwalk.arguments import Floats
from adaptwalk.distributions import laws
from adaptwalk.simulation.plan import Plan
from adaptwalk.support.compiling import by_type, inlined

Winner = tuple[float, float, float]  # its y, its gain and the time at which it fired
NO_WINNER = (-1.0, 0.0, np.inf)


@by_type
def run(race: Any, rng: Generator, plan: Plan, x: float, f: float, n: int, p: float) -> Winner:
    """One step from the hazard x, among n mutants of which any one is fitter with chance p."""
    return race.run(rng, plan, x, f, n, p)


@inlined
def uniform_at(spacing: float) -> float:
    """1 - exp(-spacing). Adding Exp(1) / (n - k) to the spacing steps through n sorted uniforms."""
    return -laws.expm1(-spacing)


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
