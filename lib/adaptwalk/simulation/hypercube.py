"""Walks on a hypercube of which only the genotypes that a walk sees are ever drawn.

A neighbour of the current genotype has been seen before in just two cases. It is an
earlier genotype of the walk, one mutation away. Or an earlier genotype differs from the
current one at two sites a and b, and then our mutant at a is its mutant at b.
"""

import numpy as np
from numpy.random import Generator

from adaptwalk.arguments import Floats, Integers
from adaptwalk.simulation.literal import choose, draw
from adaptwalk.simulation.plan import Plan, move, start
from adaptwalk.simulation.tally import Tally, record
from adaptwalk.support.compiling import compiled, inlined

LONGEST = 128  # steps in one block; at L = 10⁴ even a random walk averages 10


@inlined
def _recall(mutants: Floats, seen: Floats, flipped: Integers, steps: int, apart: Integers) -> None:
    """Overwrite the mutants that a block has met in its first `steps` steps."""
    distance = 0  # apart[:distance] are the sites at which step j differs from now
    for j in range(steps - 1, -1, -1):
        i = 0
        while i < distance and apart[i] != flipped[j]:
            i += 1
        if i < distance:
            distance -= 1
            apart[i] = apart[distance]
        else:
            apart[distance] = flipped[j]
            distance += 1
        if distance == 1:
            mutants[apart[0]] = 0.0  # an ancestor, and so less fit
        elif distance == 2:
            mutants[apart[0]], mutants[apart[1]] = seen[j, apart[1]], seen[j, apart[0]]


@compiled
def revealed_hypercube(rng: Generator, plan: Plan, walks: int, tally: Tally) -> None:
    x, mutants = np.empty(plan.blocks), np.empty((plan.blocks, plan.n))
    seen = np.empty((plan.blocks, LONGEST, plan.n))  # the mutants before each step of a block
    flipped = np.empty((plan.blocks, LONGEST), np.int64)
    steps, apart = np.empty(plan.blocks, np.int64), np.empty(LONGEST, np.int64)
    for walk in range(walks):
        x0, f = start(rng, plan)
        for b in range(plan.blocks):
            x[b], steps[b] = x0, 0
            draw(rng, mutants[b])
        if plan.rank:
            for site in range(plan.n):
                mutants[0, site] = x0 + mutants[0, site] if site < plan.rank - 1 else 0.0
        J, gain, s, b = 0, np.nan, np.nan, 0
        while not tally.stop[0]:
            record(tally, walk, J, (f, gain, s), b)
            b, site = choose(rng, plan, x, f, mutants)
            if b < 0:
                break
            if steps[b] == LONGEST:
                raise RuntimeError("a walk took more steps than there is room for")
            f, gain, s = move(plan, x[b], mutants[b, site], f)
            x[b], J = mutants[b, site], J + 1
            flipped[b, steps[b]] = site
            for site in range(plan.n):
                seen[b, steps[b], site] = mutants[b, site]
            steps[b] += 1
            draw(rng, mutants[b])
            _recall(mutants[b], seen[b], flipped[b], steps[b], apart)
