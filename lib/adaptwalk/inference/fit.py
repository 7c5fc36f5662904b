"""What both fits share: the posterior of κ, and the sentences that report it."""

from __future__ import annotations

import html
import math
import warnings
from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from adaptwalk import arguments
from adaptwalk.arguments import Floats
from adaptwalk.inference import tail
from adaptwalk.inference.quadrature import DROP, Axis, Profile
from adaptwalk.results import AccuracyWarning

LOWEST, HIGHEST = -3.0, 2.0  # the flat prior for κ
PRESSING = 0.25  # the posterior density at an edge of the prior, over its peak, that is too much


class Fit(ABC):
    """The tail of p(f), as a generalized Pareto law with the index `kappa` and the `scale`.

    kappa: the posterior median. Below 0 the tail is bounded, and above 0 it is a power law.
    scale: σ, in the data's units, at that kappa.
    probability_bounded: the posterior probability that κ < 0. The prior gives it 0.6.
    error: the standard error that was allowed for, which is that of rounding if none was given.
    """

    def __init__(self, unit: float, size: int, error: float) -> None:
        """`unit` is the reference excess of `tail.py`, and `size` the number of distinct gains."""
        self._unit, self.error = unit, error
        # In ln H. The top is past any plausible hazard, and keeps exp(κ H) finite.
        self._log_H = Axis(-9, 5.5, math.log(math.log(size + 1)), min(0.5, 1.5 / size**0.5))
        by_kappa = Axis(LOWEST, HIGHEST, 0, 0.25, bend=0.8)
        self._summarise(by_kappa.profile(lambda kappa: self._over_H(kappa).log_integral))
        self.kappa = self._quantile(0.5)
        self.probability_bounded = float(np.interp(0, self._kappas, self._cdf))
        row = self._over_H(self.kappa)
        self.scale = unit * math.exp(
            row.mean([tail.log_scale(self.kappa, math.exp(u)) for u in row.x])
        )
        if caution := self._pressing():
            warnings.warn(caution, AccuracyWarning, stacklevel=4)

    @abstractmethod
    def _log_evidence(self, kappa: float, H: float) -> float:
        """The log likelihood in reference units, with any further parameter integrated out."""

    @abstractmethod
    def _about_the_data(self) -> list[str]: ...

    def _over_H(self, kappa: float) -> Profile:
        def log_posterior(log_H: float) -> float:
            H = math.exp(log_H)
            return self._log_evidence(kappa, H) + tail.log_prior(kappa, H)

        return self._log_H.profile(log_posterior)

    def _summarise(self, profile: Profile) -> None:
        from scipy.interpolate import CubicSpline  # slow to import

        self._kappas = np.linspace(profile.x[0], profile.x[-1], 2001)
        logs = np.maximum(np.subtract(profile.logs, max(profile.logs)), -2 * DROP)
        density = np.exp(CubicSpline(profile.x, logs)(self._kappas))
        running = np.r_[0, np.cumsum(density[1:] + density[:-1])] * np.diff(self._kappas[:2]) / 2
        self._density, self._cdf = density / running[-1], running / running[-1]

    def _quantile(self, q: float) -> float:
        return float(np.interp(q, self._cdf, self._kappas))

    def interval(self, level: float = 0.95) -> tuple[float, float]:
        """The central range of κ that holds this much of the posterior, as (low, high).

        >>> fit = fit_effects([0.1, 0.2, 0.25, 0.3, 0.5, 0.55, 0.7, 1.0, 1.3, 1.9, 2.2, 3.4])
        >>> fit.interval(0.95)[0] < fit.interval(0.5)[0] < fit.kappa
        True
        """
        if not arguments.number("level", level, above=0) < 1:
            raise ValueError(f"level must be between 0 and 1, such as 0.95, not {level}")
        return self._quantile((1 - level) / 2), self._quantile((1 + level) / 2)

    def density(self, kappa: ArrayLike) -> Floats:
        """The posterior density of κ, for a number or an array.

        >>> fit = fit_effects([0.1, 0.2, 0.25, 0.3, 0.5, 0.55, 0.7, 1.0, 1.3, 1.9, 2.2, 3.4])
        >>> print(fit.density([-3, 0]).round(1))
        [0.  0.8]
        """
        return np.interp(arguments.numbers("kappa", kappa), self._kappas, self._density, 0, 0)

    def _hazard_for(self, kappa: float, scale: float) -> float:
        scale = arguments.number("scale", scale, above=0)
        return tail.reference_hazard(arguments.number("kappa", kappa), scale / self._unit)

    def _pressing(self) -> str:
        edges = [k for k in (LOWEST, HIGHEST) if self.density(k) > PRESSING * self._density.max()]
        where = " and ".join(f"{edge:g}" for edge in edges)
        return where and (
            f"The answer presses against the prior's edge at κ = {where}, so that end of the "
            "interval is set by the prior, and not by the data."
        )

    def _verdict(self) -> str:
        low, high = self.interval()
        favour = "favour" if abs(self.probability_bounded - 0.5) > 0.495 else "narrowly favour"
        if high < 0:
            return (
                f"The data {favour} a bounded tail (Weibull class) over an exponential-like one "
                "(Gumbel) or a power law (Fréchet)."
            )
        if low > 0:
            return (
                f"The data {favour} a power law (Fréchet class) over an exponential-like tail "
                "(Gumbel) or a bounded one (Weibull)."
            )
        return (
            "The data cannot tell the three classes apart: a bounded tail (Weibull, κ < 0), an "
            "exponential-like one (Gumbel, κ = 0) and a power law (Fréchet, κ > 0) all lie in "
            "that interval."
        )

    def _sentences(self) -> list[str]:
        (low, high), p = self.interval(), self.probability_bounded
        digits = 1 if high - low > 2 else 2 if high - low > 0.1 else 3
        chance = "over 0.99" if p > 0.99 else "under 0.01" if p < 0.01 else f"{p:.2f}"
        return [
            f"The tail index is κ = {self.kappa:.{digits}f}, with a 95% interval from "
            f"{low:.{digits}f} to {high:.{digits}f}. The scale is about {self.scale:.2g}.",
            self._verdict(),
            f"The probability that the tail is bounded is {chance}, against 0.6 before the data, "
            f"when any κ from {LOWEST:g} to {HIGHEST:g} was taken to be as likely as any other.",
            *filter(None, [self._pressing(), *self._about_the_data()]),
        ]

    def __repr__(self) -> str:
        return "\n".join(self._sentences())

    def _repr_html_(self) -> str:
        return f"<p>{'<br>'.join(map(html.escape, self._sentences()))}</p>"
