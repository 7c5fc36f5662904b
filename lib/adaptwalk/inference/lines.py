"""`fit_lines`: the tail from replicate lines that climb from one ancestor."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from adaptwalk import arguments
from adaptwalk.arguments import Floats
from adaptwalk.distributions import Algebraic, Bounded, Exponential, hazard_scale
from adaptwalk.inference import measurements, tail, tree
from adaptwalk.inference.fit import Fit
from adaptwalk.inference.quadrature import Axis, Profile
from adaptwalk.inference.tree_likelihood import as_function_of_log_lambda
from adaptwalk.model import Model, lowest_fitness
from adaptwalk.support import limits

FEWEST = 3  # steps in all
LEAST, MOST = 0.5, 1e5  # the prior for λ, which is flat in its logarithm
SWAMPED = 6.0  # standard errors below the highest value, from where further steps are left out
MUTANTS_PER_FITTER = 100  # in `model`, so that the number of fitter ones is close to Poisson


class LinesFit(Fit):
    """What `fit_lines` returns.

    kappa, scale, probability_bounded, error: as for any `Fit`.
    ancestor, finished: the lines' first fitness, and whether each ended on a peak.
    beneficial: λ, the mean number of the ancestor's fitter mutants, at the fitted kappa.
    left_out: the number of steps that noise swamps, and which were not used.
    """

    def __init__(
        self, lines: list[Floats], finished: bool, error: float, copies: float | None
    ) -> None:
        """With `copies`, the lines are taken one by one, and each counts for 1 / copies."""
        apart = copies is not None
        self.ancestor, self.finished = float(lines[0][0]), finished
        top = max(line.max() for line in lines) - self.ancestor
        grown = tree.grow(lines, finished, top - SWAMPED * error if error else np.inf, error, apart)
        unit = max(grown.child.max() - tail.REACH * error, *grown.parent, *grown.peaks, error)
        self._tree, self._lines = grown.scaled(unit), len(lines)
        self._steps = sum(line.size - 1 for line in lines)
        self.left_out = self._steps - int(grown.taken.sum())
        self._weight = 1 / (copies or 1)
        self._apart, size = apart, grown.child.size
        self._log_lambda = Axis(math.log(LEAST), math.log(MOST), 3, min(0.7, 1.6 / size**0.5))
        super().__init__(float(unit), size, error)
        by_lambda = self._over_lambda(self.kappa, self._hazard_for(self.kappa, self.scale))
        self.beneficial = math.exp(by_lambda.mean(by_lambda.x))

    def _over_lambda(self, kappa: float, H: float) -> Profile:
        error = self.error / self._unit
        of_lambda = as_function_of_log_lambda(self._tree, self.finished, error, kappa, H, MOST)
        return self._log_lambda.profile(lambda log_lambda: self._weight * of_lambda(log_lambda))

    def _log_evidence(self, kappa: float, H: float) -> float:
        return self._over_lambda(kappa, H).log_integral

    @cached_property
    def beneficial_interval(self) -> tuple[float, float]:
        """The central 95% of the posterior of `beneficial`."""
        grid, by_kappa = np.linspace(math.log(LEAST), math.log(MOST), 500), []
        for q in np.arange(0.5, 16) / 16:
            kappa = self._quantile(q)
            row = self._over_H(kappa)
            by_H = np.array([self._over_lambda(kappa, math.exp(u)).cdf(grid) for u in row.x])
            by_kappa.append(np.average(by_H, 0, row.weights))
        low, high = np.exp(np.interp([0.025, 0.975], np.mean(by_kappa, axis=0), grid))
        return float(low), float(high)

    def log_likelihood(self, kappa: float, scale: float, beneficial: float) -> float:
        """ln of the density of the lines. It is -inf if the highest lies beyond the bound.

        >>> fit = fit_lines([(1, 1.8, 2.5), (1, 1.8, 2.1, 2.7), (1, 1.3, 2.4, 3.9), (1, 2.2)])
        >>> fit.log_likelihood(kappa=-1, scale=2, beneficial=10)
        -inf
        """
        mean, H = (
            arguments.number("beneficial", beneficial, above=0),
            self._hazard_for(kappa, scale),
        )
        if H == math.inf:
            return -math.inf
        error = self.error / self._unit
        of_lambda = as_function_of_log_lambda(
            self._tree, self.finished, error, float(kappa), H, 100 * mean
        )
        return of_lambda(math.log(mean)) - self._tree.child.size * math.log(self._unit)

    @cached_property
    def model(self) -> Model:
        """A `Model` whose walks are those of the fit, from the ancestor on.

        It has one of Eqs. 1-3 with the fitted κ, and starts where `beneficial` mutants are
        fitter. Its lengths need no conversion, but its fitnesses are on that family's own scale:
        `in_your_units` converts them. It is the best fit, and carries none of the uncertainty.
        """
        kappa = self.kappa
        p = (
            Exponential()
            if abs(kappa) < 1e-6
            else Bounded(-1 / kappa)
            if kappa < 0
            else Algebraic(1 + 1 / kappa)
        )
        L = round(MUTANTS_PER_FITTER * self.beneficial)
        return Model(
            p, L, start_fitness=float(hazard_scale(p).fitness(math.log(L / self.beneficial)))
        )

    def in_your_units(self, f: ArrayLike) -> Floats:
        """Fitnesses of `model` on the scale of the data, where its start is the `ancestor`.

        >>> fit = fit_lines([(1, 1.8, 2.5), (1, 1.8, 2.1, 2.7), (1, 1.3, 2.4, 3.9), (1, 2.2)])
        >>> print(fit.in_your_units(fit.model.start_fitness))
        1.0
        """
        start, kappa = lowest_fitness(self.model), self.model.distribution.tail_index
        own_scale = abs(kappa) * (1 + math.copysign(start, kappa)) if kappa else 1.0
        return self.ancestor + (np.asarray(f, float) - start) * self.scale / own_scale

    def _about_the_data(self) -> list[str]:
        lines = f"{self._lines:,} line" + "s" * (self._lines > 1)
        ends = "that each ended on a peak" if self.finished else "that may not have ended"
        noise = f"noise of {self.error:.2g}" if self.error else "no noise"
        low, high = (f"{float(f'{end:.2g}'):,g}" for end in self.beneficial_interval)
        is_open = self.beneficial_interval[1] > MOST / 10
        mutants = f"at least {low}" if is_open else f"from {low} to {high}"
        open_end = " The data set no upper limit, so that of a predicted length is the prior's."
        unmatched = (
            "Noise or rounding hides which mutations are shared, so the lines "
            f"were counted as {self._weight * self._lines:.1f} independent ones."
        )
        swamped = (
            f"{self.left_out:,} more began within {SWAMPED:g} errors of the highest "
            "fitness, where noise swamps the gains, and were left out."
        )
        return [
            f"The ancestor's mean number of fitter mutants is {mutants}, from a prior that is flat "
            f"in its logarithm from {LEAST:g} to {MOST:,g}.{open_end * is_open}",
            f"This rests on {self._steps - self.left_out:,} steps of {lines} {ends}, with {noise}. "
            "It assumes Eq. 4 and uncorrelated fitnesses; if they fail, so can the interval.",
            swamped * bool(self.left_out),
            unmatched * self._apart,
        ]


def fit_lines(
    lines: Iterable[ArrayLike], *, finished: bool = False, error: float | None = None
) -> LinesFit:
    """The tail of p(f), from replicate lines that start from one ancestor.

    lines: for each line, the ancestor's fitness and then the fitness after each mutation. Equal
        values after a common history count as one mutation, so give a shared one a single value.
    finished: whether every line ended on a peak.
    error: the standard error of one measured fitness.

    Returns a fit as `fit_effects` does, which also has `beneficial`, `beneficial_interval`,
    `model`, `in_your_units` and `left_out`. Its
    `log_likelihood` takes `beneficial` as a third argument.

    >>> fit = fit_lines([(1, 1.8, 2.5), (1, 1.8, 2.1, 2.7), (1, 1.3, 2.4, 3.9), (1, 2.2)])
    >>> low, high = fit.interval()
    >>> low < fit.kappa < high
    True
    """
    if not isinstance(finished, bool | np.bool_):
        raise TypeError(f"finished must be True or False, not {finished!r}")
    checked, error = _checked(lines), measurements.standard_error(error)
    _refuse_impossible_steps(checked, bool(finished), error)
    everything = np.concatenate(checked)
    if not np.ptp(everything[everything >= checked[0][0]]):
        raise ValueError("lines never rise above the ancestor, so they hold no gain to fit")
    culprit = f"error={error:g}" if error else "rounding"
    step, copies = measurements.rounding_step(everything) or 0, None
    if tree.may_fake_shared_steps(checked, step) or tree.may_hide_shared_steps(checked, error):
        copies = tree.mean_copies(checked, error, step)
        error = math.hypot(error, step / 12**0.5)
    elif not error and _is_singular(tree.grow(checked, bool(finished))):
        error = measurements.rounding_error(everything)
    if (rise := everything.max() - checked[0][0]) < (tail.REACH + 1) * error:
        raise ValueError(f"{culprit} swamps the lines, which rise by only {rise:g}")
    return LinesFit(checked, bool(finished), error, copies)


def _checked(lines: Iterable[ArrayLike]) -> list[Floats]:
    if (
        not isinstance(lines, Iterable)
        or isinstance(lines, str | dict)
        or hasattr(lines, "columns")
    ):
        raise TypeError(
            "lines must be a list with a sequence of fitnesses for each line (read_experiment "
            f"makes one from a table), not a {type(lines).__name__}"
        )
    checked = [arguments.numbers(f"lines[{i}]", line) for i, line in enumerate(lines)]
    for i, line in enumerate(checked):
        if line.ndim != 1 or not line.size:
            raise ValueError(
                f"lines[{i}] must be a sequence that begins with the ancestor's fitness, not {line}"
            )
        if line[0] != checked[0][0]:
            raise ValueError(
                f"lines must share one ancestor, but lines[0] begins at {checked[0][0]} and "
                f"lines[{i}] at {line[0]}; if it was measured again, give all of them its mean"
            )
    steps = sum(line.size - 1 for line in checked)
    if steps < FEWEST:
        raise ValueError(
            f"too few values: lines must hold at least {FEWEST} steps in all, not {steps}"
        )
    if len(checked) > limits.LINES or steps > limits.LINE_STEPS:
        raise ValueError(
            f"lines holds at most {limits.LINES:,} lines and {limits.LINE_STEPS:,} steps, not "
            f"{len(checked):,} and {steps:,}"
        )
    return checked


def _refuse_impossible_steps(lines: list[Floats], finished: bool, error: float) -> None:
    for i, line in enumerate(lines):
        if finished and line.size == 1:
            raise ValueError(
                f"finished=True makes the ancestor a peak, since lines[{i}] takes no step, but "
                "other lines leave it"
            )
        gains = np.diff(line, prepend=line[0])
        if gains.min() < -5 * math.sqrt(2) * error:
            J = int(gains.argmin())
            cure = (
                f"far more than error={error:g} allows" if error else "give error= if that is noise"
            )
            raise ValueError(
                f"the fitness in lines[{i}] falls from {line[J - 1]} to {line[J]} at step {J}; "
                f"{cure}"
            )


def _is_singular(exact: tree.Tree) -> bool:
    """Whether rounding has left a gain of zero, or two different genotypes tied at the top."""
    gains = exact.child - exact.parent.repeat(np.diff(exact.first))
    return bool(gains.min() == 0 or np.sum(exact.child == exact.child.max()) > 1)
