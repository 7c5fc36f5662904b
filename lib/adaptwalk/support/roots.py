"""Bisection for whole arrays of increasing functions, which may return infinities."""

from collections.abc import Callable

import numpy as np

from adaptwalk.arguments import Floats


def invert(increasing: Callable[[Floats], Floats], target: Floats, smallest: float) -> Floats:
    """The x from `smallest` to 1000 at which `increasing` meets `target`, or the nearer end."""
    low, high = np.full(np.shape(target), np.log(smallest)), np.log(1000.0)
    for _ in range(56):
        middle = (low + high) / 2
        below = increasing(np.exp(middle)) < target
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    return np.exp((low + high) / 2)
