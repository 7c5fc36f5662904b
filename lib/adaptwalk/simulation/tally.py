"""Running statistics of each step, so that memory does not grow with the walks."""

from typing import NamedTuple

import numpy as np

from adaptwalk.arguments import Floats, Integers
from adaptwalk.support.compiling import inlined

FITNESS, SELECTION, BLOCK = range(3)
COLUMNS = 8
Step = tuple[float, float, float]  # the new fitness, the gain and the selection coefficient


class Tally(NamedTuple):
    """What a kernel writes to.

    sums[J]: the count and the first f seen. Then the sum and the sum of squares of d, of the gain
        and of s, where d is f less that first f. The shift keeps the variance of a fitness close
        to 1 from cancelling.
    stop[0]: nonzero once the run has been interrupted.
    watched[walk, J]: f, s and the block that moved.
    counts[J - first, i]: how often the quantity `binned` had i of the `edges` at or below it.
    """

    sums: Floats
    stop: Integers
    watched: Floats = np.zeros((0, 0, 3))
    counts: Integers = np.zeros((0, 0), np.int64)
    edges: Floats = np.zeros(0)
    binned: int = FITNESS
    first: int = 0


@inlined
def record(tally: Tally, walk: int, J: int, step: Step, block: int) -> None:
    """Count step J of one walk. The last row of the sums catches an overflow."""
    f, gain, s = step
    sums, row = tally.sums, min(J, tally.sums.shape[0] - 1)
    if sums[row, 0] == 0:
        sums[row, 1] = f
    d = f - sums[row, 1]
    _add(sums, row, 1, (d, d * d, gain, gain * gain, s, s * s))
    note(tally, walk, J, f, s, block)


@inlined
def add_all(sums: Floats, J: int, f: Floats, gain: Floats, s: Floats, size: int) -> None:
    """Add step J of the first `size` walks of a cohort to the sums."""
    if sums[J, 0] == 0:
        sums[J, 1] = f[0]
    of_d = of_d2 = of_gain = of_gain2 = of_s = of_s2 = 0.0
    for i in range(size):
        d = f[i] - sums[J, 1]
        of_d, of_d2 = of_d + d, of_d2 + d * d
        of_gain, of_gain2 = of_gain + gain[i], of_gain2 + gain[i] * gain[i]
        of_s, of_s2 = of_s + s[i], of_s2 + s[i] * s[i]
    _add(sums, J, size, (of_d, of_d2, of_gain, of_gain2, of_s, of_s2))


@inlined
def _add(sums: Floats, J: int, count: int, more: tuple[float, ...]) -> None:
    sums[J, 0] += count
    for i in range(COLUMNS - 2):
        sums[J, 2 + i] += more[i]


@inlined
def note(tally: Tally, walk: int, J: int, f: float, s: float, block: int) -> None:
    """Store the step if it is watched, and bin it if it is binned."""
    if J < tally.watched.shape[1]:
        tally.watched[walk, J, FITNESS] = f
        tally.watched[walk, J, SELECTION] = s
        tally.watched[walk, J, BLOCK] = block
    if 0 <= J - tally.first < tally.counts.shape[0]:
        value = f if tally.binned == FITNESS else s
        tally.counts[J - tally.first, _edges_up_to(value, tally.edges)] += 1


@inlined
def _edges_up_to(value: float, edges: Floats) -> int:
    """How many edges lie at or below the value. Even bins need no search."""
    bins = edges.size - 1
    guess = (value - edges[0]) * (bins / (edges[bins] - edges[0]))
    if 0 <= guess < bins and edges[int(guess)] <= value < edges[int(guess) + 1]:
        return int(guess) + 1
    below, left = 0, edges.size
    while left > 1:  # a binary search with no branch to mispredict
        half = left // 2
        below += half * (edges[below + half] <= value)
        left -= half
    return below + (edges[0] <= value)


def merge(total: Floats, part: Floats) -> Floats:
    """The sums of two chunks together, shifted as the first is."""
    shared = min(len(total), len(part))
    n, shift, d, dd, *unshifted = part[:shared].T
    with np.errstate(over="ignore", invalid="ignore"):
        gap = shift - total[:shared, 1]
        added = np.column_stack([n, 0 * n, d + n * gap, dd + gap * (2 * d + n * gap), *unshifted])
        return np.concatenate([total[:shared] + added, total[shared:], part[shared:]])


def means_and_errors(sums: Floats) -> dict[str, tuple[Floats, Floats]]:
    """By step, the sample mean of each of `moments.QUANTITIES` and its standard error."""
    n, shift, d, dd, gain, gain_squared, s, s_squared = sums.T

    def estimate(total: Floats, squares: Floats) -> tuple[Floats, Floats]:
        variance = np.maximum(squares / n - (total / n) ** 2, 0)
        variance[np.isinf(squares)] = np.inf
        return total / n, np.sqrt(variance / np.where(n > 1, n - 1, np.nan))

    with np.errstate(over="ignore", invalid="ignore"):
        mean_d, fitness_error = estimate(d, dd)
        fitness = np.where(np.isfinite(shift + mean_d), shift + mean_d, np.inf)  # on overflow
        return {
            "fitness": (fitness, fitness_error),
            "gain": estimate(gain, gain_squared),
            "selection": estimate(s, s_squared),
        }
