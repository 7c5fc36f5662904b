"""The mean fitness, gain and selection coefficient of each step, among the walks that take it."""

import numpy as np

from adaptwalk import moments
from adaptwalk.arguments import Floats
from adaptwalk.model import lowest_fitness
from adaptwalk.solver import ranked_start
from adaptwalk.solver.chain import Chain
from adaptwalk.solver.mesh import GRADING


def step_means(chain: Chain) -> dict[str, Floats]:
    """Each of `moments.QUANTITIES`, by J."""
    steps = range(1, chain.reached.size)
    fitness = np.array([_start_fitness(chain), *(_fitness(chain, J) for J in steps)])
    return {
        "fitness": np.minimum(fitness, chain.scale.support[1]),
        "gain": np.maximum([np.nan, *(_gain(chain, J) for J in steps)], 0),
        "selection": np.maximum([np.nan, *(_selection(chain, J) for J in steps)], 0),
    }


def _infinite_fitness(chain: Chain, J: int) -> float:
    """inf or -inf if one tail of f_J has no mean, NaN if both have none, and otherwise zero."""
    up = moments.upper_margin(chain.model, "fitness", J, 1, chain.exact) <= 0
    down = moments.lower_margin(chain.model, J, 1, chain.exact) <= 0
    return (np.inf if up else 0) - (np.inf if down else 0)


def _start_fitness(chain: Chain) -> float:
    model, order, reach = chain.model, chain.resolution.order, chain.resolution.reach
    if not (rank := model.start_rank):
        return lowest_fitness(model)
    return _infinite_fitness(chain, 0) or ranked_start.mean_fitness(
        chain.scale, rank, model.L + 2 - rank, order, 16 * reach
    )


def _fitness(chain: Chain, J: int) -> float:
    margin = moments.lower_margin(chain.model, J, 1, chain.exact)
    kernel, _ = chain.before(J)
    return _infinite_fitness(chain, J) or _average(chain, J, kernel.mean_landing, margin)


def _gain(chain: Chain, J: int) -> float:
    if moments.why_infinite(chain.model, "gain", J, 1, chain.exact):
        return np.inf
    margin = moments.lower_margin(chain.model, J - 1, 1, chain.exact)
    return _average(chain, J, chain.before(J)[0].mean_gain, margin)


def _selection(chain: Chain, J: int) -> float:
    lowest = lowest_fitness(chain.model)
    if lowest < 0 or (lowest == 0 and J == 1 and not chain.model.start_rank):
        return np.nan
    if moments.why_infinite(chain.model, "selection", J, 1, chain.exact):
        return np.inf
    kernel, _ = chain.before(J)
    margin = moments.zero_margin(chain.model, J - 1, 1, chain.exact)
    return _average(chain, J, np.where(kernel.f > 0, kernel.mean_gain / kernel.f, 0), margin)


def _average(chain: Chain, J: int, by_source: Floats, margin: float) -> float:
    """The mean over step J, of a quantity whose integral against K is `by_source`.

    The sum over the sources below x shrinks as x ** margin. If that is slow, the first panel
    cannot hold it, and the graded panels' geometric series is finished instead.
    """
    kernel, mass = chain.before(J)
    terms, order = np.where(mass != 0, mass * by_source, 0), chain.mesh.order
    if margin < 2 and mass.size > 1 and (chain.origin == 0 or not chain.model.start_rank):
        terms[:order] = terms[order : 2 * order] / (GRADING**margin - 1)
    return float(terms.sum() / (mass @ kernel.go))
