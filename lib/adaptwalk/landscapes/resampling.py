"""Exact walks on noisy copies of a landscape, which show how far its errors let a walk be known."""

from collections import Counter
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from adaptwalk.arguments import Floats, Integers
from adaptwalk.landscapes import graph
from adaptwalk.landscapes.contents import Contents
from adaptwalk.rules import RULES
from adaptwalk.support.chunks import Run
from adaptwalk.support.compiling import compiled

TAIL = 0.025  # left out on each side of an interval
BINS = 1000  # for an endpoint's probability, so that memory does not grow with the copies
CHUNK_VALUES = 2**17  # copies times genotypes in one chunk


class _Measured(NamedTuple):
    first: Integers
    neighbours: Integers
    f: Floats
    errors: Floats
    rule: int
    path: Integers  # the likeliest, from the start


class Resampled:
    """What `Landscape.resample` returns, for its `start`, `rule`, `draws` and `seed`.

    mean_length, endpoints: averages over the copies, with the likeliest endpoint first.
    mean_length_interval, endpoint_intervals: the central 95% of the copies. An endpoint's
        interval is rounded outwards, by at most 0.001.
    path_stability: the share of copies on which the measured likeliest path is still the likeliest.
    """

    def __init__(
        self, contents: Contents, errors: Floats, path: list[int], rule: str, run: Run
    ) -> None:
        g, self._contents = contents.genotypes, contents
        self.start, self.rule, self.draws, self.seed = g.name(path[0]), rule, run.walks, run.seed
        rows = np.array(path, np.int32)
        measured = _Measured(g.first, g.neighbours, contents.f, errors, RULES.index(rule), rows)
        lengths, stable, ends = [], 0, _Endings(errors.size, run.walks)
        for chunk in run.map(partial(_chunk, measured), max(1, CHUNK_VALUES // errors.size)):
            lengths.append(chunk[0])
            stable += chunk[1]
            ends.add(chunk[2])
        low, high = np.quantile(np.concatenate(lengths), [TAIL, 1 - TAIL]).tolist()
        self.mean_length = float(np.concatenate(lengths).mean())
        self.mean_length_interval = low, high
        self.path_stability = stable / run.walks
        reached = ends.likeliest_first()
        self.endpoints = {g.name(row): float(ends.total[row]) / run.walks for row in reached}
        self.endpoint_intervals = {g.name(row): ends.interval(row) for row in reached}

    def __repr__(self) -> str:
        def line(what: str, value: float, interval: tuple[float, float]) -> str:
            return f"{what} {value:.2f} (95% of copies: {interval[0]:.2f} to {interval[1]:.2f})"

        def label(genotype: str) -> str:
            return self._contents.label(self._contents.need("genotype", genotype))

        ends = list(self.endpoints.items())[:5]
        return "\n".join(
            [
                f"Exact walks from {label(self.start)} by the {self.rule} rule, "
                f"on {self.draws:,} noisy copies",
                line("mean length", self.mean_length, self.mean_length_interval),
                *(line(f"ends on {label(g)}:", p, self.endpoint_intervals[g]) for g, p in ends),
                f"the likeliest path is the same on {self.path_stability:.0%} of the copies",
            ]
        )


class _Endings:
    """How the probability of ending on each genotype is spread over the copies."""

    def __init__(self, genotypes: int, draws: int) -> None:
        self.draws, self.total = draws, np.zeros(genotypes)
        self.least, self.most = np.ones(genotypes), np.zeros(genotypes)
        self.bins: dict[int, Counter[int]] = {}  # for the copies on which it is reached at all

    def add(self, chances: Floats) -> None:
        """Count chances[copy, genotype]."""
        self.total += chances.sum(axis=0)
        self.least = np.minimum(self.least, chances.min(axis=0))
        self.most = np.maximum(self.most, chances.max(axis=0))
        copy, row = np.nonzero(chances)
        tops = np.ceil(BINS * chances[copy, row] - 1e-9).astype(int)  # the top of each one's bin
        codes, counts = np.unique(row * (BINS + 1) + tops, return_counts=True)
        for code, count in zip(codes.tolist(), counts.tolist(), strict=True):
            genotype, top = divmod(code, BINS + 1)
            self.bins.setdefault(genotype, Counter())[top] += count

    def likeliest_first(self) -> list[int]:
        return sorted(self.bins, key=lambda row: (-self.total[row], row))

    def interval(self, row: int) -> tuple[float, float]:
        tops, counts = np.array(sorted(self.bins[row].items())).T
        unreached = self.draws - counts.sum()
        copies_up_to = np.cumsum([unreached, *counts])
        places = np.searchsorted(copies_up_to, np.array([TAIL, 1 - TAIL]) * self.draws)
        low, high = np.r_[0, tops][places]
        return float(max((low - 1) / BINS, self.least[row])), float(
            min(high / BINS, self.most[row])
        )


def _chunk(
    measured: _Measured, rng: Generator, draws: int, stop: Integers
) -> tuple[Floats, int, Floats]:
    copies = measured.f + measured.errors * rng.standard_normal((draws, measured.f.size))
    lengths, endings = np.zeros(draws), np.zeros(copies.shape)
    stable = _solve_copies(measured, copies, lengths, endings)
    return lengths, stable, endings


@compiled
def _solve_copies(measured: _Measured, copies: Floats, lengths: Floats, endings: Floats) -> int:
    """Fill in each copy's mean length and endpoints, and count those that keep the path."""
    stable = 0
    for n, f in enumerate(copies):
        steps = graph.reachable(
            measured.first, measured.neighbours, f, measured.rule, measured.path[:1]
        )
        _, visits = graph.spread(steps)
        for i in range(visits.size):
            if steps.first[i] == steps.first[i + 1]:
                endings[n, steps.genotype[i]] = visits[i]
            else:
                lengths[n] += visits[i]  # each visit short of a peak is one more step
        least = graph.least_surprise(steps, np.argsort(-f[steps.genotype]))[0]
        stable += graph.surprise_of(steps, measured.path) <= least + 1e-9
    return stable
