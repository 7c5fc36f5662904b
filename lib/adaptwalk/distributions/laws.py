"""A fitness distribution as compiled code sees it.

The state of a walk is the cumulative hazard x = -ln(1 - q(f)). A mutant is fitter with
probability exp(-x), and a fitter one lies at x + y with y ~ Exp(1), whatever p(f) is.
A distribution therefore supplies two things: f(x), and the logarithm of the gain
f(x + y) - f(x), written so that it neither cancels nor overflows.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from adaptwalk.arguments import Floats
from adaptwalk.support.compiling import by_type, compiled, inlined

MEDIAN = math.log(2)
NODES_PER_UNIT = 64


@by_type
def fitness(law: "Law", x: float) -> float:
    """f(x)."""
    return law.fitness(x)


@by_type
def log_gain(law: "Law", x: float, y: float) -> float:
    """ln(f(x + y) - f(x))."""
    return law.log_gain(x, y)


@by_type
def gain(law: "Law", x: float, y: float) -> float:
    """f(x + y) - f(x), without the logarithm, which is quicker but can overflow."""
    return law.gain(x, y)


@by_type
def mean_gain(law: Any, x: float) -> float:
    """The mean gain of a fitter mutant, for a `Pareto` law with a tail index below 1."""
    return law.mean_gain(x)


@by_type
def relative_gain(law: Any, y: float) -> float:
    """The gain over `mean_gain`, which for that law is the same at every x."""
    return law.relative_gain(y)


class Linear(NamedTuple):
    """f = x: the exponential distribution, which is the limit of `Pareto` at shape 0."""

    shape: float = 0.0

    def fitness(self, x: float) -> float:
        return x

    def log_gain(self, x: float, y: float) -> float:
        return np.log(y)

    def gain(self, x: float, y: float) -> float:
        return y


class Pareto(NamedTuple):
    """f = |exp(shape x) - 1|: Eqs. 1 and 3, with the tail index as the shape."""

    shape: float

    def fitness(self, x: float) -> float:
        return abs(expm1(self.shape * x))

    def log_gain(self, x: float, y: float) -> float:
        return _log_difference(self.shape * x, self.shape * y)

    def gain(self, x: float, y: float) -> float:
        return abs(math.exp(self.shape * x) * expm1(self.shape * y))

    def mean_gain(self, x: float) -> float:
        return math.exp(self.shape * x) * abs(self.shape / (1 - self.shape))

    def relative_gain(self, y: float) -> float:
        return expm1(self.shape * y) * ((1 - self.shape) / self.shape)


class Stretched(NamedTuple):
    """f = x ** shape: Eq. 2."""

    shape: float
    floor: float = -np.inf  # if finite, f(0): a start so low that its hazard underflows

    def fitness(self, x: float) -> float:
        if x == 0 and self.floor > -np.inf:
            return self.floor
        return math.exp(self.shape * np.log(x))

    def log_gain(self, x: float, y: float) -> float:
        if x == 0 and self.floor > -np.inf:
            return np.log(max(fitness(self, y) - self.floor, 1e-300))
        log_ratio = np.log(1 + y / x) if 32 * y > x else math.log1p(y / x)
        return _log_difference(self.shape * np.log(x + y), -self.shape * log_ratio)

    def gain(self, x: float, y: float) -> float:
        return gain_from(self, x, y, fitness(self, x))


class Table(NamedTuple):
    """A SciPy distribution, as `scipy_table.py` describes."""

    table: Floats  # [side of the median, node, power]: the cubic up to the next node
    anchors: tuple[float, float]
    signs: tuple[float, float]
    floor: float = -np.inf  # as in `Stretched`

    def fitness(self, x: float) -> float:
        if x == 0 and self.floor > -np.inf:
            return self.floor
        side, g = _look_up(self, x)
        anchor, sign = (
            (self.anchors[1], self.signs[1]) if side else (self.anchors[0], self.signs[0])
        )
        return anchor + sign * math.exp(g)

    def log_gain(self, x: float, y: float) -> float:
        if x == 0 and self.floor > -np.inf:
            return np.log(max(fitness(self, y) - self.floor, 1e-300))
        side, g = _look_up(self, x)
        next_side, next_g = _look_up(self, x + y)
        if side == next_side:
            return _log_difference(next_g, g - next_g)
        if next_g > 700:  # f overflows, and so dwarfs everything below the median
            return next_g
        return np.log(abs(fitness(self, x + y) - fitness(self, x)))

    def gain(self, x: float, y: float) -> float:
        return gain_from(self, x, y, fitness(self, x))


Law = Linear | Pareto | Stretched | Table
SELF_SIMILAR = (Linear, Pareto)  # their gains have one shape at every x


@inlined
def expm1(x: float) -> float:
    """exp(x) - 1 to 14 digits, in a third of the C library's time."""
    if abs(x) > 1 / 32:
        return math.exp(x) - 1
    if abs(x) < 2.0**-17:
        return x + x * x * (1 / 2 + x * (1 / 6))
    high = 1 / 120 + x * (1 / 720 + x * (1 / 5040 + x * (1 / 40320)))
    return x + x * x * (1 / 2 + x * (1 / 6 + x * (1 / 24 + x * high)))


@inlined
def _log_difference(log_a: float, spread: float) -> float:
    """ln |a exp(spread) - a|."""
    return log_a + max(spread, 0.0) + np.log(-expm1(-abs(spread)))


@inlined
def _look_up(law: "Table", x: float) -> tuple[int, float]:
    """The side of the median that x is on, and ln |f - anchor| by cubic interpolation."""
    side = 0 if x < MEDIAN else 1
    t = x - MEDIAN if side else np.log(MEDIAN / x)
    root, last = math.sqrt(1 + t), law.table.shape[1] - 1
    position = (root - 1) * NODES_PER_UNIT
    if not position < last:
        end = (1 + last / NODES_PER_UNIT) ** 2 - 1
        return side, law.table[side, last, 0] + law.table[side, last, 1] * (t - end)
    i = np.uint32(position)  # unsigned, so that numba does not check for a negative index
    u, c = position - i, law.table
    return side, c[side, i, 0] + u * c[side, i, 1] + u * u * (c[side, i, 2] + u * c[side, i, 3])


@inlined
def gain_from(law: Law, x: float, y: float, f: float) -> float:
    """The gain, given f = f(x): a plain difference, unless that overflows or loses four digits."""
    next_f = fitness(law, x + y)
    difference = next_f - f
    return difference if difference > 1e-4 * abs(next_f) else math.exp(log_gain(law, x, y))


@inlined
def log_fitness(law: Law, x: float, f: float) -> float:
    """ln f, also where f = f(x) has overflowed, as it does for delta near 1."""
    return np.log(f) if f < np.inf else log_gain(law, x / 2, x / 2)


@compiled
def fill_fitness(law: Law, x: Floats, out: Floats) -> None:
    for i in range(x.size):
        out[i] = fitness(law, x[i])


@compiled
def fill_log_gain(law: Law, x: Floats, y: Floats, out: Floats) -> None:
    for i in range(x.size):
        out[i] = log_gain(law, x[i], y[i])
