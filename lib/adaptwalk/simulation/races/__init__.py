"""One step of a walk, at a cost that does not grow with the number of mutants.

Choosing in proportion to weight is a race: mutant i fires at time Exp(1) / w_i, and the
first to fire wins. These races draw only the mutants that try to fire early.
`docs/sampling.md` shows why they are exact.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from adaptwalk import rules
from adaptwalk.distributions import laws
from adaptwalk.distributions.hazard import HazardScale
from adaptwalk.simulation.plan import Plan
from adaptwalk.simulation.races.exponential import ExponentialRace
from adaptwalk.simulation.races.pareto import HEAVY, ParetoRace
from adaptwalk.simulation.races.staircase import StaircaseRace, staircase_race
from adaptwalk.simulation.races.stairs import tabulate
from adaptwalk.simulation.races.unweighted import UnweightedRace

Race = UnweightedRace | ExponentialRace | ParetoRace | StaircaseRace


def race_maker(scale: HazardScale, plan: Plan) -> Callable[[], Race]:
    """A maker of the quickest race for this plan. Each chunk needs its own, for scratch space."""
    law = plan.law
    if plan.rule in (rules.RANDOM, rules.GREEDY):
        return partial(UnweightedRace, plan.rule == rules.GREEDY)
    if plan.rule == rules.SSWM and isinstance(law, laws.Linear):
        return ExponentialRace
    if plan.rule == rules.SSWM and isinstance(law, laws.Pareto) and law.shape < HEAVY:
        return partial(_pareto, law.shape)
    return partial(staircase_race, tabulate(scale, plan))


def _pareto(kappa: float) -> Race:
    return ParetoRace(1 / (1 - kappa), np.zeros(1))
