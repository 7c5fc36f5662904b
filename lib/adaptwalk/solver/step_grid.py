"""Functions of a step's length y, held on a grid that is even in z, where y = ln(1 + exp(z)).

The grid is logarithmic for short steps and linear for long ones, so the trapezoid rule
converges fast. Past its end, a function is taken to fall exponentially.
"""

import numpy as np
from numpy.typing import ArrayLike

from adaptwalk.arguments import Floats, Integers
from adaptwalk.solver.interpolation import STENCIL, interpolate
from adaptwalk.solver.mesh import gauss


class StepGrid:
    """The nodes `y` and their weights `dy`. A table has a row for each function."""

    def __init__(self, z: Floats, step: float) -> None:
        self.z, self.step = z, step
        self.y = np.logaddexp(0, z)
        self.dy = 1 / (1 + np.exp(-z)) * step

    def subdivided(self, parts: int) -> "StepGrid":
        """A finer grid, of which every `parts`-th node is one of ours."""
        step = self.step / parts
        return StepGrid(self.z[0] + step * np.arange((self.z.size - 1) * parts + 1), step)

    def decay_rate(self, table: Floats) -> Floats:
        """The rate at which each row falls at its end, or 1 if it does not."""
        rate = np.log(table[..., -STENCIL - 1] / table[..., -1]) / (STENCIL * self.step)
        return np.where(np.isfinite(rate) & (rate > 0), rate, 1.0)

    def integral(self, table: Floats) -> Floats:
        """Each row's integral over y, with both tails summed as geometric series."""
        head = table[..., 0] * self.dy[0] / np.expm1(self.step)
        tail = table[..., -1] * self.step / np.expm1(self.decay_rate(table) * self.step)
        return head + table @ self.dy + tail

    def look_up(self, table: Floats, rows: Integers, y: ArrayLike) -> Floats:
        """table[rows[..., j]] at y[...]."""
        y_on_grid = np.maximum(y, self.y[0])
        z = y_on_grid + np.log(-np.expm1(-y_on_grid))
        position = (np.minimum(z, self.z[-1]).ravel() - self.z[0]) / self.step
        flat_rows = np.array(rows, np.int64, order="C").reshape(position.size, -1)
        values = interpolate(table, flat_rows, position).reshape(rows.shape)
        past_the_end = np.maximum(z - self.z[-1], 0)
        if past_the_end.any():
            values *= np.exp(-self.decay_rate(table)[rows] * past_the_end[..., None])
        return values

    def integrals_beyond(self, table: Floats) -> Floats:
        """Each row's integral from each node to infinity."""
        nodes, weights = gauss(4)
        widths = np.diff(self.y)[:, None]
        y = self.y[:-1, None] + widths * nodes
        rows = np.broadcast_to(np.arange(len(table)), (*y.shape, len(table)))
        between_nodes = widths * (weights @ self.look_up(table, rows, y))
        tail = table[:, -1] / self.decay_rate(table)
        from_the_end = np.vstack([between_nodes, tail])[::-1]
        return np.ascontiguousarray(np.cumsum(from_the_end, axis=0)[::-1].T)
