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


def grow(lines: list[Floats], finished: bool, ceiling: float = np.inf, error: float = 0) -> Tree:
    """The tree, without what lines did once they were above `ceiling`.

    With an `error`, a measured fall is taken as a gain too small to see.
    """
    parent, first, child, taken, peaks = [], [0], [], [], []
    pending = [(0.0, [line[1:] - line[0] for line in lines])]  # a genotype, and its lines' futures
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
