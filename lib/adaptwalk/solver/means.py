"""The mean fitness and selection coefficient of each step, and when they are infinite."""

import numpy as np

from adaptwalk.arguments import Floats
from adaptwalk.model import Model
from adaptwalk.solver.chain import Chain
from adaptwalk.solver.mesh import GRADING


def margin(model: Model, exact: bool, J: int, moment: int = 1) -> float:
    """For a walk from zero, a - moment b, where P(x_J - x_0 < ε) ~ ε ** a and f ~ (x - x_0) ** b.

    That moment of 1 / f_J is finite only if this is positive.
    """
    at_the_end = model.distribution.support[0] == 0
    onset, rivals = (model.distribution._onset, model.L - 1) if at_the_end else (1, 0)
    if model.start_rank:
        return model.L + 2 - model.start_rank + J - moment * onset
    # A short step is rare because its weight is small, unless every rival is as poor.
    handicap = {"sswm": min(onset, rivals) if exact else onset, "greedy": rivals}
    return J * (1 + handicap.get(model.rule, 0)) - moment * onset


def step_means(chain: Chain, exact: bool) -> tuple[Floats, Floats]:
    """`mean_fitness` and `mean_selection`."""
    model, order = chain.model, chain.mesh.order
    p = model.distribution
    # Eq. 7 favours a mutant in proportion to its gain however large that is.
    heavy = p.tail_index >= (0.5 if not exact and model.rule == "sswm" else 1)
    from_zero = model._lowest_fitness == 0
    fitness, selection = np.full((2, chain.reached.size), np.nan)
    kernel, mass = chain.before(1)
    fitness[0] = np.sum(mass * kernel.f, where=mass > 0)
    if model.start_rank and p.tail_index >= model.start_rank:
        fitness[0] = np.inf
    for J in range(1, chain.reached.size):
        kernel, mass = chain.before(J)
        total = np.sum(mass * (kernel.f * kernel.go + kernel.mean_gain), where=mass != 0)
        fitness[J] = np.inf if heavy or not np.isfinite(total) else total / (mass @ kernel.go)
        if chain.first.f.min() < 0 or kernel.f.max() <= 0:
            continue  # s is undefined
        spare = margin(model, exact, J - 1) if from_zero else np.inf
        terms = np.where(kernel.f > 0, mass * kernel.mean_gain / kernel.f, 0)
        if heavy or spare <= 0 or not np.isfinite(terms).all():
            selection[J] = np.inf
            continue
        if from_zero and not model.start_rank:
            # Towards f = 0 the graded panels' sums form a geometric series: finish it.
            terms[:order] = terms[order : 2 * order] / np.expm1(spare * np.log(GRADING))
        selection[J] = terms.sum() / (mass @ kernel.go)
    if model.start_rank and p.support[0] == -np.inf:  # a heavy lower tail has a negative onset
        steps = np.arange(fitness.size if model.rule != "greedy" else 1)
        sunk = steps[model.L + 2 - model.start_rank + steps <= -p._onset]
        fitness[sunk] -= np.inf
    return np.minimum(fitness, p.support[1]), selection
