"""Explicit landscapes beside gpvolve-v2 and GraphFLA. It runs in their environment."""

import sys
from collections.abc import Mapping
from functools import partial

import numpy as np
from measuring import best_times, peak_megabytes, report

import adaptwalk as aw


def table(L: int) -> dict[str, float]:
    """A house-of-cards landscape whose all-zero genotype is the least fit."""
    f = 1 + np.random.default_rng(1).standard_exponential(2**L)
    f[0] = 1
    return {f"{i:0{L}b}": value for i, value in enumerate(f.tolist())}


def build_and_solve(values: dict[str, float]) -> dict[str, float]:
    return aw.Landscape(values).solve(next(iter(values))).endpoints


def against_gpvolve() -> None:
    from gpgraph import GenotypePhenotypeGraph
    from gpmap import GenotypePhenotypeMap
    from gpvolve import build_transition_matrix
    from gpvolve.fixation.protocol import register_fixation_model
    from gpvolve.markov.absorbing import absorption_probabilities

    def kimura(f: np.ndarray, next_f: np.ndarray, /, **_: object) -> np.ndarray:
        return -np.expm1(-2 * np.maximum(next_f - f, 0) / f)

    register_fixation_model(name="ours", bounded_unit_interval=True, required_params=frozenset())(
        kimura
    )
    values = table(12)
    names = list(values)
    graph = GenotypePhenotypeGraph.from_gpm(
        GenotypePhenotypeMap(names[0], names, [*values.values()])
    )
    matrix = build_transition_matrix(graph, fitness_column="phenotypes", fixation="ours")
    landscape, answers = aw.Landscape(values), []

    def every_start_and_peak() -> dict[str, Mapping[str, float]]:
        walks = landscape.solve_all("kimura")
        return {peak: walks.reaching(peak) for peak in walks.basins}

    (theirs,) = best_times(lambda: answers.append(absorption_probabilities(matrix)), rounds=2)
    (ours,) = best_times(every_start_and_peak, rounds=20)
    (chances, starts, peaks), found = answers[0], every_start_and_peak()
    assert {names[i] for i in peaks} == found.keys()
    by_us = np.transpose([list(found[names[i]].values()) for i in peaks])
    np.testing.assert_allclose(by_us[starts], chances, atol=1e-9)
    report("Every start and peak at 12 loci, speed over gpvolve-v2", theirs / ours, least=2500)


def against_graphfla() -> None:
    from graphfla.algorithms import HillClimb, SearchCache
    from graphfla.landscape import BooleanLandscape

    def build(values: dict[str, float]) -> BooleanLandscape:
        return BooleanLandscape().build_from_data([*values], [*values.values()], verbose=False)

    values = table(14)
    cache = SearchCache(build(values).graph)
    climb, start = (
        HillClimb(cache, strategy="first-improvement", seed=1),
        int(cache.fitness.argmin()),
    )
    sample = partial(aw.Landscape(values).simulate, "0" * 14, "random", walks=10**6, seed=1)
    theirs, ours = best_times(
        lambda: [climb.run(start) for _ in range(10**4)], partial(sample, workers=1, progress=False)
    )
    report(
        "Random walks at 14 loci, one thread, speed over GraphFLA", 100 * theirs / ours, least=20
    )

    small, large = table(17), table(20)
    theirs, ours, eighth = best_times(
        partial(build, large),
        partial(build_and_solve, large),
        partial(build_and_solve, small),
        rounds=2,
    )
    report("20 loci built and solved, speed over GraphFLA's build", theirs / ours, least=3)
    edges = 20 * 2**20 / (17 * 2**17)
    report("Time per edge, 20 loci over 17", ours / eighth / edges)
    idle, at_17, at_20 = (peak_megabytes([sys.executable, __file__, L]) for L in ("2", "17", "20"))
    report("Memory per edge, 20 loci over 17", (at_20 - idle) / (at_17 - idle) / edges)
    report("Memory at 20 loci, with the input, MB", at_20, most=1000)


if __name__ == "__main__":
    if sys.argv[1:]:
        build_and_solve(table(int(sys.argv[1])))
    else:
        against_gpvolve()
        against_graphfla()
