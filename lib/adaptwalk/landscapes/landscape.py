"""`Landscape`: a map from genotype to fitness, and the walks on it."""

import math
from collections.abc import Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import replace
from functools import cached_property

import numpy as np

from adaptwalk import arguments
from adaptwalk.arguments import Integers
from adaptwalk.landscapes import graph, mutations
from adaptwalk.landscapes.contents import Contents, contents_of
from adaptwalk.landscapes.walks import ExactWalks, SampledWalks
from adaptwalk.rules import RULES
from adaptwalk.support.chunks import Run


class Landscape(Mapping[str, float]):
    """A read-only map from genotype strings of one length, in any alphabet, to fitness.

    Neighbours differ at one site. A genotype that is not in the map cannot be reached, and
    a step needs a strictly fitter neighbour. `source` says where the values came from.
    """

    def __init__(self, mapping: Mapping[str, float] | Contents) -> None:
        self._contents = mapping if isinstance(mapping, Contents) else contents_of(mapping)
        self._genotypes, self._f, self.source = (
            self._contents.genotypes,
            self._contents.f,
            self._contents.source,
        )
        self._wild_type = self._contents.wild_type

    def __len__(self) -> int:
        return self._f.size

    def __iter__(self) -> Iterator[str]:
        return map(self._genotypes.name, range(len(self)))

    def __getitem__(self, genotype: str) -> float:
        if (i := self._find(genotype)) is None:
            raise KeyError(genotype)
        return float(self._f[i])

    def __repr__(self) -> str:
        return (
            f"Landscape from {self.source}\n"
            f"genotypes: {len(self):,}, missing: {_rounded(self.missing)}, "
            f"tied pairs of neighbours: {self.ties:,}, "
            f"peaks: {len(self.peaks):,} ({len(self.strict_peaks):,} strict)"
        )

    def _find(self, genotype: str) -> int | None:
        if self._wild_type and isinstance(genotype, str):
            listed = mutations.parse(genotype)
            spelt_out = self._genotypes.find(genotype) is not None
            if listed is not None and not spelt_out:
                if any(self._wild_type.get(at) != old for at, old, _ in listed):
                    return None
                genotype = mutations.apply(self._wild_type, listed)
        return self._genotypes.find(genotype)

    def _need(self, name: str, genotype: str) -> int:
        if (i := self._find(genotype)) is None:
            example = self.label(self._genotypes.name(0))
            raise (ValueError if isinstance(genotype, str) else TypeError)(
                f"{name} must be a genotype of this landscape, such as {example!r}, "
                f"not {genotype!r}"
            )
        return i

    def label(self, genotype: str) -> str:
        """The genotype as its file wrote it: a list of mutations, or the string itself."""
        genotype = self._genotypes.name(self._need("genotype", genotype))
        return mutations.describe(self._wild_type, genotype) if self._wild_type else genotype

    @cached_property
    def _comparisons(self) -> Integers:
        return graph.compare_neighbours(self._genotypes.first, self._genotypes.neighbours, self._f)

    def _fittest_first(self, chosen: np.ndarray) -> tuple[str, ...]:
        rows = np.flatnonzero(chosen)
        return tuple(map(self._genotypes.name, rows[np.argsort(-self._f[rows], kind="stable")]))

    @cached_property
    def peaks(self) -> tuple[str, ...]:
        """The genotypes with no fitter neighbour, fittest first."""
        return self._fittest_first(self._comparisons[0] == 0)

    @cached_property
    def strict_peaks(self) -> tuple[str, ...]:
        """The peaks that are not tied with a neighbour either."""
        return self._fittest_first(self._comparisons.sum(axis=0) == 0)

    @property
    def ties(self) -> int:
        """The number of pairs of neighbours with equal fitness."""
        return int(self._comparisons[1].sum()) // 2

    @property
    def missing(self) -> int:
        """How many combinations of the letters seen at each site have no fitness."""
        return math.prod(map(int, self._genotypes.alleles)) - len(self)

    def count_paths(self, start: str, end: str) -> int:
        """The number of shortest paths that go uphill all the way.

        A shortest path changes each differing site once. If every uphill route needs a
        detour, the count is zero.
        """
        g, goal = self._genotypes, self._need("end", end)
        distance = np.count_nonzero(g.codes != g.codes[goal], axis=1)
        front, paths = np.array([self._need("start", start)]), np.array([1], object)
        for left in reversed(range(distance[front[0]])):
            degree = g.first[front + 1] - g.first[front]
            source = np.arange(front.size).repeat(degree)
            edge = np.arange(source.size) + (g.first[front + 1] - np.cumsum(degree))[source]
            target = g.neighbours[edge]
            onward = (distance[target] == left) & (self._f[target] > self._f[front][source])
            front, place = np.unique(target[onward], return_inverse=True)
            arriving, paths = paths[source[onward]], np.zeros(front.size, object)
            np.add.at(paths, place, arriving)
        return int(paths.sum())

    def shuffled(self, *, seed: int, keep: str | None = None) -> "Landscape":
        """The same genotypes with their fitnesses dealt at random, except for `keep`'s."""
        rng, rows = np.random.default_rng(arguments.count("seed", seed, 0)), np.arange(len(self))
        if keep is not None:
            rows = np.delete(rows, self._need("keep", keep))
        f = self._f.copy()
        f[rows] = rng.permutation(f[rows])
        return Landscape(replace(self._contents, f=f, source=f"a shuffle of {self.source}"))

    def _steps(self, start: str, rule: str) -> graph.Steps:
        i, g = self._need("start", start), self._genotypes
        if arguments.choice("rule", rule, RULES) == "kimura" and self._f[i] < 0:
            raise ValueError(
                "rule='kimura' needs s = gain / fitness, which has no meaning below zero, and "
                f"{start!r} has fitness {self._f[i]:g}; if these are logarithms, undo them first"
            )
        return graph.reachable(g.first, g.neighbours, self._f, RULES.index(rule), i)

    def solve(self, start: str, rule: str = "sswm") -> ExactWalks:
        """The exact lengths, endpoints and likeliest paths. A greedy walk shares ties equally."""
        return ExactWalks(self._genotypes, self._f, self._steps(start, rule), rule)

    def simulate(
        self,
        start: str,
        rule: str = "sswm",
        *,
        walks: int,
        seed: int,
        workers: int | None = None,
        executor: Executor | None = None,
        progress: bool | None = None,
    ) -> SampledWalks:
        """Sample walks on this landscape. The keywords are those of `adaptwalk.simulate`."""
        run = Run(walks, seed, workers, executor, progress)
        return SampledWalks(self._genotypes, self._steps(start, rule), rule, run)


def _rounded(n: int) -> str:
    return f"{n:,}" if n < 10**15 else f"about 10^{math.log10(n):.0f}"
