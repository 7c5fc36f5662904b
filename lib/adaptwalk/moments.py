"""Which moments of a step's fitness, gain and selection coefficient are finite.

Neither a grid nor a sample can show that, so it is decided from the powers with which the
tails fall. Each `margin` is the power by which an integral converges: it does if that is
positive. `moment` is 1 for the mean and 2 for the variance, and `exact` is false for Eq. 7.
"""

import math

from adaptwalk.distributions import hazard_scale
from adaptwalk.model import Model, lowest_fitness

QUANTITIES = ("fitness", "gain", "selection")
UPPER_TAIL = "the upper tail of p(f) is too heavy"
LOWER_TAIL = "the lower tail of p(f) is too heavy"
NEAR_ZERO = "the previous fitness is too often near zero"


def why_infinite(model: Model, quantity: str, J: int, moment: int, exact: bool = True) -> str:
    """The reason that this moment of one of the QUANTITIES is infinite at step J, or ""."""
    if upper_margin(model, quantity, J, moment, exact) <= 0:
        return UPPER_TAIL
    if quantity == "selection":
        return NEAR_ZERO if zero_margin(model, J - 1, moment, exact) <= 0 else ""
    lowest_step = J - 1 if quantity == "gain" else J
    return LOWER_TAIL if lower_margin(model, lowest_step, moment, exact) <= 0 else ""


def upper_margin(model: Model, quantity: str, J: int, moment: int, exact: bool = True) -> float:
    """r - moment κ, where the hazard at step J has the tail exp(-r x), and f ~ exp(κ x)."""
    kappa, rate = model.distribution.tail_index, 1.0
    if kappa <= 0 or (J == 0 and not model.start_rank):
        return math.inf
    if J == 0 and model.start_rank:
        rate = model.start_rank
    elif not exact and model.rule == "sswm":
        rate = 1 - kappa  # Eq. 7 favours a mutant in proportion to its gain, however large
    elif model.neighbours == "fixed" and (model.blocks == 1 or quantity != "fitness"):
        # An outstanding mutant was there all along, and each earlier step passed it over.
        # Its rivals' own tail limits how rare that is, but in s their size cancels.
        passing_over = kappa if quantity == "selection" else min(kappa, 1)
        rate += (J - 1) * {"sswm": passing_over, "greedy": 1}.get(model.rule, 0)
    return rate - moment * kappa


def lower_margin(model: Model, J: int, moment: int, exact: bool = True) -> float:
    """For the lower tail of f_J, which only a ranked start can reach."""
    if lowest_fitness(model) > -math.inf:
        return math.inf
    onset = hazard_scale(model.distribution).onset
    # From far below, every fitter mutant has about the same gain.
    losing = math.inf if model.rule == "greedy" else 0
    return _power_of_staying_low(model, J, losing, not exact) + moment * onset


def zero_margin(model: Model, J: int, moment: int, exact: bool = True) -> float:
    """For 1 / f_J."""
    lowest = lowest_fitness(model)
    if lowest != 0:
        return math.copysign(math.inf, lowest)
    if model.distribution.support[0] < 0:  # a lone fitter mutant, however poor, is then not rare
        return J * (2 if model.rule == "sswm" and not exact else 1) - moment
    onset = hazard_scale(model.distribution).onset
    losing = {"sswm": onset, "greedy": math.inf}.get(model.rule, 0)
    # If the mutants are kept and all are poor, the next gain is poor too. So only upsets count.
    only_upsets = not exact or model.neighbours == "fixed"
    return _power_of_staying_low(model, J, losing, only_upsets) - moment * onset


def _power_of_staying_low(model: Model, J: int, losing: float, only_upsets: bool) -> float:
    """The power a in P(x_J < ε) ~ ε ** a.

    A step stays below ε in one of two ways. One mutant lies there, with chance ε, and beats its
    ordinary rivals, with chance ε ** losing. Or all the mutants lie there, each with chance ε.
    """
    L, rank, n = model.L, model.start_rank, model.L // model.blocks
    start, first_mutants = (L + 2 - rank, rank - 1) if rank else (0, L)
    upset = 1 + losing
    if J == 0:
        return start
    if only_upsets:
        return start + J * upset
    if model.neighbours == "fresh" and model.blocks == 1:
        return start + min(upset, first_mutants) + (J - 1) * min(upset, L)
    # Mutants that are kept need to be poor only once. A hypercube shows about n - 2 new ones.
    new_mutants = {"fresh": n, "hypercube": max(n - 2, 0), "fixed": 0}[model.neighbours]
    return start + min(J * upset, first_mutants + (J - 1) * new_mutants)
