"""The fitness distributions p(f) of Eqs. 1-3. `laws.py` holds their compiled side."""

import copy
import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from adaptwalk import arguments, laws
from adaptwalk.arguments import Floats
from adaptwalk.laws import Law


class Distribution(ABC):
    """What the three routes need to know of p(f), in the hazard x = -ln(1 - q(f))."""

    _floor = -math.inf  # see `Law.floor`
    _least_hazard = 1e-300  # below this, f(x) is not resolved

    @property
    @abstractmethod
    def _bare_law(self) -> Law: ...

    @property
    def _law(self) -> Law:
        return self._bare_law._replace(floor=self._floor)

    def _starting_at(self, f: float) -> tuple["Distribution", float]:
        """The distribution as a walk from f sees it, and the hazard of f."""
        x = float(self._hazard_of(f))
        if x > self._least_hazard or f <= self.support[0]:
            return self, x + 0.0  # not -0.0
        floored = copy.copy(self)
        object.__setattr__(floored, "_floor", f)
        return floored, 0.0

    @property
    @abstractmethod
    def tail_index(self) -> float:
        """kappa: positive for a power law, zero in the Gumbel class, negative if bounded."""

    @property
    def support(self) -> tuple[float, float]:
        """The paper's l and u."""
        return 0.0, 1.0 if self.tail_index < 0 else math.inf

    def pdf(self, f: ArrayLike) -> Floats:
        """p(f)."""
        f = arguments.numbers("f", f)
        lower, upper = self.support
        with np.errstate(all="ignore"):
            return np.where((f >= lower) & (f <= upper), self._pdf(f), 0.0)[()]

    @abstractmethod
    def _pdf(self, f: Floats) -> Floats: ...

    @abstractmethod
    def _hazard(self, f: Floats) -> Floats:
        """x(f), for f within the support."""

    @property
    def _onset(self) -> float:
        """The power b in f - l ~ x ** b at the lower end."""
        return 1.0

    def _error(self, L: int) -> float:
        """An estimate of the error in the mean length that comes from representing p(f)."""
        return 0.0

    def _hazard_of(self, f: ArrayLike) -> Floats:
        """x(f) for any f: zero below the support and infinite above it."""
        with np.errstate(divide="ignore", over="ignore"):
            return self._hazard(np.clip(np.asarray(f, float), *self.support))

    def _fitness(self, x: ArrayLike) -> Floats:
        return self._each(laws.fill_fitness, x)

    def _log_gain(self, x: ArrayLike, y: ArrayLike) -> Floats:
        return self._each(laws.fill_log_gain, x, y)

    def _each(self, kernel: Callable[..., None], *inputs: ArrayLike) -> Floats:
        arrays = np.broadcast_arrays(*inputs)
        out = np.empty(arrays[0].shape)
        kernel(self._law, *(np.array(a, float).ravel() for a in arrays), out.reshape(-1))
        return out


@dataclass(frozen=True)
class Algebraic(Distribution):
    """p(f) = (delta - 1) (1 + f) ** -delta for delta > 1, Eq. 1."""

    delta: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "delta", arguments.number("delta", self.delta, above=1))

    @property
    def tail_index(self) -> float:
        return 1 / (self.delta - 1)

    @property
    def _bare_law(self) -> Law:
        return Law(laws.PARETO, self.tail_index)

    def _pdf(self, f: Floats) -> Floats:
        return (self.delta - 1) * np.exp(-self.delta * np.log1p(f))

    def _hazard(self, f: Floats) -> Floats:
        return (self.delta - 1) * np.log1p(f)


@dataclass(frozen=True)
class StretchedExponential(Distribution):
    """p(f) = gamma f ** (gamma - 1) exp(-f ** gamma) for gamma > 0, Eq. 2."""

    gamma: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "gamma", arguments.number("gamma", self.gamma, above=0))

    @property
    def tail_index(self) -> float:
        return 0.0

    @property
    def _bare_law(self) -> Law:
        return Law(laws.PARETO, 0.0) if self.gamma == 1 else Law(laws.STRETCHED, 1 / self.gamma)

    @property
    def _onset(self) -> float:
        return 1 / self.gamma

    def _pdf(self, f: Floats) -> Floats:
        survival = np.exp(-(f**self.gamma))
        return np.where(survival > 0, self.gamma * f ** (self.gamma - 1) * survival, 0.0)

    def _hazard(self, f: Floats) -> Floats:
        return f**self.gamma


@dataclass(frozen=True)
class Bounded(Distribution):
    """p(f) = nu (1 - f) ** (nu - 1) on [0, 1] for nu > 0, Eq. 3."""

    nu: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "nu", arguments.number("nu", self.nu, above=0))

    @property
    def tail_index(self) -> float:
        return -1 / self.nu

    @property
    def _bare_law(self) -> Law:
        return Law(laws.PARETO, self.tail_index)

    def _pdf(self, f: Floats) -> Floats:
        return self.nu * (1 - f) ** (self.nu - 1)

    def _hazard(self, f: Floats) -> Floats:
        return -self.nu * np.log1p(-f)


@dataclass(frozen=True)
class Exponential(StretchedExponential):
    """p(f) = exp(-f): Eq. 2 with gamma = 1."""

    gamma: float = field(default=1.0, init=False, repr=False)


@dataclass(frozen=True)
class Uniform(Bounded):
    """p(f) = 1 on [0, 1]: Eq. 3 with nu = 1."""

    nu: float = field(default=1.0, init=False, repr=False)
