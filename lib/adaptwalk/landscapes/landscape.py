"""`Landscape`: a map from genotype to fitness, and the walks on it."""

import math
import warnings
from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import replace
from functools import cached_property

import numpy as np

from adaptwalk import arguments
from adaptwalk.arguments import Floats, Integers
from adaptwalk.landscapes import graph
from adaptwalk.landscapes.by_genotype import ByGenotype
from adaptwalk.landscapes.contents import Contents, contents_of
from adaptwalk.landscapes.every_start import EveryStart
from adaptwalk.landscapes.resampling import Resampled
from adaptwalk.landscapes.walks import ExactWalks, SampledWalks
from adaptwalk.rules import RULES
from adaptwalk.support import limits
from adaptwalk.support.chunks import Run
from adaptwalk.tables import DataWarning


class Landscape(ByGenotype):
    """A read-only map from genotype strings of one length, in any alphabet, to fitness.

    mapping: a dict from genotype to fitness.
    errors: a dict from the same genotypes to the standard error of each fitness.

    Neighbours differ at one site. A genotype that is not in the map cannot be reached, and
    a step needs a strictly fitter neighbour. `source` says where the values came from.

    >>> landscape = Landscape({"00": 1.0, "01": 2.0, "10": 4.0, "11": 0.5})
    >>> landscape.peaks
    ('10', '01')
    """

    def __init__(
        self, mapping: Mapping[str, float] | Contents, errors: Mapping[str, float] | None = None
    ) -> None:
        contents = mapping if isinstance(mapping, Contents) else contents_of(mapping, errors)
        super().__init__(contents, contents.f)
        self._genotypes, self._f, self.source = contents.genotypes, contents.f, contents.source

    def __repr__(self) -> str:
        strict = len(self.strict_peaks)
        isolated = f"; {len(self.isolated):,} isolated, with no neighbour" if self.isolated else ""
        return (
            f"Landscape from {self.source}\n"
            f"genotypes: {len(self):,}, missing: {_rounded(self.missing)}, "
            f"tied pairs of neighbours: {self.ties:,}, "
            f"peaks: {len(self.peaks):,} ({strict:,} strict{isolated})"
        )

    @property
    def errors(self) -> Mapping[str, float] | None:
        """The standard error of each genotype's fitness, or None if they are not known."""
        errors = self._contents.errors
        return None if errors is None else ByGenotype(self._contents, errors)

    def label(self, genotype: str) -> str:
        """The genotype in its file's terms: as mutations or names, or the string itself.

        >>> from pandas import DataFrame
        >>> table = DataFrame({"mutations": ["WT", "A42G"], "fitness": [1.0, 1.5]})
        >>> read_landscape(table).label("G")
        'A42G'
        """
        return self._contents.label(self._contents.need("genotype", genotype))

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

    @cached_property
    def isolated(self) -> tuple[str, ...]:
        """The genotypes with no neighbour in the map, fittest first. They count as peaks."""
        return self._fittest_first(np.diff(self._genotypes.first) == 0)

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

        >>> landscape = Landscape({"00": 1.0, "01": 2.0, "10": 4.0, "11": 5.0})
        >>> landscape.count_paths("00", "11")
        2
        """
        g, goal = self._genotypes, self._contents.need("end", end)
        distance = np.count_nonzero(g.codes != g.codes[goal], axis=1)
        front, paths = np.array([self._contents.need("start", start)]), np.array([1], object)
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
        """The same genotypes with their fitnesses dealt at random, except for `keep`'s.

        >>> landscape = Landscape({"00": 1.0, "01": 2.0, "10": 4.0, "11": 5.0})
        >>> other = landscape.shuffled(seed=1, keep="00")
        >>> other["00"], sorted(other.values())
        (1.0, [1.0, 2.0, 4.0, 5.0])
        """
        rng, rows = np.random.default_rng(arguments.count("seed", seed, 0)), np.arange(len(self))
        if keep is not None:
            rows = np.delete(rows, self._contents.need("keep", keep))
        dealt = np.arange(len(self))
        dealt[rows] = rng.permutation(rows)
        errors = None if self._contents.errors is None else self._contents.errors[dealt]
        source = f"a shuffle of {self.source}"
        return Landscape(replace(self._contents, f=self._f[dealt], errors=errors, source=source))

    def noisy(self, *, seed: int) -> "Landscape":
        """A copy with normal noise added to each fitness, of the size of its error.

        >>> landscape = Landscape({"0": 1.0, "1": 2.0}, errors={"0": 0.0, "1": 0.1})
        >>> copy = landscape.noisy(seed=1)
        >>> copy["0"] == 1.0, copy["1"] == 2.0
        (True, False)
        """
        rng = np.random.default_rng(arguments.count("seed", seed, 0))
        f = self._f + self._need_errors() * rng.standard_normal(len(self))
        return Landscape(replace(self._contents, f=f, source=f"a noisy copy of {self.source}"))

    def _need_errors(self) -> Floats:
        if self._contents.errors is None:
            raise ValueError(
                "this landscape has no errors; give read_landscape a column as error=, or a list "
                "of replicate columns as fitness=, or use Landscape(mapping, errors=...)"
            )
        return self._contents.errors

    def _check_rule(self, rule: str, lowest: int) -> None:
        """`lowest` is the row of the least fit start."""
        if arguments.choice("rule", rule, RULES) != "kimura":
            return
        if self._f[lowest] < 0:
            raise ValueError(
                "rule='kimura' needs s = gain / fitness, which has no meaning below zero, and "
                f"{self._contents.label(lowest)!r} has fitness {self._f[lowest]:g}; if these are "
                "logarithms, undo them first"
            )
        if self._contents.named_as_logarithm or self._f.min() < 0:
            sign = "their column's name" if self._f.min() >= 0 else "the values below zero"
            warnings.warn(
                f"these fitnesses look like logarithms, by {sign}, but rule='kimura' takes "
                "s = gain / fitness as they stand; if they are, undo them first",
                DataWarning,
                stacklevel=3,
            )

    def _steps(self, start: int, rule: str) -> graph.Steps:
        g, starts = self._genotypes, np.array([start], np.int32)
        return graph.reachable(g.first, g.neighbours, self._f, RULES.index(rule), starts)

    def solve(self, start: str, rule: str = "sswm") -> ExactWalks:
        """The exact walks from one genotype.

        start: a genotype, as a string of sites or in its file's terms.
        rule: "sswm" (Eq. 4), "random", "greedy" (which shares ties equally) or "kimura".

        Returns `length_pmf`, `mean_length`, `endpoints`, `flow`, `repeatability`,
        `likeliest_paths` and `likeliest_steps`.

        >>> Landscape({"00": 1.0, "01": 2.0, "10": 4.0}).solve("00").endpoints
        {'10': 0.75, '01': 0.25}
        """
        row = self._contents.need("start", start)
        self._check_rule(rule, row)
        return ExactWalks(self._genotypes, self._f, self._steps(row, rule), rule)

    def solve_all(self, rule: str = "sswm") -> EveryStart:
        """The exact walks from every genotype, by a rule as in `solve`.

        Returns `mean_length` and `rank` by start, `basins` by peak, and `reaching(peak)`.

        >>> walks = Landscape({"00": 1.0, "01": 2.0, "10": 4.0}).solve_all()
        >>> walks.rank["00"], walks.reaching("10")["00"]
        (3, 0.75)
        """
        self._check_rule(rule, int(self._f.argmin()))
        return EveryStart(self._contents, self._comparisons[0], rule)

    def resample(
        self,
        start: str,
        rule: str = "sswm",
        *,
        draws: int = 1000,
        seed: int,
        progress: bool | None = None,
    ) -> Resampled:
        """`solve` on `draws` copies, each with normal noise of the size of `errors` added.

        Returns the average `mean_length` and `endpoints`, the central 95% of each as
        `mean_length_interval` and `endpoint_intervals`, and `path_stability`.
        `docs/noise.md` says how often these cover the truth. `progress` is as in `simulate`.

        >>> f = {"00": 1.0, "01": 2.0, "10": 4.0}
        >>> Landscape(f, dict.fromkeys(f, 0.1)).resample("00", seed=1).path_stability
        1.0
        """
        row, errors = self._contents.need("start", start), self._need_errors()
        self._check_rule(rule, row)
        draws = arguments.count("draws", draws, 1, limits.DRAWS)
        measured = ExactWalks(self._genotypes, self._f, self._steps(row, rule), rule)
        ((likeliest, _),) = measured.likeliest_paths(1)
        path = [self._contents.need("genotype", genotype) for genotype in likeliest]
        run = Run(draws, seed, progress=progress, unit="copies")
        return Resampled(self._contents, errors, path, rule, run)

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
        """Sample walks on this landscape. The keywords are those of `adaptwalk.simulate`.

        Returns the lengths with their standard errors, and `endpoints`.

        >>> landscape = Landscape({"00": 1.0, "01": 2.0, "10": 4.0, "11": 5.0})
        >>> landscape.simulate("00", walks=100, seed=1).endpoints
        {'11': 1.0}
        """
        run = Run(walks, seed, workers, executor, progress)
        row = self._contents.need("start", start)
        self._check_rule(rule, row)
        return SampledWalks(self._genotypes, self._steps(row, rule), rule, run)


def _rounded(n: int) -> str:
    return f"{n:,}" if n < 10**15 else f"about 10^{math.log10(n):.0f}"
