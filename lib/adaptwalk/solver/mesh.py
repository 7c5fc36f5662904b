"""Gauss-Legendre panels, on which a density is a polynomial through its values at the nodes."""

from functools import cache

import numpy as np
from numpy.polynomial import legendre

from adaptwalk.arguments import Floats, Integers

GRADING = 4.0  # ratio of neighbouring widths where panels shrink towards a singularity


def graded(levels: int, above: float = 0) -> Floats:
    """Edges that shrink from 1 towards zero, for as long as they exceed `above`."""
    edges = GRADING ** -np.arange(levels + 1.0)
    return edges[edges > above]


@cache
def gauss(order: int) -> tuple[Floats, Floats]:
    """Nodes and weights on [0, 1]."""
    nodes, weights = legendre.leggauss(order)
    return (nodes + 1) / 2, weights / 2


class Mesh:
    """`nodes` and `weights` are flat, with `order` entries for each panel in turn."""

    def __init__(self, edges: Floats, order: int) -> None:
        self.edges, self.order = np.unique(edges), order
        self.widths = np.diff(self.edges)
        nodes, weights = gauss(order)
        self.nodes = (self.edges[:-1, None] + self.widths[:, None] * nodes).ravel()
        self.weights = (self.widths[:, None] * weights).ravel()
        self._to_series = np.linalg.inv(legendre.legvander(2 * nodes - 1, order - 1))

    def basis(self, x: Floats) -> tuple[Integers, Floats]:
        """For each x, its panel's nodes and their Lagrange polynomials, along a new last axis."""
        panel = np.clip(np.searchsorted(self.edges, x) - 1, 0, self.widths.size - 1)
        position = 2 * (x - self.edges[panel]) / self.widths[panel] - 1
        polynomials = legendre.legvander(position, self.order - 1) @ self._to_series
        return panel[..., None] * self.order + np.arange(self.order), polynomials

    def integrals(self, values: Floats, edges: Floats) -> Floats:
        """The integral of a density between each two of the edges, as far as the mesh goes."""
        edges = np.clip(edges, self.edges[0], self.edges[-1])
        pieces = Mesh(np.r_[edges, self.edges], self.order)
        nodes, polynomials = self.basis(pieces.nodes)
        mass = pieces.weights * np.sum(values[nodes] * polynomials, axis=-1)
        bins = np.searchsorted(edges, pieces.edges[:-1], side="right").repeat(self.order)
        return np.bincount(bins, mass, edges.size + 1)[1:-1].astype(float)
