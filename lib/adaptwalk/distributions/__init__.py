"""p(f): the paper's three families and SciPy's distributions.

Users see a `Distribution`. The routes see its `HazardScale`, and compiled code its `Law`.
"""

from typing import Any

from adaptwalk.distributions import laws
from adaptwalk.distributions.families import (
    Algebraic,
    Bounded,
    Distribution,
    Exponential,
    StretchedExponential,
    Uniform,
)
from adaptwalk.distributions.hazard import HazardScale
from adaptwalk.distributions.scipy_random_variable import AsFrozen, is_continuous_variable
from adaptwalk.distributions.scipy_table import Tabulated

__all__ = ["Algebraic", "Bounded", "Distribution", "Exponential", "StretchedExponential", "Uniform"]


def as_distribution(distribution: Any) -> Distribution:
    """One of the library's distributions as it is, or a SciPy one in a table."""
    if isinstance(distribution, Distribution):
        return distribution
    if hasattr(getattr(distribution, "dist", None), "pdf"):
        return Tabulated(distribution)
    if is_continuous_variable(distribution):
        return Tabulated(AsFrozen(distribution))
    raise TypeError(
        "distribution must be one such as Exponential() or Algebraic(6), or a frozen continuous "
        f"one from scipy.stats (called, as in gamma(2) or Normal()), not {distribution!r}"
    )


def hazard_scale(p: Distribution) -> HazardScale:
    """What the routes need to know of p(f)."""
    if isinstance(p, Tabulated):
        return p.scale
    if isinstance(p, StretchedExponential) and p.gamma != 1:
        return HazardScale(laws.Stretched(1 / p.gamma), p.support, onset=1 / p.gamma)
    return HazardScale(laws.Pareto(p.tail_index) if p.tail_index else laws.Linear(), p.support)


def table_error(p: Distribution, L: int) -> float:
    """An estimate of the error in the mean length that comes from representing p(f)."""
    return p.length_error(L) if isinstance(p, Tabulated) else 0.0


def shallower(p: Distribution) -> Distribution:
    """p(f) with a table's tails continued from further in, which shows how much they matter."""
    return p.shallower if isinstance(p, Tabulated) else p
