"""What `simulate` returns."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from functools import partial, reduce

import numpy as np
from numpy.typing import ArrayLike

from adaptwalk import arguments
from adaptwalk.arguments import Floats, Integers
from adaptwalk.model import Model
from adaptwalk.moments import why_infinite
from adaptwalk.results import Result, SampledLengths, step_list
from adaptwalk.simulation import tally
from adaptwalk.simulation.sampler import Sampler
from adaptwalk.support import limits
from adaptwalk.support.chunks import Run

BINS_AT_ONCE = 2**17


class Simulation(SampledLengths, Result):
    """What `simulate` returns: the statistics of its `model`, from `walks` with that `seed`.

    length_pmf[J]: Q_J, the probability of exactly J steps.
    mean_fitness[J], mean_gain[J], mean_selection[J]: means among the walks that take step J.
    mean_fitness_error, mean_gain_error, mean_selection_error: their standard errors. One is
        `inf` where the variance is infinite, and the printed table says why.
    reached[J]: the number of walks that took step J.

    No walk is stored: the first density with new edges replays all of them from the seed, on
    this machine. The other steps are then free.
    """

    def __init__(self, model: Model, sampler: Sampler, run: Run, sums: Floats) -> None:
        self.model, self.walks, self.seed = model, run.walks, run.seed
        self.reached: Integers = sums[:, 0].astype(np.int64)
        self.length_pmf = -np.diff(self.reached, append=0) / self.walks
        estimates = tally.means_and_errors(sums)
        self._no_error_bar = self._infinite_variances(estimates)
        for (name, _), steps in self._no_error_bar.items():
            estimates[name][1][steps] = np.inf if self.walks > 1 else np.nan
        self.mean_fitness, self.mean_fitness_error = estimates["fitness"]
        self.mean_gain, self.mean_gain_error = estimates["gain"]
        self.mean_selection, self.mean_selection_error = estimates["selection"]
        self._sampler = sampler
        self._run = run if run.executor is None else replace(run, executor=None, workers=None)
        self._histograms: dict[tuple[int, int, bytes], Integers] = {}

    def _infinite_variances(
        self, estimates: dict[str, tuple[Floats, Floats]]
    ) -> dict[tuple[str, str], list[int]]:
        """The steps whose means have no standard error, by quantity and explanation."""
        found = defaultdict(list)
        for name, (means, _) in estimates.items():
            for J in np.flatnonzero(~np.isnan(means)).tolist():
                if reason := why_infinite(self.model, name, J, moment=1):
                    found[name, f"there is no finite true mean, because {reason}"].append(J)
                elif reason := why_infinite(self.model, name, J, moment=2):
                    found[name, f"the variance is infinite, because {reason}"].append(J)
        return dict(found)

    def _notes(self) -> list[str]:
        return [
            f"mean_{name} has no error bar at {step_list(steps)}: {explanation}."
            for (name, explanation), steps in self._no_error_bar.items()
        ]

    def fitness_density_error(self, J: int, edges: ArrayLike) -> Floats:
        """The standard error of `fitness_density`.

        >>> sample = simulate(Model(Uniform(), L=1), walks=10_000, seed=1)
        >>> print(sample.fitness_density_error(J=1, edges=[0, 0.5, 1]).round(3))
        [0.01 0.01]
        """
        density, widths = self.fitness_density(J, edges), np.diff(edges)
        return self._standard_error(density * (1 / widths - density))

    def selection_density_error(self, J: int, edges: ArrayLike) -> Floats:
        """The standard error of `selection_density`.

        >>> sample = simulate(Model(Uniform(), L=1, start_fitness=0.5), walks=20_000, seed=1)
        >>> print(sample.selection_density_error(J=1, edges=[0, 0.5, 1]).round(3))
        [0.01 0.01]
        """
        density, widths = self.selection_density(J, edges), np.diff(edges)
        n = self.reached[int(J)] if self._has_selection(int(J)) else 1
        return np.sqrt(np.maximum(density * (1 / widths - density), 0) / (n - 1 or np.nan))

    def trajectories(self, walks: int) -> list[Floats]:
        """The fitness at each step, from step 0, of the first few walks.

        Returns a list with an array for each of that many `walks`.

        >>> sample = simulate(Model(Uniform(), L=10, start_fitness=0.5), walks=100, seed=1)
        >>> [float(walk[0]) for walk in sample.trajectories(2)]
        [0.5, 0.5]
        """
        most = min(self.walks, limits.TRAJECTORY_POINTS // self.reached.size)
        paths = self._watch(arguments.count("walks", walks, 1, most))[:, :, tally.FITNESS]
        return [path[~np.isnan(path)] for path in paths]

    def _watch(self, walks: int) -> Floats:
        work = partial(self._sampler.watch, self.reached.size)
        whole_cohorts = walks + -walks % self._sampler.together
        run = replace(self._run, walks=min(whole_cohorts, self.walks))
        return np.concatenate(list(run.map(work, self._sampler.chunk)))[:walks]

    def _histogram(self, J: int, quantity: int, edges: Floats) -> Integers:
        """One replay fills the bins of a whole window of steps, which is kept."""
        if J >= self.reached.size:
            return np.zeros(edges.size - 1, np.int64)
        window = max(1, BINS_AT_ONCE // edges.size)
        first = J - J % window
        key = first, quantity, edges.tobytes()
        if key not in self._histograms:
            steps = range(first, min(first + window, self.reached.size))
            work = partial(self._sampler.histograms, steps, quantity, edges)
            self._histograms[key] = reduce(np.add, self._run.map(work, self._sampler.chunk))
        return self._histograms[key][J - first]

    def _fitness_mass(self, J: int, edges: Floats) -> Floats:
        return self._histogram(J, tally.FITNESS, edges) / self.walks

    def _selection_mass(self, J: int, edges: Floats) -> Floats:
        if not self._has_selection(J):
            return np.full(edges.size - 1, np.nan)
        return self._histogram(J, tally.SELECTION, edges) / self.reached[J]

    def _title(self) -> str:
        return f"{self.walks:,} walks of {self.model!r}, seed {self.seed}"
