"""Walks from one genotype of a landscape: exact, or sampled."""

import heapq
import math
from collections import Counter
from functools import cached_property, partial

import numpy as np
from numpy.random import Generator

from adaptwalk import arguments
from adaptwalk.arguments import Floats, Integers
from adaptwalk.landscapes import graph
from adaptwalk.landscapes.genotypes import Genotypes
from adaptwalk.results import Lengths, SampledLengths
from adaptwalk.support import limits
from adaptwalk.support.chunks import Run


class _Walks(Lengths):
    _ending: Floats  # the probability of ending at each node

    def __init__(self, genotypes: Genotypes, steps: graph.Steps, rule: str) -> None:
        self._genotypes, self._steps = genotypes, steps
        self.start, self.rule = self._name(0), rule

    def _name(self, node: int) -> str:
        return self._genotypes.name(self._steps.genotype[node])

    @cached_property
    def endpoints(self) -> dict[str, float]:
        """The probability of ending on each peak that is reached, likeliest first."""
        nodes = np.flatnonzero(self._ending).tolist()
        ends = [(self._name(node), float(self._ending[node])) for node in nodes]
        return dict(sorted(ends, key=lambda end: (-end[1], end[0])))


class ExactWalks(_Walks):
    """What `Landscape.solve` returns."""

    def __init__(self, genotypes: Genotypes, f: Floats, steps: graph.Steps, rule: str) -> None:
        super().__init__(genotypes, steps, rule)
        self._f = f
        self.length_pmf, self._visits = graph.spread(steps)
        self._ending = self._visits * (np.diff(steps.first) == 0)

    @cached_property
    def flow(self) -> dict[tuple[str, str], float]:
        """The probability that the walk takes each step, keyed by (from, to)."""
        steps = self._steps
        sources = np.arange(steps.genotype.size).repeat(np.diff(steps.first))
        names = [self._name(node) for node in range(steps.genotype.size)]
        flows = zip(sources, steps.target, self._visits[sources] * steps.chance, strict=True)
        return {(names[i], names[j]): float(flow) for i, j, flow in flows}

    def likeliest_paths(self, count: int = 5) -> list[tuple[tuple[str, ...], float]]:
        """Up to `count` whole paths with their probabilities, likeliest first."""
        count, steps = arguments.count("count", count, 1, limits.PATHS), self._steps
        surprise = graph.least_surprise(steps, np.argsort(-self._f[steps.genotype]))
        # Best-first search. A path's regret is the surprise that it adds to the best path's.
        # Among equals the longest goes first, so each search dives straight to a peak.
        queue: list[tuple[float, int, tuple[int, ...], float]] = [(0.0, 0, (0,), 1.0)]
        paths: list[tuple[tuple[str, ...], float]] = []
        while queue and len(paths) < count:
            regret, _, path, probability = heapq.heappop(queue)
            edges = range(steps.first[path[-1]], steps.first[path[-1] + 1])
            if not edges:
                paths.append((tuple(map(self._name, path)), probability))
            options = [(int(steps.target[e]), float(steps.chance[e])) for e in edges]
            costs = [(surprise[j] - math.log(p), j, p) for j, p in options if p > 0]
            least = min(costs, default=(0,))[0]
            for cost, j, p in costs:
                entry = regret + (cost - least), -len(path), (*path, j), probability * p
                heapq.heappush(queue, entry)
        return paths

    def _title(self) -> str:
        return f"Exact walks from {self.start} by the {self.rule} rule"


def _count(steps: graph.Steps, rng: Generator, walks: int, stop: Integers) -> list[Counter[int]]:
    """How often each length, and each last node, comes up in one chunk."""
    counts = map(np.bincount, graph.walk(rng, steps, walks))
    return [Counter({int(i): int(n[i]) for i in np.flatnonzero(n)}) for n in counts]


class SampledWalks(SampledLengths, _Walks):
    """What `Landscape.simulate` returns."""

    def __init__(self, genotypes: Genotypes, steps: graph.Steps, rule: str, run: Run) -> None:
        super().__init__(genotypes, steps, rule)
        self.walks, self.seed = run.walks, run.seed
        lengths, ends = Counter[int](), Counter[int]()
        for chunk_lengths, chunk_ends in run.map(partial(_count, steps)):
            lengths.update(chunk_lengths)
            ends.update(chunk_ends)
        self.length_pmf = np.bincount([*lengths], [*lengths.values()]) / run.walks
        self._ending = np.bincount([*ends], [*ends.values()]) / run.walks

    def _title(self) -> str:
        return f"{self.walks:,} walks from {self.start} by the {self.rule} rule, seed {self.seed}"
