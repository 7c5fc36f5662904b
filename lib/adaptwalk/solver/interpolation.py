"""Lagrange interpolation from the nearest few of a table's evenly spaced columns."""

import math

import numpy as np

from adaptwalk.arguments import Floats, Integers
from adaptwalk.support.compiling import compiled, inlined

STENCIL = 10
_BARYCENTRIC = np.array([(-1.0) ** i * math.comb(STENCIL - 1, i) for i in range(STENCIL)])


def interpolate(table: Floats, rows: Integers, position: Floats) -> Floats:
    """table[rows[i, j]] at the fractional column position[i]."""
    out = np.empty(rows.shape)
    _gather(table, rows, _first_columns(position, table.shape[1]), position, np.empty(STENCIL), out)
    return out


def spread(amounts: Floats, position: Floats, columns: int) -> Floats:
    """The reverse: row i of the result shares amounts[m] among the columns round position[i, m].

    Its dot product with any smooth function's columns is then the sum over the amounts.
    """
    out = np.zeros((len(position), columns))
    _scatter(amounts, _first_columns(position, columns), position, np.empty(STENCIL), out)
    return out


def _first_columns(position: Floats, columns: int) -> Integers:
    return np.clip(position.astype(np.int64) + 1 - STENCIL // 2, 0, columns - STENCIL)


@inlined
def _weigh(offset: float, weights: Floats) -> float:
    """Fill in the weights of a point this far past the first column, and return their sum."""
    total = 0.0
    for k in range(STENCIL):
        weights[k] = _BARYCENTRIC[k] / (offset - k + 1e-100)
        total += weights[k]
    return total


@compiled
def _gather(
    table: Floats, rows: Integers, first: Integers, position: Floats, weights: Floats, out: Floats
) -> None:
    for i in range(position.size):
        share = 1 / _weigh(position[i] - first[i], weights)
        for j in range(rows.shape[1]):
            value = 0.0
            for k in range(STENCIL):
                value += weights[k] * share * table[rows[i, j], first[i] + k]
            out[i, j] = value


@compiled
def _scatter(
    amounts: Floats, first: Integers, position: Floats, weights: Floats, out: Floats
) -> None:
    for i in range(len(position)):
        for m in range(amounts.size):
            share = 1 / _weigh(position[i, m] - first[i, m], weights)
            for k in range(STENCIL):
                out[i, first[i, m] + k] += weights[k] * share * amounts[m]
