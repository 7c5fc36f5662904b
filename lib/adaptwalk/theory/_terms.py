"""What the closed forms share: checked symbols, and series terms as logarithms."""

import math

import numpy as np
from numpy.typing import ArrayLike

from adaptwalk import arguments
from adaptwalk.arguments import Floats
from adaptwalk.support import limits

log_factorial = np.vectorize(lambda n: math.lgamma(n + 1), otypes=[float])


def steps(J: ArrayLike, first: int = 0) -> Floats:
    return arguments.counts("J", J, first, limits.STEP)


def length(L: int) -> int:
    return arguments.count("L", L, 1, limits.L)


def log_length(L: int) -> float:
    return math.log(length(L))


def log_term(base: ArrayLike, n: ArrayLike) -> Floats:
    """ln(base ** n / n!), where 0 ** 0 is 1 and a negative n gives zero."""
    n = np.asarray(n)
    with np.errstate(divide="ignore", invalid="ignore"):
        power = np.where(n == 0, 0.0, n * np.log(base))
    return np.where(n < 0, -np.inf, power - log_factorial(np.maximum(n, 0)))
