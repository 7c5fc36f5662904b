"""A distribution as the routes see it: fitness as a function of the hazard x = -ln(1 - q(f))."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from adaptwalk.arguments import Floats
from adaptwalk.distributions import laws
from adaptwalk.distributions.laws import Law
from adaptwalk.support.roots import invert


@dataclass(frozen=True, eq=False)
class HazardScale:
    """Converts between fitness and hazard, for whole arrays."""

    law: Law
    support: tuple[float, float]
    onset: float = 1.0  # the power b in f - l ~ x ** b at the lower end; negative if l = -inf
    least_hazard: float = 1e-300  # below this, f(x) is not resolved

    def fitness(self, x: ArrayLike) -> Floats:
        """f(x)."""
        return self._each(laws.fill_fitness, x)

    def log_gain(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """ln(f(x + y) - f(x))."""
        return self._each(laws.fill_log_gain, x, y)

    def hazard(self, f: ArrayLike) -> Floats:
        """x(f) for any f: zero below the support and infinite above it."""
        (lower, upper), law = self.support, self.law
        inside = np.clip(np.asarray(f, float), lower, upper)
        with np.errstate(divide="ignore", over="ignore"):
            if isinstance(law, laws.SELF_SIMILAR):
                return np.log1p(np.sign(law.shape) * inside) / law.shape if law.shape else inside
            if isinstance(law, laws.Stretched):
                return inside ** (1 / law.shape)
            x = invert(self.fitness, inside, smallest=1e-300)
        return np.select([inside <= lower, inside >= upper], [0.0, np.inf], x)

    def starting_at(self, f: float) -> tuple["HazardScale", float]:
        """The scale as a walk from f sees it, and the hazard of f."""
        if f <= self.support[0]:
            return self, 0.0
        x = float(self.hazard(f))
        if x > 2 * self.least_hazard or isinstance(self.law, laws.SELF_SIMILAR):
            return self, x + 0.0  # not -0.0
        return replace(self, law=self.law._replace(floor=f)), 0.0

    def _each(self, kernel: Callable[..., None], *inputs: ArrayLike) -> Floats:
        arrays = np.broadcast_arrays(*inputs)
        out = np.empty(arrays[0].shape)
        kernel(self.law, *(np.array(a, float).ravel() for a in arrays), out.reshape(-1))
        return out
