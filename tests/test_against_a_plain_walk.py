"""Both routes against a walk that shares no code with them, over random combinations of options."""

import functools

import numpy as np
import pytest
from scipy import stats

import adaptwalk as aw
import plain_walk
from helpers import ALARM, counts, same_distribution

WALKS, Z = 30_000, 5.5
# Ours, and a way to draw from the same p(f). Each has a fourth moment.
FAMILIES = {
    "exponential": (aw.Exponential(), lambda rng, shape: rng.exponential(size=shape)),
    "uniform": (aw.Uniform(), lambda rng, shape: rng.random(shape)),
    "bounded": (aw.Bounded(3), lambda rng, shape: rng.beta(1, 3, shape)),
    "algebraic": (aw.Algebraic(12), lambda rng, shape: rng.pareto(11, shape)),
    "narrow": (aw.StretchedExponential(2.5), lambda rng, shape: rng.weibull(2.5, shape)),
    "broad": (aw.StretchedExponential(0.7), lambda rng, shape: rng.weibull(0.7, shape)),
    "gamma": (stats.gamma(2), lambda rng, shape: rng.gamma(2, size=shape)),
}


def random_case(seed):
    rng = np.random.default_rng(seed)
    neighbours = str(rng.choice(["fresh", "fixed", "hypercube"], p=[0.6, 0.2, 0.2]))
    blocks = int(rng.choice([1, 1, 1, 2, 3]))
    L = blocks * int(rng.integers(3, 6 if neighbours == "hypercube" else 25))
    starts = [{}, {"start_fitness": 0.2}, {"start_rank": int(rng.integers(3, L + 2))}]
    return str(rng.choice(list(FAMILIES))), {
        "L": L,
        "rule": str(rng.choice(["sswm", "sswm", "random", "greedy", "kimura"])),
        "neighbours": neighbours,
        "blocks": blocks,
        **starts[rng.integers(3 if blocks == 1 else 2)],
    }


CASES = {seed: random_case(seed) for seed in range(60)}


def test_the_cases_hold_every_option():
    seen = {item for family, options in CASES.values() for item in (family, *options.items())}
    assert seen >= {*FAMILIES, ("start_fitness", 0.2), ("blocks", 3)}
    assert seen >= {("rule", rule) for rule in ("sswm", "random", "greedy", "kimura")}
    assert seen >= {("neighbours", kind) for kind in ("fresh", "fixed", "hypercube")}


def plain(seed):
    """The model, and each quantity of its plain walks by [walk, J]."""
    (family, options), rng = CASES[seed], np.random.default_rng(1000 + seed)
    p, draw = FAMILIES[family]
    f = plain_walk.walk(functools.partial(draw, rng), walks=WALKS, rng=rng, **options)
    before = np.column_stack([np.full(WALKS, np.nan), f[:, :-1]])
    with np.errstate(divide="ignore"):
        values = {"fitness": f, "gain": f - before, "selection": f / before - 1}
    return aw.Model(p, **options), values


def samples(model, values):
    """(name, J, values) for the steps that many walks took, where a mean is near normal."""
    for name, table in values.items():
        if name != "selection" or model.start_fitness:  # 1 / f is wild for a start near zero
            for J, column in enumerate(table.T):
                if (taken := column[~np.isnan(column)]).size > 3000 and taken.std() > 1e-12:
                    yield name, J, taken


def histograms(values):
    """(name, J, edges, counts) for two steps."""
    for name, J in ("fitness", 1), ("fitness", 2), ("selection", 2):
        column = values[name][:, J] if J < values[name].shape[1] else np.array([])
        if (taken := column[~np.isnan(column)]).size > 3000:
            edges = np.quantile(taken[:500], np.linspace(0, 1, 9))
            yield name, J, edges, np.histogram(taken[500:], edges)[0]


def length_counts(values):
    return np.bincount(np.sum(~np.isnan(values["fitness"]), axis=1) - 1)


def check_simulation(model, values, method):
    result = aw.simulate(model, walks=WALKS, seed=1, method=method)
    lengths = length_counts(values)
    if np.count_nonzero(lengths) == 1:  # greedy, with fixed neighbours
        assert counts(result).tolist() == lengths.tolist()
    else:
        assert same_distribution(lengths, counts(result)) > ALARM
    for name, J, taken in samples(model, values):
        mean, error = getattr(result, f"mean_{name}")[J], getattr(result, f"mean_{name}_error")[J]
        assert abs(mean - taken.mean()) < Z * np.hypot(error, stats.sem(taken)), (name, J)
        squares = (taken - taken.mean()) ** 2
        variance = error**2 * result.reached[J]
        assert abs(variance - squares.mean()) < Z * 2**0.5 * stats.sem(squares), (name, J)
    for name, J, edges, seen in histograms(values):
        n = WALKS if name == "fitness" else result.reached[J]
        share = getattr(result, f"{name}_density")(J, edges) * np.diff(edges)
        error = getattr(result, f"{name}_density_error")(J, edges) * np.diff(edges)
        assert same_distribution(seen, n * share) > ALARM, (name, J)
        assert error == pytest.approx(np.sqrt(share * (1 - share) / n), rel=1e-3)


def check_solution(model, values):
    exact = aw.solve(model)
    assert same_distribution(length_counts(values), 1e12 * exact.length_pmf) > ALARM
    if model.blocks > 1:
        return
    for name, J, taken in samples(model, values):
        assert abs(getattr(exact, f"mean_{name}")[J] - taken.mean()) < Z * stats.sem(taken)
    for name, J, edges, seen in histograms(values):
        share = getattr(exact, f"{name}_density")(J, edges) * np.diff(edges)
        assert same_distribution(seen, 1e12 * share) > ALARM, (name, J)


@pytest.mark.parametrize("seed", CASES, ids=lambda seed: str(CASES[seed]))
def test_every_route_matches_the_plain_walk(seed):
    model, values = plain(seed)
    assert list(samples(model, values)) and list(histograms(values))
    for method in "fast", "literal":
        check_simulation(model, values, method)
    if model.neighbours == "fresh" and not (model.rule == "kimura" and model.blocks > 1):
        check_solution(model, values)
