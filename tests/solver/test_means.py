"""Every mean that `solve` returns is right to 1e-4, or warns."""

import math

import numpy as np
import pytest
from scipy import integrate, special, stats

import adaptwalk as aw
from reference import EXP, UNI


def close(value):
    return pytest.approx(value, rel=1e-4)


@pytest.mark.parametrize(
    ("model", "name", "J", "right", "within"),
    [
        (aw.Model(aw.Algebraic(2.05), 100, start_rank=1), "fitness", 0, 1658.77, 0.005),
        (aw.Model(aw.Algebraic(2.01), 100, start_rank=1), "fitness", 0, 9690, 0.5),
        (aw.Model(aw.StretchedExponential(1.05), 1, start_rank=2), "selection", 1, 38.75, 0.005),
        (aw.Model(stats.t(1.1), 1, start_rank=2), "fitness", 0, -6.722, 0.0005),
        (
            aw.Model(aw.StretchedExponential(0.5), 20, rule="greedy", start_rank=21),
            *("selection", 2, 1.56, 3 * 0.02),
        ),
    ],
    ids=str,
)
def test_means_with_a_ranked_start_match_the_reference(model, name, J, right, within):
    assert getattr(aw.solve(model), f"mean_{name}")[J] == pytest.approx(right, abs=within)


def test_the_gain_is_not_the_difference_of_mean_fitnesses():
    exact = aw.solve(aw.Model(EXP, 100))
    assert exact.mean_gain[1:6] == pytest.approx([1.979, 1.812, 1.567, 1.379, 1.255], abs=0.006)
    assert np.diff(exact.mean_fitness)[4] == pytest.approx(0.412, abs=0.006)
    assert np.isnan(exact.mean_gain[0])


def pareto_order_statistic(kappa, rank, among):
    """The mean of u ** -kappa, where u ~ Beta(rank, among + 1 - rank)."""
    return special.poch(rank, -kappa) / special.poch(among + 1, -kappa)


@pytest.mark.parametrize(
    ("kappa", "L", "rank"),
    [(0.999, 5, 1), (0.9, 10**12, 1), (1.98, 10**6, 2), (20, 100, 21), (0.5, 10**9, 10**8)],
)
def test_the_start_fitness_of_a_power_law(kappa, L, rank):
    right = pareto_order_statistic(kappa, rank, L + 1)
    for p, shift in (aw.Algebraic(1 + 1 / kappa), 1), (stats.pareto(1 / kappa), 0):
        exact = aw.solve(aw.Model(p, L, start_rank=rank, rule="random"))
        assert exact.mean_fitness[0] == close(right - shift)


class MirroredPareto(stats.rv_continuous):
    """f = -q ** -kappa: a heavy lower tail."""

    def _cdf(self, f, kappa):
        return (-f) ** (-1 / kappa)

    def _pdf(self, f, kappa):
        return (-f) ** (-1 / kappa - 1) / kappa

    def _ppf(self, q, kappa):
        return -(q**-kappa)


@pytest.mark.parametrize("kappa", [0.5, 0.98, 0.998, 1.5, 1.95])
def test_a_heavy_lower_tail(kappa):
    # With one mutant, a walk that takes step J from rank 2 has met J + 1 values in rising order.
    exact = aw.solve(aw.Model(MirroredPareto(b=-1)(kappa), 1, start_rank=2))

    def kth_lowest(k, among):
        return -pareto_order_statistic(kappa, k, among) if k > kappa else -np.inf

    assert exact.mean_fitness[0] == close(kth_lowest(1, 2))
    for J in 1, 2, 3:
        assert exact.mean_fitness[J] == close(kth_lowest(J + 1, J + 1))
        assert exact.mean_gain[J] == close(kth_lowest(J + 1, J + 1) - kth_lowest(J, J + 1))


@pytest.mark.parametrize("gamma", [0.02, 0.04])
def test_a_stretched_tail_whose_mean_lies_far_out(gamma):
    mean, p = math.gamma(1 + 1 / gamma), aw.StretchedExponential(gamma)
    lower_of_two = mean * 2 ** (-1 / gamma)
    exact = aw.solve(aw.Model(p, 1, start_rank=2))
    assert exact.mean_fitness[:2] == close([lower_of_two, 2 * mean - lower_of_two])
    assert exact.mean_gain[1] == close(2 * (mean - lower_of_two))
    # The best of three is three draws less the other two.
    best_of_three = mean * (3 - 3 * 2 ** (-1 / gamma) + 3 ** (-1 / gamma))
    assert exact.mean_fitness[2] == close(best_of_three)


@pytest.mark.parametrize(("b", "L", "rank"), [(1.9, 4, 4), (3, 9, 7), (10, 40, 20)])
def test_a_mean_of_s_that_comes_from_starts_near_zero(b, L, rank):
    # f = x ** b, and the random rule's first step adds an Exp(1) variate to x.
    def integrand(x):
        density = stats.beta(L + 2 - rank, rank).pdf(-math.expm1(-x)) * math.exp(-x)
        return density * (math.exp(x) * special.gammaincc(b + 1, x) * math.gamma(b + 1) / x**b - 1)

    model = aw.Model(aw.StretchedExponential(1 / b), L, start_rank=rank, rule="random")
    right = integrate.quad(integrand, 0, 1)[0] + integrate.quad(integrand, 1, 50)[0]
    assert aw.solve(model).mean_selection[1] == close(right)


def test_a_mean_that_cannot_be_resolved_warns():
    with pytest.warns(aw.AccuracyWarning, match="mean_selection may be off .* J = 2"):
        aw.solve(aw.Model(stats.lognorm(3), 1))
    with pytest.warns(aw.AccuracyWarning, match="mean_.* may be off"):  # it overflows
        aw.solve(aw.Model(aw.StretchedExponential(0.004), 1))


def test_a_tail_that_scipy_cannot_resolve_warns():
    class Rough(stats.rv_continuous):
        """Its survival function, as 1 - cdf, runs out of digits before the mean has settled."""

        def _cdf(self, f):
            return 1 - (1 + f) ** -1.05 * (0.5 + 0.5 * (1 + f) ** -0.1)

        def _pdf(self, f):
            return 0.5 * 1.05 * (1 + f) ** -2.05 + 0.5 * 1.15 * (1 + f) ** -2.15

    with pytest.warns(
        aw.AccuracyWarning,
    ) as caught:
        aw.solve(aw.Model(Rough(a=0)(), 1))
    assert str(caught[0].message).startswith("mean_fitness may be off")


def test_the_gain_keeps_its_digits_near_a_bound():
    assert aw.solve(aw.Model(UNI, 1e12)).mean_gain[1:6] == close(2 / 3.0 ** np.arange(1, 6))
