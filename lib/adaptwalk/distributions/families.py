"""The fitness distributions p(f) of Eqs. 1-3."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from adaptwalk import arguments
from adaptwalk.arguments import Floats


class Distribution(ABC):
    """The distribution p(f) from which each genotype's fitness is drawn."""

    @property
    @abstractmethod
    def tail_index(self) -> float:
        """kappa: positive for a power law, zero in the Gumbel class, negative if bounded."""

    @property
    def support(self) -> tuple[float, float]:
        """The paper's l and u."""
        return 0.0, 1.0 if self.tail_index < 0 else math.inf

    def pdf(self, f: ArrayLike) -> Floats:
        """The density p(f), for a number or an array. It is zero outside the `support`.

        >>> print(Bounded(2).pdf([0, 0.75, 3]))
        [2.  0.5 0. ]
        """
        f = arguments.numbers("f", f)
        lower, upper = self.support
        with np.errstate(all="ignore"):
            return np.where((f >= lower) & (f <= upper), self._pdf(f), 0.0)[()]

    @abstractmethod
    def _pdf(self, f: Floats) -> Floats: ...


@dataclass(frozen=True)
class Algebraic(Distribution):
    """p(f) = (delta - 1) (1 + f) ** -delta for delta > 1, Eq. 1.

    >>> Algebraic(6).tail_index
    0.2
    """

    delta: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "delta", arguments.number("delta", self.delta, above=1))

    @property
    def tail_index(self) -> float:
        return 1 / (self.delta - 1)

    def _pdf(self, f: Floats) -> Floats:
        return (self.delta - 1) * np.exp(-self.delta * np.log1p(f))


@dataclass(frozen=True)
class StretchedExponential(Distribution):
    """p(f) = gamma f ** (gamma - 1) exp(-f ** gamma) for gamma > 0, Eq. 2.

    >>> print(StretchedExponential(2).pdf(1).round(4))
    0.7358
    """

    gamma: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "gamma", arguments.number("gamma", self.gamma, above=0))

    @property
    def tail_index(self) -> float:
        return 0.0

    def _pdf(self, f: Floats) -> Floats:
        survival = np.exp(-(f**self.gamma))
        return np.where(survival > 0, self.gamma * f ** (self.gamma - 1) * survival, 0.0)


@dataclass(frozen=True)
class Bounded(Distribution):
    """p(f) = nu (1 - f) ** (nu - 1) on [0, 1] for nu > 0, Eq. 3.

    >>> Bounded(2).support
    (0.0, 1.0)
    """

    nu: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "nu", arguments.number("nu", self.nu, above=0))

    @property
    def tail_index(self) -> float:
        return -1 / self.nu

    def _pdf(self, f: Floats) -> Floats:
        return self.nu * (1 - f) ** (self.nu - 1)


@dataclass(frozen=True)
class Exponential(StretchedExponential):
    """p(f) = exp(-f): Eq. 2 with gamma = 1.

    >>> print(Exponential().pdf([0, 1]).round(2))
    [1.   0.37]
    """

    gamma: float = field(default=1.0, init=False, repr=False)


@dataclass(frozen=True)
class Uniform(Bounded):
    """p(f) = 1 on [0, 1]: Eq. 3 with nu = 1.

    >>> Uniform().tail_index
    -1.0
    """

    nu: float = field(default=1.0, init=False, repr=False)
