"""Replicate lines as a tree, in which lines stay together for as long as their values are equal."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from adaptwalk.arguments import Floats, Integers

NEIGHBOURS = 3  # first steps on neighbouring rounded values, from which ties are in doubt


class Tree(NamedTuple):
    """Fitnesses are excesses over the ancestor's.

    Lines leave the genotype at parent[i] by the mutations from first[i] up to first[i + 1].
    Mutation j leads to child[j], and taken[j] lines took it. `peaks` are the known last genotypes.
    """

    parent: Floats
    first: Integers
    child: Floats
    taken: Integers
    peaks: Floats

    def scaled(self, unit: float) -> "Tree":
        return self._replace(
            parent=self.parent / unit, child=self.child / unit, peaks=self.peaks / unit
        )


def grow(
    lines: list[Floats],
    finished: bool,
    ceiling: float = np.inf,
    error: float = 0,
    apart: bool = False,
) -> Tree:
    """The tree, without what lines did once they were above `ceiling`.

    With an `error`, a measured fall is taken as a gain too small to see. If `apart`, no two
    lines share a genotype, not even the ancestor.
    """
    parent, first, child, taken, peaks = [], [0], [], [], []
    whole = [line[1:] - line[0] for line in lines]
    # Each entry is a genotype, and the futures of the lines that are there.
    pending = [(0.0, [future]) for future in whole] if apart else [(0.0, whole)]
    while pending:
        here, futures = pending.pop()
        branches = defaultdict(list)
        for future in futures:
            if future.size:
                # A peak has no fitter mutant, so a line that ends there is not one that goes on.
                branches[future[0], finished and future.size == 1].append(future[1:])
        if not branches:
            peaks += [here] * finished
            continue
        for (value, _), onward in sorted(branches.items(), key=lambda branch: branch[0]):
            child.append(max(value, here))
            taken.append(len(onward))
            if (reached := max(value, here + error / 2)) <= ceiling:
                pending.append((reached, onward))
        parent.append(here)
        first.append(len(child))
    return Tree(*(np.array(part) for part in (parent, first, child, taken, peaks)))


def may_hide_shared_steps(lines: list[Floats], error: float) -> bool:
    """With noise and no equal first steps, lines may have been measured each on its own."""
    first_steps = _first_steps(lines)
    return error > 0 and np.unique(first_steps).size == first_steps.size > 1


def may_fake_shared_steps(lines: list[Floats], step: float) -> bool:
    """Whether rounding to this step is likely to have made different first steps equal.

    For each pair that was rounded to one value, about two pairs land on neighbouring values.
    """
    return bool(np.sum(np.diff(np.unique(_first_steps(lines))) < 1.5 * step) >= NEIGHBOURS)


def _first_steps(lines: list[Floats]) -> Floats:
    return np.array([line[1] for line in lines if line.size > 1])


def mean_copies(lines: list[Floats], error: float, step: float) -> float:
    """On average, how many lines took the same first step as a given one, itself included.

    Two measurements of one mutation nearly always lie within 3 errors. So count the pairs that
    close, less those to be expected by chance from the number that are a little further apart.
    """
    first_steps = _first_steps(lines)
    gaps = np.abs(first_steps[:, None] - first_steps)[np.triu_indices(first_steps.size, 1)]
    reach = (round(3 * error / step) + 0.5) * step if step else 3 * error
    band = max(reach - step / 2, step)  # a whole number of steps, if values are rounded
    close, further = np.histogram(gaps, [0, reach, reach + band])[0]
    return 1 + 2 * max(close - further * reach / band, 0) / first_steps.size
