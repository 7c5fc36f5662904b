"""The trapezoid rule for a function with one peak, whose place and width are not known."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from adaptwalk.arguments import Floats

DROP = 10.0  # the grid ends where the logarithm has fallen this far
HALVINGS = 12


class Profile(NamedTuple):
    """The logarithm of a function, at even steps over the range where it matters."""

    x: list[float]
    logs: list[float]
    log_integral: float

    @property
    def weights(self) -> Floats:
        """The trapezoid rule's, times the function."""
        weights = np.exp(np.subtract(self.logs, max(self.logs)))
        weights[[0, -1]] /= 2
        return weights

    def mean(self, values: list[float]) -> float:
        """The average of values at `x`, weighted by the function."""
        return float(np.average(values, weights=self.weights))

    def cdf(self, x: Floats) -> Floats:
        """Roughly, the share of the integral that lies below each x."""
        return np.interp(x, self.x, np.cumsum(self.weights) - self.weights / 2) / self.weights.sum()


class Axis:
    """One variable of integration. Each integral begins where the last one had its peak."""

    def __init__(
        self, low: float, high: float, start: float, step: float, bend: float = 2.5
    ) -> None:
        """The step is halved until the log's second difference at the peak is within `bend`."""
        self._low, self._bend = low, bend
        self._cells = math.ceil((high - low) / step) << HALVINGS
        self._unit = (high - low) / self._cells
        self._peak = round((start - low) / self._unit)

    def profile(self, log_f: Callable[[float], float]) -> Profile:
        known: dict[int, float] = {}

        def at(i: int) -> float:
            if i not in known:
                value = log_f(self._low + i * self._unit)
                known[i] = value if value > -1e300 else -1e300  # NaN too
            return known[i]

        stride = 1 << HALVINGS
        peak = round(self._peak / stride) * stride
        while True:
            peak = self._climb(at, peak, stride)
            sides = [at(i) for i in (peak - stride, peak + stride) if 0 <= i <= self._cells]
            bend = 2 * (at(peak) - sum(sides) / len(sides))
            if bend <= self._bend or stride == 1:
                break
            stride //= 2
        first, last = (self._descend(at, peak, way * stride) for way in (-1, 1))
        self._peak, places = peak, range(first, last + 1, stride)
        logs = [known[i] for i in places]
        top = max(logs)
        terms = [math.exp(value - top) for value in logs]
        area = (sum(terms) - (terms[0] + terms[-1]) / 2) * stride * self._unit
        return Profile([self._low + i * self._unit for i in places], logs, top + math.log(area))

    def _climb(self, at: Callable[[int], float], i: int, stride: int) -> int:
        for step in stride, -stride:
            while 0 <= i + step <= self._cells and at(i + step) > at(i):
                i += step
        return i

    def _descend(self, at: Callable[[int], float], i: int, step: int) -> int:
        top = at(i)
        while 0 <= i + step <= self._cells and at(i) > top - DROP:
            i += step
            top = max(top, at(i))
        return i
