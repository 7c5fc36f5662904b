"""The likelihoods, against reference values, SciPy, and a literal simulation of replicate lines."""

import numpy as np
import pytest
from scipy import integrate, stats

import adaptwalk as aw
from adaptwalk.inference import simulate_lines, tail, tree
from adaptwalk.inference.tree_likelihood import as_function_of_log_lambda
from helpers import ALARM

pytestmark = pytest.mark.filterwarnings("ignore:The answer presses")
LINES = [(1, 1.8, 2.5), (1, 1.8, 2.1, 2.7), (1, 1.3, 2.4), (1, 1.8, 2.5), (1, 2.2)]


@pytest.mark.parametrize(
    ("finished", "right"),
    [
        (True, [-11.952589, -15.014006, -20.680663, -16.280111]),
        (False, [-9.058250, -8.453970, -11.772084, -8.436958]),
    ],
)
def test_lines_match_the_reference(finished, right):
    fit = aw.fit_lines(LINES, finished=finished)
    points = [(0, 0.5, 10), (-0.5, 1.2, 10), (0.3, 0.4, 25), (-1.5, 2.7, 6)]
    assert [fit.log_likelihood(*point) for point in points] == pytest.approx(right, abs=3e-6)
    assert fit.log_likelihood(-1, 1.6, 10) == -np.inf


@pytest.mark.parametrize(("kappa", "scale"), [(0, 1), (0.7, 0.2), (-1.5, 4), (-1, 1)])
def test_effects_match_scipy(kappa, scale):
    values = np.array([0.5, 0.6, 0.9, 1.4, 2.0, 2.9])
    right = stats.genpareto(kappa, 0.5, scale).logpdf(values[1:]).sum()
    assert aw.fit_effects(values).log_likelihood(kappa, scale) == pytest.approx(right)


@pytest.mark.parametrize("kappa", [-1.5, -0.5, 0.5])
def test_noisy_effects_match_a_convolution(kappa):
    law, seen = stats.genpareto(kappa), np.array([0.02, 0.2, 0.4, 0.6, 0.7])
    true = law.ppf((np.arange(10**5) + 0.5) / 10**5)[:, None]
    density = (stats.norm.pdf(seen, true, 0.05) + stats.norm.pdf(seen, -true, 0.05)).mean(axis=0)
    fit = aw.fit_effects(seen, threshold=0, error=0.05)
    assert fit.log_likelihood(kappa, 1) == pytest.approx(np.log(density).sum(), abs=0.05)


def literal_lines(rng, kappa, beneficial, lines, L=2000):
    """Lines on raw fitnesses. Every genotype has L mutants, which all of its lines share."""
    known = {}

    def fitter(f):
        if f not in known:
            u = rng.random(L) * L / beneficial  # below 1 for the mutants that beat the ancestor
            mutants = (u[u < 1] ** -kappa - 1) / kappa
            known[f] = mutants[mutants > f]
        return known[f]

    walks = [[0.0] for _ in range(lines)]
    for walk in walks:
        while (mutants := fitter(walk[-1])).size:
            gains = np.cumsum(mutants - walk[-1])
            walk.append(mutants[np.searchsorted(gains, rng.random() * gains[-1])])
    return [np.array(walk) for walk in walks]


def log_likelihood(lines, finished, kappa, scale, beneficial):
    """Without the cost of a whole fit."""
    top = max(line[-1] for line in lines)
    grown, H = tree.grow(lines, finished).scaled(top), tail.reference_hazard(kappa, scale / top)
    of_lambda = as_function_of_log_lambda(grown, finished, 0.0, kappa, H, 1e4)
    return of_lambda(np.log(beneficial)) - grown.child.size * np.log(top)


@pytest.mark.parametrize("finished", [True, False])
@pytest.mark.parametrize("kappa", [-0.2, 0.3])
def test_the_score_of_literal_lines_has_mean_zero_and_the_right_variance(kappa, finished):
    # These two identities of Bartlett's hold only for the true likelihood.
    rng, truth, h = np.random.default_rng(1), np.array([kappa, 1, 12]), 1e-3
    experiments = [literal_lines(rng, kappa, 12, 4) for _ in range(1500)]
    last = None if finished else 2  # first steps only, so that where a line stops says nothing
    experiments = [[line[:last] for line in e] for e in experiments if e[0].size > 1]
    for nudge in h * np.eye(3):
        low, at, high = (
            np.array([log_likelihood(e, finished, *point) for e in experiments])
            for point in (truth - nudge, truth, truth + nudge)
        )
        score, curvature = (high - low) / (2 * h), (high - 2 * at + low) / h**2
        for zero in score, score**2 + curvature:
            assert abs(zero.mean()) < 5 * stats.sem(zero)


@pytest.mark.parametrize("kappa", [-1, 0.3])
def test_the_chance_of_parallel_first_steps_is_that_of_literal_lines(kappa):
    def density(w):
        return np.exp(log_likelihood([np.array([0, w])] * 2, False, kappa, 1, 4))

    chance = integrate.quad(density, 0, 1 if kappa < 0 else np.inf)[0]
    rng = np.random.default_rng(1)
    pairs = [
        pair for pair in (literal_lines(rng, kappa, 4, 2) for _ in range(6000)) if pair[0].size > 1
    ]
    assert stats.binomtest(sum(a[1] == b[1] for a, b in pairs), len(pairs), chance).pvalue > ALARM


@pytest.mark.parametrize("kappa", [-1, 0.3])
def test_simulate_lines_matches_literal_lines(kappa):
    rng = np.random.default_rng(1)
    literal = [literal_lines(rng, kappa, 12, 2) for _ in range(1500)]
    ours = [simulate_lines(kappa, 12, 2, seed=seed) for seed in range(1500)]
    for measure in lambda a, b: a.size, lambda a, b: a[-1], lambda a, b: a[1] - b[1]:
        values = [
            [measure(*pair) for pair in pairs if pair[0].size > 1] for pairs in (literal, ours)
        ]
        assert stats.ks_2samp(*values, method="asymp").pvalue > ALARM
