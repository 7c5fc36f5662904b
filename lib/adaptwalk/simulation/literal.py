"""Appendix B to the letter: draw every mutant, weigh the fitter ones and choose.

This is the reference for the fast kernels. A fitness is held as its hazard, an Exp(1)
variate, so that values which would round to 1 or overflow stay distinct.
"""

import math

import numpy as np
from numpy.random import Generator

from adaptwalk import rules
from adaptwalk.arguments import Floats
from adaptwalk.distributions import laws
from adaptwalk.simulation.plan import Plan, log_total, log_weight, move
from adaptwalk.simulation.tally import Tally, record
from adaptwalk.support.compiling import compiled, inlined


@inlined
def draw(rng: Generator, hazards: Floats) -> None:
    for i in range(hazards.size):
        hazards[i] = rng.standard_exponential()


@inlined
def choose(rng: Generator, plan: Plan, x: Floats, f: float, mutants: Floats) -> tuple[int, int]:
    """The block and site of the next step, among mutants[block, site], or (-1, -1).

    Each fitter mutant in turn replaces the choice so far with probability weight / total
    so far, which leaves every one chosen in proportion to its weight, as in Eq. 4.
    """
    chosen, top, total = (-1, -1), -np.inf, 0.0  # the total is in units of exp(top)
    for b in range(plan.blocks):
        log_f = log_total(plan, x[b], f)
        for site in range(plan.n):
            if mutants[b, site] > x[b]:
                log_w = log_weight(plan, x[b], mutants[b, site] - x[b], log_f)
                best = log_w > top
                if best:
                    total, top = total * math.exp(top - log_w), log_w
                w = 1.0 if best else math.exp(log_w - top)
                total += w
                if best if plan.rule == rules.GREEDY else rng.random() * total < w:
                    chosen = b, site
    return chosen


@compiled
def literal(rng: Generator, plan: Plan, walks: int, tally: Tally) -> None:
    x, mutants = np.empty(plan.blocks), np.empty((plan.blocks, plan.n))
    cubes = np.empty((plan.blocks, 2**plan.n if plan.hypercube else 0))
    genotype = np.zeros(plan.blocks, np.int64)
    for walk in range(walks):
        if tally.stop[0]:
            return
        x[:], f, genotype[:] = plan.x0, plan.f0, 0
        for b in range(plan.blocks):
            draw(rng, mutants[b])
        if plan.rank:  # of L + 1 sequences, the one of that rank is the wild type
            x[0] = rng.standard_exponential()
            family = np.append(mutants[0], x[0])
            wild = np.argsort(family)[-plan.rank]
            if wild < plan.n:
                x[0], mutants[0, wild] = family[wild], x[0]
            f = laws.fitness(plan.law, x[0])
        if plan.hypercube:  # the rest of each block's landscape
            for b in range(plan.blocks):
                draw(rng, cubes[b])
                cubes[b, 0] = x[b]
                for site in range(plan.n):
                    cubes[b, 1 << site] = mutants[b, site]
        J, gain, s, b = 0, np.nan, np.nan, 0
        while not tally.stop[0]:
            record(tally, walk, J, (f, gain, s), b)
            b, site = choose(rng, plan, x, f, mutants)
            if b < 0:
                break
            f, gain, s = move(plan, x[b], mutants[b, site], f)
            x[b], J = mutants[b, site], J + 1
            if plan.hypercube:
                genotype[b] ^= 1 << site
                for site in range(plan.n):
                    mutants[b, site] = cubes[b, genotype[b] ^ (1 << site)]
            elif not plan.fixed:
                draw(rng, mutants[b])
