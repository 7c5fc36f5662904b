"""Replicate lines as a tree, in which lines stay together for as long as their values are equal."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from adaptwalk.arguments import Floats, Integers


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
    first_steps = [line[1] for line in lines if line.size > 1]
    return error > 0 and len(set(first_steps)) == len(first_steps) > 1


def mean_copies(lines: list[Floats], error: float) -> float:
    """On average, how many lines took the same first step as a given one, itself included.

    Two measurements of one mutation nearly always lie within 3 errors. So count the pairs that
    close, less the pairs in the next 3 errors, which show how many are that close by chance.
    """
    first_steps = np.array([line[1] for line in lines if line.size > 1])
    gaps = np.abs(first_steps[:, None] - first_steps)[np.triu_indices(first_steps.size, 1)]
    close, next_closest = np.histogram(gaps, [0, 3 * error, 6 * error])[0]
    return 1 + 2 * max(close - next_closest, 0) / first_steps.size
