"""`solve`, and what it returns."""

import warnings
from functools import lru_cache

import numpy as np

from adaptwalk import arguments
from adaptwalk.arguments import Floats
from adaptwalk.distributions import table_error
from adaptwalk.model import Model, couples_blocks, need_model
from adaptwalk.results import AccuracyWarning, Result
from adaptwalk.solver.chain import Chain
from adaptwalk.solver.means import step_means
from adaptwalk.support.convolution import total_length_pmf

ACCURACY = 1e-6
FINE, COARSE = (11, 0.17), (9, 0.24)  # nodes in a panel, and the trapezoid rule's step


class Solution(Result):
    """The exact statistics of a model.

    `error` estimates the largest absolute error in `mean_length` and `length_pmf`. With
    blocks only the lengths are known: the means by step are NaN, and densities are refused.
    """

    def __init__(self, model: Model, kernel: str) -> None:
        self.model, self.kernel, exact = model, kernel, kernel == "exact"
        self._chain = Chain(model, exact, *FINE)
        self.length_pmf = total_length_pmf(self._chain.length_pmf, model.blocks)
        if model.blocks == 1:
            self.mean_fitness, self.mean_selection = step_means(self._chain, exact)
        else:
            self.mean_fitness, self.mean_selection = np.full((2, self.length_pmf.size), np.nan)
        # The sum over J of the change in P(step J) bounds the change in the mean and each Q_J.
        fine, coarse = self._chain.reached, Chain(model, exact, *COARSE).reached
        change = np.abs(np.polynomial.polynomial.polysub(fine, coarse)).sum()
        cut_off = 1e-10 * fine.sum()  # both grids leave out the same far tails
        self.error = model.blocks * float(
            change + cut_off + table_error(model.distribution, model.L)
        )

    def _need_one_block(self) -> None:
        if self.model.blocks > 1:
            raise ValueError(
                f"solve gives only the lengths for blocks={self.model.blocks}; "
                "use simulate for densities"
            )

    def _fitness_mass(self, J: int, edges: Floats) -> Floats:
        self._need_one_block()
        if J >= self.length_pmf.size:
            return np.zeros(edges.size - 1)
        with np.errstate(all="ignore"):
            return self._chain.fitness_mass(J, edges)

    def _selection_mass(self, J: int, edges: Floats) -> Floats:
        self._need_one_block()
        if not self._has_selection(J):
            return np.full(edges.size - 1, np.nan)
        with np.errstate(all="ignore"):
            survival = np.array([self._chain.selection_survival(J, s) for s in edges])
        return np.maximum(-np.diff(survival), 0) / self._chain.reached[J]

    def _title(self) -> str:
        return f"{self.model!r}, solved with the {self.kernel} kernel"

    def _columns(self) -> dict[str, Floats]:
        return super()._columns() if self.model.blocks == 1 else {"Q_J": self.length_pmf}


def solve(model: Model, *, kernel: str = "exact") -> Solution:
    """Integrate a model, with the mean length and each Q_J right to 1e-6.

    kernel: "exact" is the process that `simulate` samples. "recursion" is the paper's Eq. 7
        (Eq. 61 for the random walk), with no step approximation.
    """
    need_model(model)
    arguments.choice("kernel", kernel, ("exact", "recursion"))
    _refuse_unsolvable(model, kernel)
    with np.errstate(all="ignore"):  # zeros and infinities are meaningful throughout
        solution = Solution(model, kernel)
    if not solution.error <= ACCURACY:
        warnings.warn(
            f"the estimated error for {model!r} is {solution.error:.1e}, above {ACCURACY:g}",
            AccuracyWarning,
            stacklevel=2,
        )
    return solution


@lru_cache(maxsize=1)
def fitness_skewness(model: Model) -> Floats:
    """The skewness of the fitness at each step, which tells `Agreement` how far to trust a mean."""
    with np.errstate(all="ignore"):
        chain = Chain(model, True, *FINE)
    return np.array([chain.fitness_skewness(J) for J in range(len(chain.densities))])


def _refuse_unsolvable(model: Model, kernel: str) -> None:
    if model.neighbours != "fresh":
        raise ValueError(
            f"solve cannot do neighbours={model.neighbours!r}, where a walk remembers its "
            "mutants; use simulate, or neighbours='fresh'"
        )
    if couples_blocks(model):
        raise ValueError(
            f"solve cannot do rule={model.rule!r} with blocks={model.blocks}, because that rule "
            "couples the blocks; use simulate"
        )
    if kernel == "recursion" and model.rule not in ("sswm", "random"):
        raise ValueError(
            f"kernel='recursion' has no equation for rule={model.rule!r}; use kernel='exact'"
        )
    if kernel == "recursion" and model.rule == "sswm" and model.distribution.tail_index >= 1:
        raise ValueError(
            f"kernel='recursion' (Eq. 7) needs a finite mean fitness (delta > 2), which "
            f"{model.distribution!r} lacks; use kernel='exact'"
        )
