"""`solve`, and what it returns."""

import warnings
from dataclasses import replace
from functools import lru_cache

import numpy as np

from adaptwalk import arguments, moments
from adaptwalk.arguments import Floats
from adaptwalk.distributions import shallower, table_error
from adaptwalk.model import Model, couples_blocks, lowest_fitness, need_model
from adaptwalk.results import AccuracyWarning, Result, step_list
from adaptwalk.solver.chain import Chain
from adaptwalk.solver.grids import COARSE, FINE
from adaptwalk.solver.means import step_means
from adaptwalk.support.convolution import total_length_pmf

ACCURACY = 1e-6  # absolute, of the lengths
MEAN_ACCURACY = 1e-4  # relative, of the means by step


class Solution(Result):
    """What `solve` returns: the exact statistics of its `model`, with that `kernel`.

    length_pmf[J]: Q_J, the probability of exactly J steps.
    mean_fitness[J], mean_gain[J], mean_selection[J]: means among the walks that take step J.
    error: an estimate of the largest absolute error in `mean_length` and `length_pmf`.

    With blocks only the lengths are known: the means by step are NaN, and densities are refused.
    """

    def __init__(self, model: Model, kernel: str) -> None:
        self.model, self.kernel = model, kernel
        doubts = self._integrate(pieces=1)
        if doubts:  # a steep p(f) draws its means from the far tails of the densities
            doubts = self._integrate(pieces=3)
        if not self.error <= ACCURACY:
            doubts.append(f"the estimated error is {self.error:.1e}, above {ACCURACY:g},")
        for doubt in doubts:
            warnings.warn(f"{doubt} for {model!r}", AccuracyWarning, stacklevel=3)

    def _integrate(self, pieces: int) -> list[str]:
        """Solve on a fine grid and a coarse one, and say which of the means are in doubt."""
        model, exact = self.model, self.kernel == "exact"
        twin = replace(model, distribution=shallower(model.distribution))
        self._chain = Chain(model, exact, FINE._replace(pieces=pieces))
        rough = Chain(twin, exact, COARSE._replace(pieces=pieces))
        self.length_pmf = total_length_pmf(self._chain.length_pmf, model.blocks)
        self.error = _length_error(self._chain, rough)
        if model.blocks > 1:
            unknown = np.full((3, self.length_pmf.size), np.nan)
            self.mean_fitness, self.mean_gain, self.mean_selection = unknown
            return []
        means = step_means(self._chain)
        self.mean_fitness, self.mean_gain, self.mean_selection = means.values()
        return _doubtful_means(self._chain, means, step_means(rough))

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

    Returns `length_pmf`, `mean_length`, the means by step and the densities. A mean by step is
    right to a relative 1e-4, or there is an `AccuracyWarning`.

    >>> round(solve(Model(Exponential(), L=1000)).mean_length, 6)
    4.664743
    """
    need_model(model)
    arguments.choice("kernel", kernel, ("exact", "recursion"))
    _refuse_unsolvable(model, kernel)
    with np.errstate(all="ignore"):  # zeros and infinities are meaningful throughout
        return Solution(model, kernel)


def _length_error(fine: Chain, rough: Chain) -> float:
    """The sum over J of the change in P(step J) bounds the change in the mean and each Q_J."""
    model = fine.model
    change = np.abs(np.polynomial.polynomial.polysub(fine.reached, rough.reached)).sum()
    cut_off = 1e-10 * fine.reached.sum()  # both grids leave out the same far tails
    return model.blocks * float(change + cut_off + table_error(model.distribution, model.L))


def _doubtful_means(chain: Chain, fine: dict[str, Floats], rough: dict[str, Floats]) -> list[str]:
    """A phrase for each kind of mean on which the two grids disagree, or which overflowed."""
    model, doubts = chain.model, []
    # A fitness of either sign can average to zero, so its error is judged by the spread of p(f).
    quartiles = chain.scale.fitness(-np.log([0.75, 0.25]))
    spread = np.ptp(quartiles) if lowest_fitness(model) < 0 else 0.0
    for name in moments.QUANTITIES:
        steps = []
        for J, (value, other) in enumerate(zip(fine[name], rough[name], strict=False)):
            if np.isfinite(value):
                size = max(abs(value), spread if name == "fitness" else 0)
                sure = abs(value - other) <= MEAN_ACCURACY / 2 * size
            else:
                undefined = name != "fitness" and J == 0
                why = moments.why_infinite(model, name, J, 1, chain.exact)
                sure = undefined or (
                    _index_has_settled(model) if why == moments.UPPER_TAIL else bool(why)
                )
            steps += [] if sure else [J]
        if steps:
            doubts.append(
                f"mean_{name} may be off by over {MEAN_ACCURACY:.2%} at {step_list(steps)}"
            )
    return doubts


def _index_has_settled(model: Model) -> bool:
    """A very wide lognormal looks like a power law as far as SciPy reaches, but a drifting one."""
    p = model.distribution
    return abs(p.tail_index - shallower(p).tail_index) < MEAN_ACCURACY * p.tail_index


@lru_cache(maxsize=1)
def fitness_skewness(model: Model) -> Floats:
    """The skewness of the fitness at each step, which tells `Agreement` how far to trust a mean."""
    with np.errstate(all="ignore"):
        chain = Chain(model, True, COARSE)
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
