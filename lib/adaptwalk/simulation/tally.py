"""Running statistics of each step, so that memory does not grow with the walks."""

from typing import NamedTuple

import numpy as np

from adaptwalk.arguments import Floats, Integers
from adaptwalk.support.compiling import inlined

FITNESS, SELECTION, BLOCK = range(3)


class Tally(NamedTuple):
    """What a kernel writes to.

    sums[J]: the count, the first f seen, and the sums of d, d², s and s², where d is f less
        that first f. The shift keeps the variance of a fitness close to 1 from cancelling.
    watched[walk, J - first]: f, s and the block that moved, for a window of steps.
    stop[0]: nonzero once the run has been interrupted.
    """

    sums: Floats
    watched: Floats
    first: int
    stop: Integers


@inlined
def record(tally: Tally, walk: int, J: int, f: float, s: float, block: int) -> None:
    """Count step J of one walk. The last row of the sums catches an overflow."""
    sums, row = tally.sums, min(J, tally.sums.shape[0] - 1)
    if sums[row, 0] == 0:
        sums[row, 1] = f
    d = f - sums[row, 1]
    sums[row, 0] += 1
    sums[row, 2] += d
    sums[row, 3] += d * d
    sums[row, 4] += s
    sums[row, 5] += s * s
    if 0 <= J - tally.first < tally.watched.shape[1]:
        tally.watched[walk, J - tally.first, FITNESS] = f
        tally.watched[walk, J - tally.first, SELECTION] = s
        tally.watched[walk, J - tally.first, BLOCK] = block


def merge(total: Floats, part: Floats) -> Floats:
    """The sums of two chunks together, shifted as the first is."""
    shared = min(len(total), len(part))
    n, shift, d, dd, s, ss = part[:shared].T
    with np.errstate(over="ignore", invalid="ignore"):
        gap = shift - total[:shared, 1]
        added = np.column_stack([n, 0 * n, d + n * gap, dd + gap * (2 * d + n * gap), s, ss])
        return np.concatenate([total[:shared] + added, total[shared:], part[shared:]])


def moments(sums: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """By step: the mean fitness, its standard error, the mean s and its standard error."""
    n, shift, d, dd, s, ss = sums.T

    def error(first: Floats, second: Floats) -> Floats:
        variance = np.maximum(second / n - (first / n) ** 2, 0)
        return np.sqrt(variance / np.where(n > 1, n - 1, np.nan))

    with np.errstate(over="ignore", invalid="ignore"):
        fitness = shift + d / n
        overflowed = ~np.isfinite(fitness)
        return np.where(overflowed, np.inf, fitness), error(d, dd), s / n, error(s, ss)
