"""A fitness distribution as compiled code sees it.

The state of a walk is the cumulative hazard x = -ln(1 - q(f)). A mutant is fitter with
probability exp(-x), and a fitter one lies at x + y with y ~ Exp(1), whatever p(f) is.
A distribution therefore supplies two things: f(x), and the logarithm of the gain
f(x + y) - f(x), written so that it neither cancels nor overflows.
"""

import math
from typing import NamedTuple

import numpy as np

from adaptwalk.arguments import Floats
from adaptwalk.support.compiling import compiled, inlined

PARETO, STRETCHED, TABULATED = range(3)
MEDIAN = math.log(2)
NODES_PER_UNIT = 64


class Law(NamedTuple):
    """PARETO is f = |exp(shape x) - 1|, or f = x at shape 0, and covers Eqs. 1 and 3.

    STRETCHED is f = x ** shape, Eq. 2. TABULATED is described in `scipy_table.py`.
    """

    kind: int
    shape: float
    table: Floats = np.zeros((2, 2, 2))  # [side of the median, node, value or slope]
    anchors: tuple[float, float] = (0.0, 0.0)
    signs: tuple[float, float] = (1.0, 1.0)
    floor: float = -np.inf  # if finite, f(0): a start so low that its hazard underflows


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
def is_exponential(law: Law) -> bool:
    return law.kind == PARETO and law.shape == 0


@inlined
def _log_difference(log_a: float, spread: float) -> float:
    """ln |a exp(spread) - a|."""
    return log_a + max(spread, 0.0) + np.log(-expm1(-abs(spread)))


@inlined
def _look_up(law: Law, x: float) -> tuple[int, float]:
    """The side of the median that x is on, and ln |f - anchor| by cubic interpolation."""
    side = 0 if x < MEDIAN else 1
    t = x - MEDIAN if side else np.log(MEDIAN / x)
    root, last = math.sqrt(1 + t), law.table.shape[1] - 1
    position = (root - 1) * NODES_PER_UNIT
    if not position < last:
        end = (1 + last / NODES_PER_UNIT) ** 2 - 1
        return side, law.table[side, last, 0] + law.table[side, last, 1] * (t - end)
    i = int(position)
    u, dt = position - i, 2 * (1 + i / NODES_PER_UNIT) / NODES_PER_UNIT
    value, rise = law.table[side, i, 0], law.table[side, i + 1, 0] - law.table[side, i, 0]
    left = law.table[side, i, 1] * dt - rise
    right = law.table[side, i + 1, 1] * (dt + 2 / NODES_PER_UNIT**2) - rise
    return side, value + u * (rise + (1 - u) * (left * (1 - u) - right * u))


@inlined
def fitness(law: Law, x: float) -> float:
    """f(x)."""
    if is_exponential(law):
        return x
    if law.kind == PARETO:
        return abs(expm1(law.shape * x))
    if x == 0 and law.floor > -np.inf:
        return law.floor
    if law.kind == STRETCHED:
        return math.exp(law.shape * np.log(x))
    side, g = _look_up(law, x)
    return law.anchors[side] + law.signs[side] * math.exp(g)


@inlined
def log_gain(law: Law, x: float, y: float) -> float:
    """ln(f(x + y) - f(x))."""
    if is_exponential(law):
        return np.log(y)
    if law.kind == PARETO:
        return _log_difference(law.shape * x, law.shape * y)
    if x == 0 and law.floor > -np.inf:
        return np.log(max(fitness(law, y) - law.floor, 1e-300))
    if law.kind == STRETCHED:
        log_ratio = np.log(1 + y / x) if 32 * y > x else math.log1p(y / x)
        return _log_difference(law.shape * np.log(x + y), -law.shape * log_ratio)
    side, g = _look_up(law, x)
    next_side, next_g = _look_up(law, x + y)
    if side == next_side:
        return _log_difference(next_g, g - next_g)
    if next_g > 700:  # f overflows, and so dwarfs everything below the median
        return next_g
    return np.log(abs(fitness(law, x + y) - fitness(law, x)))


@inlined
def gain(law: Law, x: float, y: float) -> float:
    """f(x + y) - f(x), without the logarithm where that is quicker."""
    if is_exponential(law):
        return y
    if law.kind == PARETO:
        return abs(math.exp(law.shape * x) * expm1(law.shape * y))
    return math.exp(log_gain(law, x, y))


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
