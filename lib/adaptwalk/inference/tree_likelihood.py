"""The likelihood of a tree of lines, which `docs/inference.md` derives.

Say that m lines leave a genotype by d mutations with gains w_j, taken c_j times each. If it has
λ fitter mutants on average, whose gains have the density p, its factor is

    λ ** d ∏ p(w_j) w_j ** c_j / Γ(m) ∫ t ** (m - 1) exp(-t Σ w_j - λ ψ(t)) dt,

where ψ(t) = 1 - E exp(-t w). The integral is a trapezoid rule in ln s, where s is t times the
genotype's own scale. Then ψ depends on κ alone, and one table serves every genotype.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from adaptwalk.arguments import Floats, Integers
from adaptwalk.inference import tail
from adaptwalk.inference.tree import Tree
from adaptwalk.support.compiling import compiled, inlined

LOWEST_LOG_S, HIGHEST_LOG_S = -70.0, 30.0  # beyond which ψ is all but 0 or 1
TERMS = 600  # room for one genotype's integral
SMALL = 1e-4  # once t Σ w and λ ψ are both below this, the terms form a geometric series


@lru_cache(maxsize=256)
def _psi(kappa: float, spacing: float) -> Floats:
    """ψ at even steps of ln s, as an integral over the hazard y of a fitter mutant."""
    from scipy.interpolate import make_interp_spline  # slow to import

    dz = 0.4 / max(1, kappa)
    z = np.arange(-50, 80, dz)
    y = np.logaddexp(0, z)
    gain = np.expm1(kappa * y) / kappa if kappa else y
    mass = np.exp(z - 2 * y) * dz  # exp(-y) dy
    coarse = np.arange(LOWEST_LOG_S, HIGHEST_LOG_S + 0.1, 0.25)
    with np.errstate(over="ignore"):
        psi = -np.expm1(-np.outer(np.exp(coarse), gain)) @ mass
    log_s = np.arange(LOWEST_LOG_S, HIGHEST_LOG_S, spacing)
    return np.exp(make_interp_spline(coarse, np.log(psi), k=5)(log_s))


def as_function_of_log_lambda(
    tree: Tree, finished: bool, error: float, kappa: float, H: float, most: float
) -> Callable[[float], float]:
    """The log likelihood as a function of ln λ at the ancestor, for λ up to `most`."""
    lines = int(tree.taken[: tree.first[1]].sum())
    spacing = 0.5 / 2 ** max(0, math.ceil(math.log2(lines) / 2) - 1)  # at most 1 / sqrt(m)
    terms, counts = np.empty((tree.parent.size, TERMS, 2)), np.empty(tree.parent.size, np.int64)
    share = np.empty(tree.parent.size)
    psi = _psi(kappa, spacing)
    at_peaks = _prepare(tree, kappa, H, error, psi, spacing, most, terms, counts, share)
    mutations = tree.child.size

    def log_likelihood(log_lambda: float) -> float:
        mean = math.exp(log_lambda)
        return (
            mutations * log_lambda - mean * at_peaks + _add_up(terms, counts, share, mean, finished)
        )

    return log_likelihood


@compiled
def _prepare(
    tree: Tree,
    kappa: float,
    H: float,
    error: float,
    psi: Floats,
    spacing: float,
    most: float,
    terms: Floats,
    counts: Integers,
    share: Floats,
) -> float:
    """Work out all that does not depend on λ, and return the sum of the peaks' shares.

    share[i] is the genotype's λ over the ancestor's. terms[i, :counts[i]] hold ln of its
    integrand but for exp(-λ ψ), and ψ, from the latest time to the earliest.
    """
    gains, logs = np.empty((2, tree.child.size, tail.BINS))
    log_scale = -np.log(math.expm1(kappa * H) / kappa if kappa else H)
    for i, here in enumerate(tree.parent):
        x, mutations = tail.hazard(kappa, H, here), range(tree.first[i], tree.first[i + 1])
        share[i], m, least, greatest, bins = math.exp(-x), 0, 0.0, 0.0, 1
        for j in mutations:
            bins = tail.true_values(kappa, H, tree.child[j], error, here, gains[j], logs[j])
            for k in range(bins):
                gains[j, k] -= here
                logs[j, k] += tree.taken[j] * np.log(gains[j, k])
            m, least, greatest = (
                m + tree.taken[j],
                least + gains[j, 0],
                greatest + gains[j, bins - 1],
            )
        log_own_scale = log_scale + kappa * x
        stride = max(1, int(min(0.5, 1 / math.sqrt(m)) / spacing))
        latest = np.log((m + 6 * math.sqrt(m) + 14) / least) + log_own_scale
        place = math.ceil((min(max(latest, -700.0), 700.0) - LOWEST_LOG_S) / spacing)
        constant = math.log(stride * spacing) - math.lgamma(m)
        for n in range(TERMS):
            log_t = LOWEST_LOG_S + place * spacing - log_own_scale
            t, log_term = math.exp(log_t), constant + m * log_t
            for j in mutations:
                log_term += _log_expectation(logs[j], gains[j], bins, t)
            terms[i, n, 0], terms[i, n, 1] = log_term, psi[min(max(place, 0), psi.size - 1)]
            counts[i], place = n + 1, place - stride
            if t * greatest < SMALL and most * share[i] * terms[i, n, 1] < SMALL:
                terms[i, n, 0] -= math.log(-math.expm1(-m * stride * spacing))
                break
    at_peaks = 0.0
    for peak in tree.peaks:
        at_peaks += math.exp(-tail.hazard(kappa, H, peak))
    return at_peaks


@inlined
def _log_expectation(logs: Floats, gains: Floats, bins: int, t: float) -> float:
    """ln Σ exp(logs - t gains), over the gains that one mutation could truly have."""
    if bins == 1:
        return logs[0] - t * gains[0]
    top, total = -np.inf, 0.0
    for k in range(bins):
        if logs[k] - t * gains[k] > top:
            top = logs[k] - t * gains[k]
    for k in range(bins):
        if logs[k] - t * gains[k] > top - 20:
            total += math.exp(logs[k] - t * gains[k] - top)
    return top + np.log(total)


@compiled
def _add_up(terms: Floats, counts: Integers, share: Floats, mean: float, finished: bool) -> float:
    """The sum over the genotypes of ln of their integrals."""
    log_product = 0.0
    for i in range(share.size):
        own, top, total = mean * share[i], -np.inf, 0.0
        for n in range(counts[i]):
            top = max(top, terms[i, n, 0] - own * terms[i, n, 1])
        for n in range(counts[i]):
            log_term = terms[i, n, 0] - own * terms[i, n, 1] - top
            if log_term > -20:
                total += math.exp(log_term)
        log_product += top + np.log(total)
        if not finished:  # we saw a step only because there was a fitter mutant
            log_product -= np.log(-math.expm1(-own))
    return log_product
