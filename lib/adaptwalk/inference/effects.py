"""`fit_effects`: the tail from an unbiased screen of mutants."""

from __future__ import annotations

import math
import warnings

import numpy as np
from numpy.typing import ArrayLike

from adaptwalk import arguments
from adaptwalk.arguments import Floats
from adaptwalk.inference import measurements, tail
from adaptwalk.inference.fit import Fit
from adaptwalk.support import limits
from adaptwalk.tables import DataWarning

FEWEST = 4  # excesses
NOT_WALKS = (
    "The steps of walks are not an unbiased screen, because selection favours large gains; "
    "give those to fit_lines, each as [ancestor, after step 1, ...]."
)


class EffectsFit(Fit):
    """What `fit_effects` returns.

    kappa, scale, probability_bounded, error: as for any `Fit`.
    excesses: the values that it used, less the `threshold`.
    """

    def __init__(self, excesses: Floats, threshold: float, error: float) -> None:
        self.excesses, self.threshold = excesses, threshold
        unit = float(excesses.max()) - tail.REACH * error
        self._scaled = excesses / unit, error / unit
        super().__init__(unit, excesses.size, error)

    def _log_evidence(self, kappa: float, H: float) -> float:
        return tail.screen_log_likelihood(kappa, H, *self._scaled)

    def log_likelihood(self, kappa: float, scale: float) -> float:
        """ln of the density of the excesses. It is -inf if the largest lies beyond the bound.

        >>> fit = fit_effects([0.1, 0.2, 0.25, 0.3, 0.5, 0.55, 0.7, 1.0, 1.3, 1.9], threshold=0)
        >>> round(fit.log_likelihood(kappa=0, scale=1), 2)
        -6.8
        """
        if (H := self._hazard_for(kappa, scale)) == math.inf:
            return -math.inf
        return self._log_evidence(float(kappa), H) - self.excesses.size * math.log(self._unit)

    def _about_the_data(self) -> list[str]:
        noise = f"with noise of {self.error:.2g}" if self.error else "with no noise"
        return [
            f"This rests on {self.excesses.size:,} values above {self.threshold:.4g}, taken as "
            f"measured {noise} in an unbiased screen, and not as the steps of walks. It takes all "
            "of them to be in the tail: if some are not beneficial, raise the threshold."
        ]


def fit_effects(
    values: ArrayLike, *, threshold: float | None = None, error: float | None = None
) -> EffectsFit:
    """The tail of p(f), from the fitnesses or effects of mutants in an unbiased screen.

    The first steps of walks are not such a screen: give those to `fit_lines`.

    values: one number for each mutant, in any units.
    threshold: only the excesses over this are used. By default it is the smallest value.
        If some mutants are not beneficial, give the wild type's fitness or more: otherwise the
        hump of p(f) passes for a bounded tail.
    error: the standard error of one measured value.

    Returns a fit with `kappa`, `interval()`, `scale`, `probability_bounded`, `density(kappa)`
    and `log_likelihood(kappa, scale)`, which prints as a few sentences.

    >>> fit = fit_effects([0.1, 0.2, 0.25, 0.3, 0.5, 0.55, 0.7, 1.0, 1.3, 1.9, 2.2, 3.4])
    >>> low, high = fit.interval()
    >>> low < 0 < high
    True
    """
    values, error = _screen(values), measurements.standard_error(error)
    if threshold is None:
        threshold, excesses = float(values.min()), values[1:] - values[0]
    else:
        threshold = arguments.number("threshold", threshold)
        if np.sum(values == threshold) > 1 and np.ptp(values):
            # Values were rounded down to the threshold, so those that remain begin above it.
            threshold += (measurements.rounding_step(values) or 0) / 2
        excesses = values[values > threshold] - threshold
    if excesses.size < FEWEST or np.unique(excesses).size < 2:
        raise ValueError(
            f"too few values: the fit needs {FEWEST} above the threshold of {threshold:g}, not "
            f"all equal, and values has {excesses.size}, of {np.unique(excesses).size} sizes"
        )
    _warn_of_repeats(values)
    # A tie at the top, or many at the threshold, would let the density grow without limit.
    culprit = f"error={error:g}" if error else "rounding"
    if not error and (excesses[-2] == excesses[-1] or 4 * np.sum(excesses == 0) > excesses.size):
        error = measurements.rounding_error(values)
    if excesses[-1] < (tail.REACH + 1) * error:
        raise ValueError(
            f"{culprit} swamps the values, which reach only {excesses[-1]:g} above the threshold"
        )
    return EffectsFit(excesses, threshold, error)


def _screen(values: ArrayLike) -> Floats:
    """The values, checked and sorted."""
    nested = isinstance(values, list | tuple) and any(np.ndim(item) for item in values[:1])
    if nested or getattr(values, "ndim", 1) > 1:
        raise ValueError(f"values must be one flat list of numbers. {NOT_WALKS}")
    array = arguments.numbers("values", values)
    if array.ndim != 1 or not FEWEST <= array.size <= limits.EFFECTS:
        cause = "too few values" if array.size < FEWEST else "too many values"
        raise ValueError(
            f"{cause}: values must be a list of {FEWEST} to {limits.EFFECTS:,} numbers, not "
            f"{array.size:,}"
        )
    return np.sort(array)


def _warn_of_repeats(values: Floats) -> None:
    repeats = values.size - np.unique(values).size
    if repeats >= max(3, values.size / 5) and not measurements.rounding_step(values):
        warnings.warn(
            f"{repeats} values repeat exactly though they are not rounded, as when replicate lines "
            f"fix the same mutation. {NOT_WALKS}",
            DataWarning,
            stacklevel=3,
        )
