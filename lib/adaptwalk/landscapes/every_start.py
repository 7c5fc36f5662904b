"""Walks from every genotype at once, in time and memory linear in the number of neighbours."""

from functools import cached_property

import numpy as np

from adaptwalk.arguments import Floats, Integers
from adaptwalk.landscapes import graph
from adaptwalk.landscapes.by_genotype import ByGenotype
from adaptwalk.landscapes.contents import Contents
from adaptwalk.landscapes.graph import Steps
from adaptwalk.rules import RULES
from adaptwalk.support.compiling import compiled

SMALL = 2**21  # genotypes times peaks, up to which one pass serves every peak


class EveryStart:
    """What `Landscape.solve_all` returns, for its `rule`.

    mean_length: maps each genotype to the mean length of the walks from it.
    rank: maps each genotype to one more than its number of fitter neighbours.
    basins: maps each peak to the chance of ending there from a random start, likeliest first.
    """

    def __init__(self, contents: Contents, fitter: Integers, rule: str) -> None:
        self._contents, self.rule, g = contents, rule, contents.genotypes
        self._downhill = np.argsort(-contents.f)
        every = np.arange(contents.f.size, dtype=np.int32)
        self._steps = graph.reachable(g.first, g.neighbours, contents.f, RULES.index(rule), every)
        self._peaks = np.flatnonzero(fitter == 0)
        self.mean_length = ByGenotype(contents, _mean_lengths(self._steps, self._downhill))
        self.rank = ByGenotype(contents, fitter + 1)

    @cached_property
    def basins(self) -> dict[str, float]:
        chances = _visits(self._steps, self._downhill)[self._peaks]
        by_peak = zip(self._place_of_peak, chances.tolist(), strict=True)
        return dict(sorted(by_peak, key=lambda basin: -basin[1]))

    def reaching(self, peak: str) -> ByGenotype:
        """Map each start to the probability that its walk ends on this peak.

        >>> landscape = Landscape({"00": 1.0, "01": 2.0, "10": 4.0})
        >>> round(landscape.solve_all().reaching("10")["00"], 6)
        0.75
        """
        name = peak  # as `basins` gives it, it needs no search, which would cost more than the rest
        if not (isinstance(peak, str) and peak in self._place_of_peak):
            name = self._contents.genotypes.name(self._contents.need("peak", peak))
        if (place := self._place_of_peak.get(name)) is None:
            raise ValueError(f"peak must be one of the landscape's peaks, and {peak!r} is not")
        if self._downhill.size * self._peaks.size <= SMALL:
            return ByGenotype(self._contents, self._reaching_each_peak[:, place])
        chances = _reaching(self._steps, self._downhill, self._peaks[place : place + 1])
        return ByGenotype(self._contents, chances[:, 0])

    @cached_property
    def _reaching_each_peak(self) -> Floats:
        return _reaching(self._steps, self._downhill, self._peaks)

    @cached_property
    def _place_of_peak(self) -> dict[str, int]:
        names = map(self._contents.genotypes.name, self._peaks.tolist())
        return {name: place for place, name in enumerate(names)}

    def __repr__(self) -> str:
        peak, chance = next(iter(self.basins.items()))
        mean = np.mean(list(self.mean_length.values()))
        return (
            f"Exact walks from all {len(self.rank):,} starts by the {self.rule} rule\n"
            f"mean length {mean:.6f}; the largest basin is that of "
            f"{self._contents.label(self._contents.need('peak', peak))}, {chance:.4g}"
        )


@compiled
def _mean_lengths(steps: Steps, downhill: Integers) -> Floats:
    length = np.zeros(downhill.size)
    for i in downhill:
        for e in range(steps.first[i], steps.first[i + 1]):
            length[i] += steps.chance[e] * (1 + length[steps.target[e]])
    return length


@compiled
def _visits(steps: Steps, downhill: Integers) -> Floats:
    """The probability that a walk from a uniformly random start visits each genotype."""
    visits = np.full(downhill.size, 1 / downhill.size)
    for i in downhill[::-1]:
        for e in range(steps.first[i], steps.first[i + 1]):
            visits[steps.target[e]] += visits[i] * steps.chance[e]
    return visits


@compiled
def _reaching(steps: Steps, downhill: Integers, peaks: Integers) -> Floats:
    """chance[i, k]: that the walk from genotype i ends on peaks[k]."""
    chance = np.zeros((downhill.size, peaks.size))
    for k in range(peaks.size):
        chance[peaks[k], k] = 1
    for i in downhill:
        here = chance[i]
        for e in range(steps.first[i], steps.first[i + 1]):
            step, there = steps.chance[e], chance[steps.target[e]]
            for k in range(peaks.size):
                here[k] += step * there[k]
    return chance
