"""Tables of SciPy distributions, against the families and a walk on raw fitnesses."""

import numpy as np
import pytest
from scipy import stats

import adaptwalk as aw
from helpers import ALARM, counts, same_distribution


@pytest.mark.parametrize(
    ("frozen", "family"),
    [
        (stats.expon(loc=3, scale=0.1), aw.Exponential()),
        (stats.uniform(), aw.Uniform()),
        (stats.weibull_min(2), aw.StretchedExponential(2)),
        (stats.pareto(0.5), aw.Algebraic(1.5)),
        (stats.beta(1, 0.25), aw.Bounded(0.25)),
    ],
)
def test_a_table_matches_its_family_within_the_stated_error(frozen, family):
    table, exact = (aw.solve(aw.Model(p, 10**4)) for p in (frozen, family))
    assert abs(table.mean_length - exact.mean_length) < table.error < 1e-6
    assert table.model.distribution.tail_index == pytest.approx(family.tail_index, abs=0.005)


@pytest.mark.parametrize(
    ("frozen", "start"),
    [
        (stats.norm(), -1),
        (stats.norm(1, 0.01), 0),
        (stats.weibull_min(1000), 0.4),
        (stats.cauchy(), -30),
        (stats.lognorm(1), 0),
        (stats.triang(0.3), 0.1),
    ],
)
def test_a_table_matches_a_walk_on_raw_fitnesses(frozen, start):
    rng, f, reached = np.random.default_rng(1), np.full(40_000, float(start)), []
    while f.size:
        reached.append(f.size)
        gains = np.maximum(frozen.rvs(size=(f.size, 20), random_state=rng) - f[:, None], 0)
        f, gains = f[gains.any(axis=1)], gains[gains.any(axis=1)]
        chosen = np.argmax(gains / rng.standard_exponential(gains.shape), axis=1)
        f = f + gains[np.arange(f.size), chosen]
    result = aw.simulate(aw.Model(frozen, 20, start_fitness=start), walks=10**5, seed=1)
    assert same_distribution(-np.diff(reached, append=0), counts(result)) > ALARM


def test_a_distribution_with_only_a_cdf_is_continued_past_its_digits():
    class Plain(stats.rv_continuous):
        def _cdf(self, f):
            return 1 - np.exp(-f)

        def _pdf(self, f):
            return np.exp(-f)

    assert aw.solve(aw.Model(Plain(a=0)(), 1000)).mean_length == pytest.approx(4.664743, abs=1e-6)


def test_a_kink_in_the_density_is_reported():
    with pytest.warns(aw.AccuracyWarning):
        aw.solve(aw.Model(stats.triang(0.3), 10))


def test_selection_is_undefined_from_below_zero():
    model = aw.Model(stats.norm(), 10, start_fitness=-1)
    for result in aw.solve(model), aw.simulate(model, walks=1000, seed=1):
        assert np.isnan(result.mean_selection[:3]).all()
        assert result.mean_fitness[0] == -1


def test_what_cannot_work_says_why():
    with pytest.raises(ValueError, match="unbounded below.*start_fitness or start_rank"):
        aw.Model(stats.norm(), 10)
    with pytest.raises(ValueError, match="below zero"):
        aw.Model(stats.norm(), 10, rule="kimura", start_rank=2)
    with pytest.raises(ValueError, match="valid value for each parameter"):
        aw.Model(stats.gamma(-1), 10)
    for wrong in stats.poisson(3), stats.norm, aw.Exponential:
        with pytest.raises(TypeError, match="frozen continuous"):
            aw.Model(wrong, 10)


def test_a_heavy_lower_tail_gives_an_infinite_mean_start():
    worst, second = (aw.solve(aw.Model(stats.cauchy(), 3, start_rank=i)) for i in (4, 3))
    assert worst.mean_fitness[0] == -np.inf < second.mean_fitness[0]


@pytest.mark.skipif(not hasattr(stats, "make_distribution"), reason="needs SciPy 1.15")
def test_scipys_newer_distributions_match_the_frozen_ones():
    for new, frozen in [
        (stats.Normal(), stats.norm()),
        (2 * stats.Normal(mu=1, sigma=0.5), stats.norm(2, 1)),
        (stats.make_distribution(stats.gamma)(a=2), stats.gamma(2)),
        (stats.Uniform(a=0, b=3), stats.uniform(0, 3)),
    ]:
        ours, theirs = (aw.solve(aw.Model(p, 100, start_fitness=0.5)) for p in (new, frozen))
        assert ours.mean_length == pytest.approx(theirs.mean_length, abs=1e-6)
        assert ours.mean_fitness[:5] == pytest.approx(theirs.mean_fitness[:5], rel=1e-6)
    assert "Uniform(a=0.0, b=3.0)" in repr(aw.simulate(ours.model, walks=10, seed=1))
    for wrong in (
        stats.Normal,
        *([stats.Binomial(n=3, p=0.5)] if hasattr(stats, "Binomial") else []),
    ):
        with pytest.raises(TypeError, match="continuous"):
            aw.Model(wrong, 10, start_fitness=0)
    with pytest.raises(ValueError, match="one valid value"):
        aw.Model(stats.Normal(mu=[0, 1], sigma=1), 10, start_fitness=0)


@pytest.mark.parametrize(("p", "start"), [(stats.weibull_min(1000), 0.4), (stats.cauchy(), -1e20)])
def test_a_start_far_down_a_table_leaves_no_trace_in_the_fitness(p, start):
    model = aw.Model(p, 5, start_fitness=start, rule="random")
    first = [path[1] for path in aw.simulate(model, walks=2000, seed=1).trajectories(2000)]
    assert stats.kstest(first, p.cdf).pvalue > ALARM
