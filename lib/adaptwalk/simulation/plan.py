"""A `Model` as compiled code sees it, and the steps that all the kernels share."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from adaptwalk import rules
from adaptwalk.distributions import laws
from adaptwalk.distributions.hazard import HazardScale
from adaptwalk.distributions.laws import Law
from adaptwalk.model import Model, lowest_fitness
from adaptwalk.simulation.tally import Step
from adaptwalk.support.compiling import inlined


class Plan(NamedTuple):
    law: Law
    rule: int
    blocks: int
    n: int  # mutants of one block, L / B
    x0: float
    f0: float
    rank: int  # 0 if the walk starts at x0
    fixed: bool
    hypercube: bool
    upper: float


def plan_of(model: Model, scale: HazardScale, x0: float) -> Plan:
    return Plan(
        law=scale.law,
        rule=rules.RULES.index(model.rule),
        blocks=model.blocks,
        n=model.L // model.blocks,
        x0=x0,
        f0=lowest_fitness(model),
        rank=model.start_rank or 0,
        fixed=model.neighbours == "fixed",
        hypercube=model.neighbours == "hypercube",
        upper=scale.support[1],
    )


@inlined
def start(rng: Generator, plan: Plan) -> tuple[float, float]:
    """The wild type's hazard and fitness. With a rank, exp(-x) is a Beta order statistic."""
    if not plan.rank:
        return plan.x0, plan.f0
    above = rng.standard_gamma(float(plan.rank))
    x = math.log1p(rng.standard_gamma(float(plan.n + 2 - plan.rank)) / above)
    return x, laws.fitness(plan.law, x)


@inlined
def log_total(plan: Plan, x: float, f: float) -> float:
    """ln(B f): a block's gain over B f is the selection coefficient of the sequence."""
    return laws.log_fitness(plan.law, x, plan.blocks * f)


@inlined
def log_weight(plan: Plan, x: float, y: float, log_f: float) -> float:
    """ln of the weight of the mutant at x + y, in a block at x."""
    return rules.log_weight(plan.rule, laws.log_gain(plan.law, x, y), log_f)


@inlined
def advance(plan: Plan, x: float, y: float, gain: float, f: float) -> Step:
    """The sequence's step from f, when one block moves from x to x + y and so gains `gain`."""
    gain *= 1 / plan.blocks
    if f < 0 and plan.blocks == 1:  # from far down a lower tail, f + gain would cancel
        return laws.fitness(plan.law, x + y), gain, np.nan
    if f == np.inf:
        return f, gain, math.exp(laws.log_gain(plan.law, x, y) - log_total(plan, x, f))
    return min(f + gain, plan.upper), gain, gain / f if f > 0 else np.nan


@inlined
def move(plan: Plan, x: float, next_x: float, f: float) -> Step:
    """`advance`, for a kernel that has not yet worked out the gain."""
    return advance(plan, x, next_x - x, laws.gain(plan.law, x, next_x - x), f)
