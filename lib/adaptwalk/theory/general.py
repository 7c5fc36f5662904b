"""Results for any of the three families: Eqs. 22-34, and the laws for large L."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from adaptwalk import arguments
from adaptwalk.arguments import Floats
from adaptwalk.distributions import (
    Bounded,
    Distribution,
    StretchedExponential,
    as_distribution,
    hazard_scale,
)
from adaptwalk.distributions.scipy_table import Tabulated
from adaptwalk.theory._terms import length, log_length, steps


def _family(p: Distribution, delta_above: int) -> Distribution:
    p = as_distribution(p)
    if isinstance(p, Tabulated):
        raise ValueError(f"distribution must be one of Eqs. 1-3, not {p!r}; use solve")
    if p.tail_index * (delta_above - 1) >= 1:
        raise ValueError(f"this formula needs delta > {delta_above}, not {p!r}; use solve")
    return p


def _growth(distribution: Distribution) -> float:
    """ln of the ratio in the recursions for F_J, which is zero for the exponential."""
    p = _family(distribution, delta_above=3)
    if isinstance(p, StretchedExponential) and p.gamma != 1:
        raise ValueError(f"the equation for F_J closes only at gamma = 1, not {p!r}; use solve")
    return -math.log1p(-2 * p.tail_index)


def mean_fitness(distribution: Distribution, J: ArrayLike) -> Floats:
    """F_J, the mean fitness at step J for infinite L: Eqs. 22 (delta > 3), 23 and 25.

    >>> print(f"{mean_fitness(distribution=Uniform(), J=3):.4g}")
    0.963
    """
    growth, J = _growth(distribution), steps(J)
    with np.errstate(over="ignore"):
        return np.abs(np.expm1(growth * J)) if growth else 2 * J


def peak_fitness(distribution: Distribution, L: int) -> float:
    """The fitness that one sequence in L exceeds: Eqs. 27-29.

    >>> print(f"{peak_fitness(distribution=Uniform(), L=100):.4g}")
    0.99
    """
    return float(hazard_scale(_family(distribution, delta_above=1)).fitness(log_length(L)))


def estimated_length(distribution: Distribution, L: int) -> float:
    """The J at which F_J meets the peak fitness: Eqs. 30 (delta > 3), 31 and 32.

    >>> print(f"{estimated_length(distribution=Uniform(), L=100):.4g}")
    4.192
    """
    growth = _growth(distribution)
    return log_length(L) * (distribution.tail_index / growth if growth else 0.5)


def first_step_density(distribution: Distribution, f: ArrayLike, L: int, f0: float = 0) -> Floats:
    """P_1(f) from the initial fitness f0: Eq. 34, for delta > 2.

    The denominator is the integral of (g - f0) p(g) from f0. The preprint's holds at f0 = 0.

    >>> print(f"{first_step_density(distribution=Uniform(), f=0.5, L=100):.4g}")
    1
    """
    p, f, L = _family(distribution, delta_above=2), arguments.numbers("f", f), length(L)
    f0 = arguments.number("f0", f0)
    if not 0 <= f0 < p.support[1]:
        raise ValueError(f"f0 must be at least 0 and below {p.support[1]:g}, not {f0}")
    x0, kappa = float(hazard_scale(p).hazard(f0)), p.tail_index
    if isinstance(p, StretchedExponential):
        from scipy.special import gammaincc  # slow to import, and needed only here

        excess = math.gamma(1 + 1 / p.gamma) * gammaincc(1 / p.gamma, x0)
    else:
        room = 1 - f0 if isinstance(p, Bounded) else 1 + f0
        excess = math.exp(-x0) * room * abs(kappa) / (1 - kappa)
    with np.errstate(divide="ignore", invalid="ignore"):
        go = -np.expm1(L * np.log1p(-np.exp(-x0)))
        return np.where((f > f0) & (go > 0), (f - f0) * p.pdf(f) * go / excess, 0.0)[()]


def _tail_index(kappa: ArrayLike) -> Floats:
    kappa = arguments.numbers("kappa", kappa)
    if (kappa >= 1).any():
        raise ValueError(
            f"kappa must be below 1, not {kappa.max():g}: with an infinite mean fitness the "
            "length does not grow as ln L; use solve"
        )
    return kappa


def mean_length_slope(kappa: ArrayLike) -> Floats:
    """alpha in Eq. 33, for the tail index kappa < 1. Derived in `docs/large-L.md`.

    It is for the default rule, Eq. 4, and one block.

    >>> print(f"{mean_length_slope(kappa=0):.4g}")
    0.5
    """
    kappa = _tail_index(kappa)
    return (1 - kappa) / (2 - kappa)


def length_variance_slope(kappa: ArrayLike) -> Floats:
    """The variance of the length over ln L, for large L. Derived in `docs/large-L.md`.

    >>> print(f"{length_variance_slope(kappa=0):.4g}")
    0.25
    """
    alpha = mean_length_slope(kappa)
    return alpha * (alpha**2 + (2 - _tail_index(kappa)) ** -2)
