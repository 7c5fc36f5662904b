"""What every answer has in common, whether it was sampled or integrated."""

from __future__ import annotations

import html
from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from adaptwalk import arguments
from adaptwalk.arguments import Floats
from adaptwalk.model import Model
from adaptwalk.support import limits


class AccuracyWarning(UserWarning):
    """A result may be less accurate than the documentation promises."""


def step_list(steps: list[int]) -> str:
    """Rising steps in words, such as "J = 2, 5 to 9"."""
    runs = np.split(steps, np.flatnonzero(np.diff(steps) > 1) + 1)
    return "J = " + ", ".join(f"{r[0]} to {r[-1]}" if r.size > 1 else f"{r[0]}" for r in runs)


class Lengths(ABC):
    """The distribution of a walk's length: `length_pmf[J]` is Q_J, for J from 0."""

    length_pmf: Floats

    @property
    def mean_length(self) -> float:
        """The mean number of steps to a peak."""
        return float(np.sum(np.arange(self.length_pmf.size) * self.length_pmf))

    @property
    def length_variance(self) -> float:
        """The variance of the number of steps."""
        deviations = np.arange(self.length_pmf.size) - self.mean_length
        return float(np.sum(deviations**2 * self.length_pmf))

    @abstractmethod
    def _title(self) -> str: ...

    def _headline(self) -> str:
        return f"mean length {self.mean_length:.6f}, variance {self.length_variance:.6f}"

    def _columns(self) -> dict[str, Floats]:
        return {"Q_J": self.length_pmf}

    def _notes(self) -> list[str]:
        return []

    def _table(self) -> tuple[list[list[str]], list[str]]:
        """A header and the twelve likeliest lengths, and the lines to print below them."""
        columns = self._columns()
        shown = np.sort(np.argsort(-self.length_pmf, kind="stable")[:12])
        rows = [[str(J), *(f"{column[J]:.4g}" for column in columns.values())] for J in shown]
        more = self.length_pmf.size - shown.size
        left_out = [f"({more} rarer lengths not shown)"] if more else []
        return [["J", *columns], *rows], [*left_out, *self._notes()]

    def __repr__(self) -> str:
        rows, notes = self._table()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(str.rjust, row, widths)) for row in rows]
        return "\n".join([self._title(), self._headline(), *lines, *notes])

    def _repr_html_(self) -> str:
        (header, *rows), notes = self._table()
        head = "".join(f"<th>{cell}</th>" for cell in header)
        body = "".join(f"<tr><td>{'</td><td>'.join(row)}</td></tr>" for row in rows)
        return (
            f"<p><code>{html.escape(self._title())}</code><br>{self._headline()}</p>"
            f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
            + "<br>".join(map(html.escape, notes))
        )


class SampledLengths(Lengths):
    """Lengths counted in a number of `walks`, with standard errors (NaN for one walk)."""

    walks: int

    def _standard_error(self, variance: ArrayLike) -> Floats:
        return np.sqrt(np.maximum(variance, 0) / (self.walks - 1 or np.nan))

    @property
    def length_pmf_error(self) -> Floats:
        """The standard error of each Q_J."""
        return self._standard_error(self.length_pmf * (1 - self.length_pmf))

    @property
    def mean_length_error(self) -> float:
        """The standard error of `mean_length`."""
        return float(self._standard_error(self.length_variance))

    @property
    def length_variance_error(self) -> float:
        """The standard error of `length_variance`."""
        squares = (np.arange(self.length_pmf.size) - self.mean_length) ** 2
        spread = np.sum((squares - self.length_variance) ** 2 * self.length_pmf)
        return float(self._standard_error(spread))

    def _headline(self) -> str:
        return (
            f"mean length {self.mean_length:.4f} ± {self.mean_length_error:.4f}, "
            f"variance {self.length_variance:.4f} ± {self.length_variance_error:.4f}"
        )


class Result(Lengths):
    """The answer to a `Model`.

    `mean_fitness[J]`, `mean_gain[J]` and `mean_selection[J]` are means among the walks that
    take step J. The gain is f_J - f_{J-1}, and is NaN at J = 0. It is not the difference of two
    mean fitnesses, which would compare different sets of walks.

    The selection coefficient is s_J = (f_J - f_{J-1}) / f_{J-1}. It is NaN if any of those
    walks comes from a fitness of zero or less.
    """

    model: Model
    mean_fitness: Floats
    mean_gain: Floats
    mean_selection: Floats

    def fitness_density(self, J: int, edges: ArrayLike) -> Floats:
        """P_J(f), averaged over each bin. It integrates to the probability of step J.

        Returns an array with one value for each pair of consecutive `edges`.

        >>> print(solve(Model(Uniform(), L=1)).fitness_density(J=1, edges=[0, 0.5, 1]).round(3))
        [1. 1.]
        """
        J, edges = arguments.count("J", J, 0, limits.STEP), arguments.bin_edges(edges)
        return self._fitness_mass(J, edges) / np.diff(edges)

    def selection_density(self, J: int, edges: ArrayLike) -> Floats:
        """P(s_J), averaged over each bin. It integrates to 1, or is NaN if s_J is undefined.

        Returns an array with one value for each pair of consecutive `edges`.

        >>> exact = solve(Model(Uniform(), L=1, start_fitness=0.5))
        >>> print(exact.selection_density(J=1, edges=[0, 1, 2]).round(3))
        [1. 0.]
        """
        J, edges = arguments.count("J", J, 0, limits.STEP), arguments.bin_edges(edges)
        return self._selection_mass(J, edges) / np.diff(edges)

    @abstractmethod
    def _fitness_mass(self, J: int, edges: Floats) -> Floats: ...

    @abstractmethod
    def _selection_mass(self, J: int, edges: Floats) -> Floats: ...

    def _has_selection(self, J: int) -> bool:
        return J < self.mean_selection.size and not np.isnan(self.mean_selection[J])

    def _columns(self) -> dict[str, Floats]:
        means = {
            "mean f": self.mean_fitness,
            "mean gain": self.mean_gain,
            "mean s": self.mean_selection,
        }
        return {"Q_J": self.length_pmf, **means}
