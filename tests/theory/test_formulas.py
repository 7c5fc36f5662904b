"""The closed forms against the paper's equations as printed, in 330-digit arithmetic."""

import mpmath as mp
import numpy as np
import pytest
from scipy import integrate, stats

import adaptwalk as aw
from adaptwalk.theory import blocks, exponential, general, greedy, random_walk, uniform
from reference import EXP, UNI

mp.mp.dps = 330


def nine_digits(value):
    return pytest.approx(float(value), rel=1e-9, abs=1e-300)


def coefficient(function, n, radius=0.1, points=512):
    """The n-th Taylor coefficient, by Cauchy's integral."""
    circle = [radius * mp.expjpi(mp.mpf(2 * k) / points) for k in range(points)]
    return mp.re(mp.fsum(function(z) / z**n for z in circle) / points)


def alphas(x):
    return (1 + mp.sqrt(1 + 8 * x)) / 2, (1 - mp.sqrt(1 + 8 * x)) / 2


def eq52_53(x, f, L):
    (a, b), f, e = alphas(x), mp.mpf(f), 1 / mp.mpf(L)
    if f <= 1 - e:
        return -2 / x * (((1 - f) ** a - (1 - f) ** b) / (a - b) + f)
    slope = (b * e ** (b - 1) - a * e ** (a - 1)) / (a - b)
    return -2 / x * ((slope + 1) * f + (e**a - e**b) / (a - b) - (1 - e) * slope)


def eq55(x, L):
    (a, b), e = alphas(x), 1 / mp.mpf(L)
    return x * e / (b - a) * ((2 - a) * e**a - (2 - b) * e**b)


def test_independent_reference_values():
    assert exponential.fitness_density(3, 5, 1000) == nine_digits(0.17546736976785)
    assert exponential.fitness_density(3, 9, 1000) == nine_digits(0.040671526954991)
    assert exponential.length_pmf(4, 1000) == nine_digits(0.29981141511781)
    assert uniform.fitness_density(4, 0.7, 100) == nine_digits(0.0065057051014045)
    assert uniform.fitness_density(4, 0.995, 100) == nine_digits(29.189558642217)
    for J, Q in (3, 0.27205986969296), (7, 0.022559814482915), (20, 2.0158727622565e-17):
        assert uniform.length_pmf(J, 100) == nine_digits(Q)
    assert uniform.saddle_point_length_pmf(4, 100) == pytest.approx(0.3099, abs=5e-5)


@pytest.mark.parametrize("J", [1, 2, 100])
@pytest.mark.parametrize("L", [2, 1000, 10**12])
def test_eqs_43_45_67_and_94(J, L):
    ell = mp.log(L)
    for f in map(mp.mpf, (0.3, 9, 200)):
        r = f / ell
        factor = 1 if r <= 1 else ((2 * J - 1) * r - (2 * J - 2)) / r ** (2 * J - 1)
        eq43 = mp.exp(-f) * f ** (2 * J - 1) / mp.factorial(2 * J - 1) * factor
        assert exponential.fitness_density(J, float(f), L) == nine_digits(eq43)
    eq45 = sum(ell**n / mp.factorial(n) for n in (2 * J - 2, 2 * J - 1)) / L
    assert exponential.length_pmf(J, L) == nine_digits(eq45)
    assert random_walk.length_pmf(J, L) == nine_digits(ell ** (J - 1) / mp.factorial(J - 1) / L)
    a, b = alphas(z := 2 * J**2 / ell**2)
    eq94 = 2 * J**1.5 / mp.sqrt(mp.pi) / ell**2 * (2 - b) / (a - b) * mp.mpf(L) ** (-1 - b) / z**J
    assert uniform.saddle_point_length_pmf(J, L) == nine_digits(eq94)


@pytest.mark.parametrize("f", [1e-6, 0.01, 0.5, 0.98, 0.995, 1.0])
def test_eqs_73_to_76(f):
    g, t = mp.mpf(f), mp.mpf(99) / 100
    if g <= t:
        n = mp.log(1 - g)
        P2, P3 = -8 * g + 4 * (g - 2) * n, 4 * (12 * g + n * (12 - 6 * g + g * n))
        P4 = -8 * (120 * g + 60 * (2 - g) * n + 12 * g * n**2 + (2 - g) * n**3) / 3
    else:
        n = mp.log(1 - t)
        P2 = 4 * t * (g + t - 2) / (1 - t) + 4 * (g - 2) * n
        P3 = 6 * t * (2 - g - t) + 2 * (6 - (6 - t) * t - g * (3 - 2 * t)) * n + g * (1 - t) * n**2
        P4 = 60 * t * (2 - g - t) - 12 * (g * (5 - 3 * t) - 2 * (5 - (5 - t) * t)) * n
        P4 += 3 * (g * (2 - 3 * t) + (2 - t) * t) * n**2 + (2 - g) * (1 - t) * n**3
        P3, P4 = 4 * P3 / (1 - t), -8 * P4 / (1 - t) / 3
    assert [*uniform.fitness_density([1, 2, 3, 4], f, 100)] == [
        *map(nine_digits, (2 * g, P2, P3, P4))
    ]


@pytest.mark.parametrize("L", [1, 2, 100, 10**12])
def test_eqs_77_to_80(L):
    n = mp.log(L)
    Q = [
        2 * L - 1,
        2 * (3 + n + (2 * n - 3) * L),
        -2 * (18 + 8 * n + n**2) + 4 * L * (9 - 5 * n + n**2),
        4 * (180 + 84 * n + 15 * n**2 + n**3 + L * (-180 + 96 * n - 21 * n**2 + 2 * n**3)) / 3,
    ]
    assert [*uniform.length_pmf([1, 2, 3, 4], L)] == [nine_digits(q / mp.mpf(L) ** 2) for q in Q]


@pytest.mark.parametrize("L", [100, 10**12])
def test_the_uniform_case_at_step_100(L):
    assert uniform.length_pmf(100, L) == nine_digits(coefficient(lambda x: eq55(x, L), 100, 30))
    for f in 0.9, 1 - 0.5 / L:
        P = coefficient(lambda x, f=f: eq52_53(x, f, L), 98, radius=10)
        assert uniform.fitness_density(100, f, L) == nine_digits(P)


@pytest.mark.parametrize("x", [1e-12, 0.3, 1.0])
@pytest.mark.parametrize("L", [100, 10**12])
def test_generating_functions(x, L):
    assert uniform.length_generating_function(x, L) == nine_digits(eq55(mp.mpf(x), L))
    for f in 1e-5, 0.6, 1.0:
        assert uniform.generating_function(x, f, L) == nine_digits(eq52_53(mp.mpf(x), f, L))
    J = np.arange(1, 120)
    for f in 2, 40:
        series = np.exp(f) * x**J @ exponential.fitness_density(J, f, L)
        assert exponential.generating_function(x, f, L) == nine_digits(series)


@pytest.mark.parametrize("module", [exponential, uniform])
def test_the_leading_terms_are_the_growth_of_the_moments(module):
    J, moments = np.arange(200), []
    for L in 10**9, 10**12:
        Q = module.length_pmf(J, L)
        assert Q.sum() == nine_digits(1)
        moments.append(
            [J @ Q - module.mean_length(L), J**2 @ Q - (J @ Q) ** 2 - module.length_variance(L)]
        )
    assert moments[0] == pytest.approx(moments[1], abs=1e-8)


@pytest.mark.parametrize(
    ("q", "L"), [(0.5, 7), (0.9999, 20_000), (1 - 1e-12, 10**12), (1.0, 10**12)]
)
def test_eq_66(q, L):
    cuts = [0, *(q * (1 - mp.mpf(10) ** -k) for k in range(1, 16)), q]
    with mp.workdps(40):
        H = mp.harmonic(L) if q == 1 else mp.quad(lambda t: (1 - t**L) / (1 - t), cuts)
    assert random_walk.quantile_density(100, q, L) == nine_digits(H**99 / mp.factorial(99))


def test_eqs_22_to_32():
    ell, algebraic, bounded = np.log(1000), aw.Algebraic(6), aw.Bounded(2)
    families = algebraic, EXP, bounded
    assert [general.mean_fitness(p, 3) for p in families] == pytest.approx([98 / 27, 6, 7 / 8])
    assert [general.peak_fitness(p, 1000) for p in families] == pytest.approx(
        [1000**0.2 - 1, ell, 1 - 1000**-0.5]
    )
    assert [general.estimated_length(p, 1000) for p in families] == pytest.approx(
        [ell / 5 / np.log(5 / 3), ell / 2, ell / 2 / np.log(2)]
    )
    assert general.mean_fitness(aw.Algebraic(1e12), 1) == nine_digits(2 / (1e12 - 3))
    for p, why in (aw.Algebraic(3), "delta > 3"), (aw.StretchedExponential(2), "gamma = 1"):
        with pytest.raises(ValueError, match=why):
            general.mean_fitness(p, 1)


@pytest.mark.parametrize(
    "p", [aw.Algebraic(4), aw.StretchedExponential(0.7), aw.Bounded(2), UNI], ids=str
)
def test_eq_34_is_the_first_step_of_eq_7(p):
    edges = np.array([0, 0.4, 0.6, 1])
    solved = aw.solve(aw.Model(p, 3, start_fitness=0.4), kernel="recursion").fitness_density(
        1, edges
    )
    for a, b, density in zip(edges, edges[1:], solved, strict=False):
        area = integrate.quad(lambda f: general.first_step_density(p, f, 3, 0.4), a, b)[0]
        assert area == pytest.approx(density * (b - a), abs=1e-8)


def test_blocks_greedy_and_selection():
    assert blocks.length_pmf([0.25, 0.75], 7) == pytest.approx(stats.binom(7, 0.75).pmf(range(8)))
    assert blocks.mean_length(3.5, [1, 4]).tolist() == [3.5, 14]
    assert blocks.leading_mean_length(0.5, 400, 4) == nine_digits(2 * np.log(100))
    assert greedy.length_pmf(100) == nine_digits(100 / mp.factorial(101))
    assert np.arange(30) @ greedy.length_pmf(np.arange(30)) == nine_digits(greedy.mean_length())
    assert exponential.selection_density(4, 0.3) == nine_digits(stats.betaprime(2, 6).pdf(0.3))
    assert exponential.mean_selection(4) == nine_digits(stats.betaprime(2, 6).mean())
