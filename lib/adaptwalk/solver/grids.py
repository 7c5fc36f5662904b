"""How finely a model is solved, and where the panels of its mesh lie."""

import math
from typing import NamedTuple

import numpy as np

from adaptwalk.arguments import Floats
from adaptwalk.distributions.hazard import HazardScale
from adaptwalk.model import Model, lowest_fitness, scale_and_start
from adaptwalk.solver import ranked_start
from adaptwalk.solver.mesh import GRADING, Mesh, graded


class Resolution(NamedTuple):
    """FINE and COARSE differ in every cut-off, so that their difference shows each one's error."""

    order: int  # nodes in a panel
    step: float  # of the trapezoid rules
    levels: int  # panels that shrink towards a start at zero
    lowest_z: float  # ln of the shortest step
    reach: float  # how far the longest step goes past twice ln L
    pieces: int = 1  # into which each panel is cut


FINE, COARSE = Resolution(11, 0.17, 11, -25, 36), Resolution(9, 0.24, 10, -23, 33)


def origin_and_mesh(model: Model, resolution: Resolution) -> tuple[float, Mesh]:
    """The lowest hazard that matters, and a mesh of the hazards measured from it."""
    scale, start = scale_and_start(model)
    if model.start_rank:
        origin, near_start = _round_a_rank(model, model.start_rank, scale, resolution.levels)
    else:
        origin, near_start = min(start, 800), graded(resolution.levels)
        if lowest_fitness(model) > 0 and origin > 0:
            # Just above zero, 1 / f in the mean of s varies on the scale of the start itself.
            near_start = np.r_[near_start, graded(60, above=origin / 4)]
    # Walks stop near x = ln n. Beyond that everything decays smoothly.
    bulk = math.ceil(max(math.log(model.L // model.blocks) - origin, 0)) + 4
    tail = bulk + np.cumsum([0, 2, 2, 2, 3, 3, 4, 4, 4])
    if model.distribution.tail_index < 1:
        tail = np.r_[tail, np.arange(tail[-1], _last_source_of_gain(scale, origin, bulk - 4), 4)]
    edges = np.unique(np.r_[near_start, np.arange(bulk), tail])
    return origin, Mesh(_cut(edges, resolution.pieces), resolution.order)


def _cut(edges: Floats, pieces: int) -> Floats:
    """Narrower panels, but for the first two, from which `means` sums a geometric series."""
    ratios = (edges[3:] / edges[2:-1]) ** (np.arange(1, pieces)[:, None] / pieces)
    return np.r_[edges, (edges[2:-1] * ratios).ravel()]


def _round_a_rank(model: Model, rank: int, scale: HazardScale, levels: int) -> tuple[float, Floats]:
    """The origin, and edges that resolve a ranked start and the first step from it."""
    power = model.L + 2 - rank
    edges = ranked_start.quantiles(rank, power)
    # Above the start, P_1 varies on the scale of the start's width.
    above = edges[-1] + graded(20, above=np.ptp(edges) / 16)
    # If f or 1 / f diverges at x = 0, its mean comes from lower starts than the likely ones.
    pull = abs(scale.onset) if lowest_fitness(model) in (0, -np.inf) else 0
    if pull > max(power - 2, 0.25):
        towards_zero = graded(levels + max(0, round(-math.log(np.median(edges), GRADING))))
        others = np.r_[edges, above]
        return 0.0, np.r_[towards_zero, others[others > towards_zero[-2]]]
    if pull > 0.5 * math.sqrt(power):
        edges = np.r_[edges, ranked_start.quantiles(rank, power - pull)]
    origin = float(edges.min())
    return origin, np.r_[edges - origin, above - origin, graded(20, above=origin / 4)]


def _last_source_of_gain(scale: HazardScale, origin: float, peak: float) -> float:
    """Past `peak`, a walk gets to x and goes on with chance exp(-2x). Vast gains can offset it."""
    d = peak + np.arange(1.0, 300)
    log_share = scale.log_gain(origin + d, 1) - 2 * d
    return d[log_share >= log_share.max() - 20].max(initial=0) + 4
