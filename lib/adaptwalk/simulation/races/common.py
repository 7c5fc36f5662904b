"""What every race takes and gives."""

from typing import Any

import numpy as np
from numpy.random import Generator

from adaptwalk.distributions import laws
from adaptwalk.simulation.cohort import Cohort
from adaptwalk.simulation.plan import Plan
from adaptwalk.support.compiling import by_type, inlined

Winner = tuple[float, float, float]  # its y, its gain and the time at which it fired
NO_WINNER = (-1.0, 0.0, np.inf)


@by_type
def run(race: Any, rng: Generator, plan: Plan, x: float, f: float, n: int, p: float) -> Winner:
    """One step from the hazard x, among n mutants of which any one is fitter with chance p."""
    return race.run(rng, plan, x, f, n, p)


@by_type
def run_all(race: Any, rng: Generator, plan: Plan, cohort: Cohort, size: int, n: int) -> None:
    """`run` for the first `size` walks of a cohort, which get their winner's y and gain."""
    for i in range(size):
        cohort.y[i], cohort.gain[i], _ = run(
            race, rng, plan, cohort.x[i], cohort.f[i], n, cohort.p[i]
        )


@inlined
def uniform_at(spacing: float) -> float:
    """1 - exp(-spacing). Adding Exp(1) / (n - k) to the spacing steps through n sorted uniforms."""
    return -laws.expm1(-spacing)
