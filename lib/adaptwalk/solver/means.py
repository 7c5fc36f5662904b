"""The mean fitness and selection coefficient of each step, and when they are infinite."""

import numpy as np

from adaptwalk.arguments import Floats
from adaptwalk.distributions import hazard_scale
from adaptwalk.model import Model, lowest_fitness
from adaptwalk.solver.chain import Chain
from adaptwalk.solver.mesh import GRADING


def margin(model: Model, exact: bool, J: int, moment: int = 1) -> float:
    """For a walk from zero, a - moment b, where P(x_J - x_0 < ε) ~ ε ** a and f ~ (x - x_0) ** b.

    That moment of 1 / f_J is finite only if this is positive.
    """
    at_the_end = model.distribution.support[0] == 0
    onset = hazard_scale(model.distribution).onset if at_the_end else 1
    rivals = model.L - 1 if at_the_end else 0
    if model.start_rank:
        return model.L + 2 - model.start_rank + J - moment * onset
    # A short step is rare because its weight is small, unless every rival is as poor.
    power_of_winning = {"sswm": min(onset, rivals) if exact else onset, "greedy": rivals}
    return J * (1 + power_of_winning.get(model.rule, 0)) - moment * onset


def _start_fitness(chain: Chain) -> float:
    model, (kernel, mass) = chain.model, chain.before(1)
    if model.start_rank and model.distribution.tail_index >= model.start_rank:
        return np.inf
    return float(np.sum(mass * kernel.f, where=mass > 0))


def _fitness(chain: Chain, J: int) -> float:
    kernel, mass = chain.before(J)
    total = np.sum(mass * (kernel.f * kernel.go + kernel.mean_gain), where=mass != 0)
    return total / (mass @ kernel.go) if np.isfinite(total) else np.inf


def _selection(chain: Chain, exact: bool, J: int) -> float:
    model, order, (kernel, mass) = chain.model, chain.mesh.order, chain.before(J)
    if chain.first.f.min() < 0 or kernel.f.max() <= 0:
        return np.nan
    from_zero = lowest_fitness(model) == 0
    power_near_zero = margin(model, exact, J - 1) if from_zero else np.inf
    terms = np.where(kernel.f > 0, mass * kernel.mean_gain / kernel.f, 0)
    if power_near_zero <= 0 or not np.isfinite(terms).all():
        return np.inf
    if from_zero and not model.start_rank:
        # Towards f = 0 the graded panels' sums form a geometric series: finish it.
        terms[:order] = terms[order : 2 * order] / np.expm1(power_near_zero * np.log(GRADING))
    return terms.sum() / (mass @ kernel.go)


def step_means(chain: Chain, exact: bool) -> tuple[Floats, Floats]:
    """`mean_fitness` and `mean_selection`."""
    model, steps = chain.model, range(1, chain.reached.size)
    p = model.distribution
    fitness = np.array([_start_fitness(chain), *(_fitness(chain, J) for J in steps)])
    selection = np.array([np.nan, *(_selection(chain, exact, J) for J in steps)])
    # Eq. 7 favours a mutant in proportion to its gain however large that is.
    if p.tail_index >= (0.5 if not exact and model.rule == "sswm" else 1):
        fitness[1:] = np.inf
        selection[~np.isnan(selection)] = np.inf
    if model.start_rank and p.support[0] == -np.inf:
        J = np.arange(fitness.size if model.rule != "greedy" else 1)
        lower_tail_diverges = model.L + 2 - model.start_rank + J <= -chain.scale.onset
        fitness[J[lower_tail_diverges]] -= np.inf
    return np.minimum(fitness, p.support[1]), selection
