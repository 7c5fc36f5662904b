"""Walks from one genotype of a landscape: exact, or sampled."""

import heapq
import math
from collections import Counter
from collections.abc import Sequence
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from adaptwalk import arguments
from adaptwalk.arguments import Floats, Integers
from adaptwalk.landscapes import graph
from adaptwalk.landscapes.genotypes import Genotypes
from adaptwalk.results import Lengths, SampledLengths
from adaptwalk.support import limits
from adaptwalk.support.chunks import Run


class Repeatability(NamedTuple):
    """The probability that two independent walks share each of these."""

    first_step: float
    path: float
    endpoint: float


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
    """What `Landscape.solve` returns, for the walks from `start` by the `rule`.

    length_pmf[J]: Q_J, the probability of exactly J steps.
    """

    def __init__(self, genotypes: Genotypes, f: Floats, steps: graph.Steps, rule: str) -> None:
        super().__init__(genotypes, steps, rule)
        self._f = f
        self.length_pmf, self._visits = graph.spread(steps)
        self._ending = self._visits * (np.diff(steps.first) == 0)

    @cached_property
    def flow(self) -> dict[tuple[str, str], float]:
        """The probability that the walk takes each step, keyed by (from, to)."""
        names = [self._name(node) for node in range(self._steps.genotype.size)]
        sources, flows = self._flows
        steps = zip(sources, self._steps.target, flows.tolist(), strict=True)
        return {(names[i], names[j]): flow for i, j, flow in steps}

    def likeliest_steps(self, count: int = 5) -> dict[tuple[str, str], float]:
        """The `count` largest entries of `flow`, likeliest first, without making the rest.

        >>> landscape = Landscape({"00": 1.0, "01": 2.0, "10": 4.0})
        >>> landscape.solve("00").likeliest_steps(1)
        {('00', '10'): 0.75}
        """
        sources, flows = self._flows
        chosen = np.argsort(-flows, kind="stable")[: arguments.count("count", count, 1)]
        name, targets = self._name, self._steps.target
        return {(name(sources[e]), name(targets[e])): float(flows[e]) for e in chosen}

    @cached_property
    def _flows(self) -> tuple[Integers, Floats]:
        sources = np.arange(self._steps.genotype.size).repeat(np.diff(self._steps.first))
        return sources, self._visits[sources] * self._steps.chance

    @cached_property
    def _downhill(self) -> Integers:
        return np.argsort(-self._f[self._steps.genotype])

    @cached_property
    def repeatability(self) -> Repeatability:
        """The chance that two walks share their `first_step`, `path` and `endpoint`.

        From a peak, where neither takes a step, all three are 1.
        """
        first = self._steps.chance[: self._steps.first[1]]
        return Repeatability(
            float(first @ first) if first.size else 1.0,
            float(graph.same_path(self._steps, self._downhill)[0]),
            float(self._ending @ self._ending),
        )

    def path_probability(self, path: Sequence[str]) -> float:
        """The probability that the walk takes just this path, as `likeliest_paths` writes one.

        >>> landscape = Landscape({"00": 1.0, "01": 2.0, "10": 4.0})
        >>> round(landscape.solve("00").path_probability(["00", "01"]), 6)
        0.25
        """
        rows = [self._genotypes.find(genotype) for genotype in path]
        if isinstance(path, str) or not rows or None in rows:
            raise ValueError(f"path must be a list of this landscape's genotypes, not {path!r}")
        return math.exp(-graph.surprise_of(self._steps, np.array(rows, np.int32)))

    def likeliest_paths(self, count: int = 5) -> list[tuple[tuple[str, ...], float]]:
        """Up to `count` whole paths with their probabilities, likeliest first.

        >>> landscape = Landscape({"00": 1.0, "01": 2.0, "10": 4.0})
        >>> landscape.solve("00").likeliest_paths(1)
        [(('00', '10'), 0.75)]
        """
        count, steps = arguments.count("count", count, 1, limits.PATHS), self._steps
        surprise = graph.least_surprise(steps, self._downhill)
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
    """What `Landscape.simulate` returns, for its `start`, `rule`, `walks` and `seed`.

    length_pmf[J]: the share of the walks that took exactly J steps.
    """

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
