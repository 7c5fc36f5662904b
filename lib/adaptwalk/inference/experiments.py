"""Simulated replicate lines, for planning an experiment and for checking a fit."""

from functools import cache

import numpy as np

from adaptwalk import arguments
from adaptwalk.arguments import Floats
from adaptwalk.inference.measurements import standard_error
from adaptwalk.support import limits

History = tuple[int, ...]  # which mutant a block took at each of its steps


def simulate_lines(
    kappa: float,
    beneficial: float,
    lines: int,
    *,
    seed: int,
    scale: float = 1.0,
    error: float | None = None,
    rule: str = "sswm",
    blocks: int = 1,
) -> list[Floats]:
    """Replicate lines that climb one random landscape, each from fitness 0 to a peak.

    kappa, scale: the generalized Pareto law of the ancestor's fitter mutants.
    beneficial: their mean number. The number is Poisson, but at least 1.
    error: normal noise of this size is added once to each genotype but the ancestor.
    rule: "sswm" (Eq. 4), which `fit_lines` assumes, or "greedy".
    blocks: the fitness is a sum over this many independent blocks, which share the mutants.

    Returns an array of fitnesses for each line.

    >>> [float(line[0]) for line in simulate_lines(0, 50, 3, seed=1)]
    [0.0, 0.0, 0.0]
    """
    kappa, scale = arguments.number("kappa", kappa), arguments.number("scale", scale, above=0)
    if not 0.01 <= arguments.number("beneficial", beneficial) <= limits.BENEFICIAL:
        raise ValueError(f"beneficial must be from 0.01 to {limits.BENEFICIAL:,}, not {beneficial}")
    lines = arguments.count("lines", lines, 1, limits.LINES)
    blocks, error = arguments.count("blocks", blocks, 1, limits.BLOCKS), standard_error(error)
    greedy = arguments.choice("rule", rule, ("sswm", "greedy")) == "greedy"
    rng = np.random.default_rng(arguments.count("seed", seed, 0))

    @cache
    def mutants(block: int, history: History) -> tuple[Floats, Floats]:
        """The hazards and the gains of the fitter mutants of a block that has come this way."""
        x = mutants(block, history[:-1])[0][history[-1]] if history else 0.0
        y = rng.standard_exponential(rng.poisson(beneficial / blocks * np.exp(-x)))
        return x + y, scale * np.exp(kappa * x) * (np.expm1(kappa * y) / kappa if kappa else y)

    @cache
    def noise(genotype: tuple[History, ...]) -> float:
        return error * rng.standard_normal()

    def walk() -> Floats:
        genotype, f, seen = [History()] * blocks, 0.0, [0.0]
        while True:
            by_block = [mutants(block, history)[1] for block, history in enumerate(genotype)]
            if not (gains := np.concatenate(by_block)).size:
                return np.array(seen)
            chosen = gains.argmax() if greedy else rng.choice(gains.size, p=gains / gains.sum())
            starts = np.cumsum([0, *map(len, by_block)])
            block = int(np.searchsorted(starts, chosen, side="right")) - 1
            genotype[block] += (int(chosen - starts[block]),)
            f += gains[chosen]
            seen.append(f + noise(tuple(genotype)))

    while not any(mutants(block, ())[0].size for block in range(blocks)):
        mutants.cache_clear()
    return [walk() for _ in range(lines)]
