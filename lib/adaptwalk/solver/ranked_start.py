"""The hazard of a wild type of a given rank: exp(-x) ~ Beta(rank, L + 2 - rank).

Near x = 0 its distribution rises as x ** power, with power = L + 2 - rank.
"""

import numpy as np

from adaptwalk.arguments import Floats
from adaptwalk.distributions.hazard import HazardScale
from adaptwalk.solver.mesh import Mesh


def quantiles(rank: int, power: float) -> Floats:
    """Hazards that cut the law into smooth pieces, out to 7.5 standard deviations."""
    from scipy import special  # slow to import, and needed only here

    tails = special.ndtr(-np.linspace(0, 7.5, 9))
    a, b = sorted([rank, power])
    small = np.r_[special.betaincinv(a, b, tails), special.betainccinv(a, b, tails)]
    return np.unique(-np.log(small) if rank < power else -np.log1p(-small))


def log_density(rank: int, power: float, origin: float, d: Floats) -> Floats:
    """ln of exp(-rank x) (1 - exp(-x)) ** (power - 1) at x = origin + d, up to a constant."""
    if origin == 0:
        return (power - 1) * np.log(-np.expm1(-d)) - rank * d
    return (power - 1) * np.log1p(-np.expm1(-d) / np.expm1(origin)) - rank * d


def mean_fitness(scale: HazardScale, rank: int, power: int, order: int, reach: float) -> float:
    """The wild type's mean fitness, which a heavy tail draws from far outside the bulk.

    The integral is over z = ln(exp(x) - 1), in which the tails of the density, and of a power
    law's fitness, are exponential. It runs to about ±reach, and the rest is extrapolated.
    """
    centre, width = np.log(power / rank), np.sqrt(1 / power + 1 / rank)
    spread = width * np.sinh(np.arange(-25, 25, 0.1))
    edges = spread[np.abs(centre + spread) < reach]
    edges = edges[np.abs(scale.fitness(np.logaddexp(0, centre + edges))) < np.exp(reach + 100)]
    if not edges.min(initial=0) < -3 * width < 3 * width < edges.max(initial=0):
        return np.inf  # the fitness overflows within the bulk
    mesh = Mesh(edges, order)
    t = mesh.nodes  # z less the centre
    # With u = exp(-x), the density in z is u ** rank (1 - u) ** power.
    share = power / (power + rank)
    log_u, log_rest = -np.log1p(share * np.expm1(t)), -np.log1p((1 - share) * np.expm1(-t))
    log_weight = rank * log_u + power * log_rest
    f = scale.fitness(np.logaddexp(0, centre + t))
    integrand = np.sign(f) * np.exp(np.log(np.abs(f)) + log_weight)
    below = _exponential_tail(-t[order::-order], integrand[order::-order], -edges[0])
    above = _exponential_tail(t[-order - 1 :: order], integrand[-order - 1 :: order], edges[-1])
    return float((integrand @ mesh.weights + below + above) / (np.exp(log_weight) @ mesh.weights))


def _exponential_tail(t: Floats, values: Floats, end: float) -> float:
    """The integral from `end` onwards of the exponential through two points."""
    if values[1] == 0:
        return 0.0
    rate = np.log(values[0] / values[1]) / (t[1] - t[0])
    return values[1] * np.exp(-rate * (end - t[1])) / rate if rate > 0 else np.inf
