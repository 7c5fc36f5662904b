"""Checks that both fits make on measured fitnesses."""

import numpy as np

from adaptwalk import arguments
from adaptwalk.arguments import Floats


def standard_error(error: float | None) -> float:
    if error is not None and arguments.number("error", error) < 0:
        raise ValueError(f"error must be a standard error of zero or more, not {error}")
    return float(error or 0)


def rounding_step(values: Floats) -> float | None:
    """The step of an even grid that holds all the values, if there is one. Any units will do."""
    gaps = np.diff(np.unique(values))
    for parts in range(1, 101):
        steps = gaps / (gaps.min() / parts)
        if np.abs(steps - np.rint(steps)).max() < 1e-6:
            return float(gaps.min() / parts)
    return None


def rounding_error(values: Floats) -> float:
    """The standard error that rounding leaves, for values whose ties make an exact fit singular."""
    step = rounding_step(values) or float(np.diff(np.unique(values)).min())
    return step / 12**0.5
