"""The density K(y | x) of one step's length y in the hazard, from each of many x.

With n mutants, each fitter with probability p and then of weight w(y), the race that the
simulator samples gives

    K(y | x) = n p exp(-y) ∫ w exp(-t w) (1 - p ψ(t)) ** (n - 1) dt,
    ψ(t) = ∫ exp(-y) (1 - exp(-t w)) dy.

Both integrals use the trapezoid rule, in ln t and in z, where y = ln(1 + exp(z)).
"""

import math
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from adaptwalk import laws, limits, rules
from adaptwalk.arguments import Floats, Integers
from adaptwalk.compiling import compiled
from adaptwalk.model import Model
from adaptwalk.solver.mesh import gauss

LOWEST_Z = -25.0
STENCIL = 10  # points in an interpolation along z
_BARYCENTRIC = np.array([(-1.0) ** i * math.comb(STENCIL - 1, i) for i in range(STENCIL)])
EARLY, LATE = -55.0, 4.0  # for ln(t w) outside these, a mutant has surely not fired, or has


@compiled
def _interpolate(table: Floats, rows: Integers, position: Floats) -> Floats:
    """table[rows[i, j]] at the fractional column position[i], from the nearest columns."""
    out, weights = np.zeros(rows.shape), np.empty(STENCIL)
    for i in range(position.size):
        first = min(max(int(position[i]) + 1 - STENCIL // 2, 0), table.shape[1] - STENCIL)
        total = 0.0
        for k in range(STENCIL):
            weights[k] = _BARYCENTRIC[k] / (position[i] - (first + k) + 1e-100)
            total += weights[k]
        for k in range(STENCIL):
            for j in range(rows.shape[1]):
                out[i, j] += weights[k] / total * table[rows[i, j], first + k]
    return out


def _y_and_slope(z: Floats) -> tuple[Floats, Floats]:
    return np.logaddexp(0, z), 1 / (1 + np.exp(-z))


def _race(log_w: Floats, mass: Floats, stride: int, n: int, p: Floats, step: float) -> Floats:
    """The t integral at every `stride`-th weight, with a row for each p."""
    # Weights further apart than this never race each other, so the gap can be closed up.
    log_w = np.r_[0, np.cumsum(np.clip(np.diff(log_w), 0, LATE - EARLY))]
    above = np.r_[np.cumsum(mass[::-1])[::-1], 0]
    log_t = np.arange(-log_w[-1] - 26 - math.log(max(n * p.max(), 1)), LATE, step)
    integral = np.zeros((p.size, log_w[::stride].size))
    for times in np.array_split(log_t, log_t.size // 256 + 1):
        low, high = np.searchsorted(log_w, [EARLY - times[-1], LATE - times[0]])
        tw = np.outer(np.exp(times - times[0]), np.exp(log_w[low:high] + times[0]))
        fired = -np.expm1(-tw)
        psi = fired @ mass[low:high] + above[high]
        others_wait = np.exp((n - 1) * np.log1p(-np.minimum(np.outer(p, psi), 1 - 1e-16)))
        kept = slice(-low % stride, None, stride)
        columns = slice(-(-low // stride), -(-high // stride))
        integral[:, columns] += others_wait @ (tw[:, kept] * (1 - fired[:, kept]))
    return integral * step


class Kernel:
    """One step from each hazard in x, among n mutants that are fitter with probability p.

    go[i] is the probability of a step from x[i], and table[i, m] is K(y[m] | x[i]).
    """

    def __init__(self, model: Model, exact: bool, x: Floats, n: int, p: Floats, step: float):
        self.distribution, _ = model.distribution._starting_at(model._lowest_fitness)
        self.rule = rules.RULES.index(model.rule)
        self.x, self.n, self.p, self.step = x, n, p, step
        self.f = self.distribution._fitness(x)
        self.go = -np.expm1(n * np.log1p(-p)) if n else np.zeros_like(p)
        self.z = np.arange(LOWEST_Z, self._longest_step(exact), step)
        self.y, slope = _y_and_slope(self.z)
        self.dy = slope * step
        if self.rule == rules.RANDOM or n <= (1 if exact else 0):
            self.table = np.outer(self.go, np.exp(-self.y))
        elif self.rule == rules.GREEDY:
            fitter = np.outer(p, np.exp(-self.y))
            self.table = n * fitter * np.exp((n - 1) * np.log1p(-fitter))
        else:
            # A PARETO law's gains have one shape at every x, so one pass serves all rows.
            alike = self.rule == rules.SSWM and self.distribution._law.kind == laws.PARETO
            groups = [slice(0, x.size)] if alike else [slice(i, i + 1) for i in range(x.size)]
            self.table = np.concatenate([*map(self._exact if exact else self._eq7, groups)])

    def _longest_step(self, exact: bool) -> float:
        """A y beyond which the steps and their gains are negligible, or fall geometrically."""
        y = 2 * math.log(max(self.n * self.p.max(), 1)) + 36
        if self.distribution._law.kind == laws.PARETO or self.distribution.tail_index > 0.4:
            return y
        trial = np.arange(1.0, 600)
        with_gain = (1 if exact else 2) * self.distribution._log_gain(self.x[0], trial) - trial
        return max(y, trial[with_gain > with_gain.max() - y + 12][-1])

    def _log_weights(self, i: int, y: Floats) -> Floats:
        log_gain = self.distribution._log_gain(self.x[i], y)
        log_f = np.log(max(self.f[i], 0))
        if log_f == np.inf:
            log_f = self.distribution._log_gain(self.x[i] / 2, self.x[i] / 2)[()]
        log_w = rules.log_weights(self.rule, log_gain, float(log_f))
        finite = np.isfinite(log_w)  # a table's gain can round to zero at the smallest y
        return np.where(finite, log_w, log_w[finite].min() if finite.any() else 0.0)

    def _exact(self, rows: slice) -> Floats:
        log_w = self._log_weights(rows.start, self.y)
        steepness = np.diff(log_w)[self.y[1:] > 1e-6].max() / self.step
        one_pass = self.distribution._law.kind == laws.PARETO
        if steepness > 1.001 * (limits.SOLVER_TAIL_INDEX if one_pass else limits.SOLVER_STEEPNESS):
            raise ValueError(
                f"distribution {self.distribution!r} is too steep to integrate, which needs delta "
                f">= {1 + 1 / limits.SOLVER_TAIL_INDEX:g} or gamma >= "
                f"{1 / limits.SOLVER_STEEPNESS:g}; use simulate, or rule='greedy', its limit"
            )
        stride = max(1, math.ceil(steepness / 1.8))  # so that ln w is resolved as well as ln t
        y, dy, p = self.y, self.dy, self.p[rows]
        if stride > 1:
            dz = self.step / stride
            y, slope = _y_and_slope(LOWEST_Z + dz * np.arange((self.z.size - 1) * stride + 1))
            log_w, dy = self._log_weights(rows.start, y), slope * dz
        race = _race(log_w, np.exp(-y) * dy, stride, self.n, p, 2 * self.step)
        return self.n * p[:, None] * np.exp(-self.y) * race

    def _eq7(self, rows: slice) -> Floats:
        log_shape = self._log_weights(rows.start, self.y) - self.y
        shape = np.exp(log_shape - log_shape.max())
        return np.outer(self.go[rows], shape / self._integral(shape))

    def _decay(self, values: Floats) -> Floats:
        """The rate at which each row falls at its end, or 1 if it does not."""
        rate = np.log(values[..., -STENCIL - 1] / values[..., -1]) / (STENCIL * self.step)
        return np.where(np.isfinite(rate) & (rate > 0), rate, 1.0)

    def _integral(self, values: Floats) -> Floats:
        """Each row's integral over y, with its tail summed as a geometric series."""
        tail = values[..., -1] * self.step / np.expm1(self._decay(values) * self.step)
        return np.sum(values * self.dy, axis=-1) + tail

    def _look_up(self, table: Floats, rows: Integers, y: ArrayLike) -> Floats:
        """table[rows[..., j]] at y[...]."""
        y = np.maximum(y, self.y[0])
        z = y + np.log(-np.expm1(-y))
        position = (np.minimum(z, self.z[-1]).ravel() - LOWEST_Z) / self.step
        flat = np.array(rows, np.int64, order="C").reshape(position.size, -1)
        values = _interpolate(table, flat, position).reshape(rows.shape)
        if (z > self.z[-1]).any():
            values *= np.exp(-self._decay(table)[rows] * np.maximum(z - self.z[-1], 0)[..., None])
        return values

    def density(self, rows: Integers, y: ArrayLike) -> Floats:
        """K(y[...] | x[rows[..., j]])."""
        return self._look_up(self.table, rows, y)

    def survival(self, rows: Integers, y: ArrayLike) -> Floats:
        """The probability of a step longer than y, indexed as `density` is."""
        return self._look_up(self._survival_table, rows, y)

    @cached_property
    def _survival_table(self) -> Floats:
        nodes, weights = gauss(4)
        y = self.y[:-1, None] + np.diff(self.y)[:, None] * nodes
        rows = np.broadcast_to(np.arange(self.x.size), (*y.shape, self.x.size))
        pieces = np.diff(self.y)[:, None] * (weights @ self.density(rows, y))
        pieces = np.vstack([pieces, self.table[:, -1] / self._decay(self.table)])
        return np.ascontiguousarray(np.cumsum(pieces[::-1], axis=0)[::-1].T)

    @cached_property
    def mean_gain(self) -> Floats:
        """The integral of gain times K, for each x."""
        log_gain = self.distribution._log_gain(self.x[:, None], self.y)
        return self._integral(np.exp(log_gain + np.log(self.table)))
