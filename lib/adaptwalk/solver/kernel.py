"""The density K(y | x) of one step's length y in the hazard, from each of many x.

The exact kernel comes from the race of `race.py`, and Eq. 7's is proportional to w exp(-y).
"""

import math
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from adaptwalk import rules
from adaptwalk.arguments import Floats, Integers
from adaptwalk.distributions import laws
from adaptwalk.model import Model, scale_and_start
from adaptwalk.solver.grids import Resolution
from adaptwalk.solver.race import winning_chance
from adaptwalk.solver.step_grid import StepGrid
from adaptwalk.support import limits


class Kernel:
    """One step from each hazard in x, among n mutants that are fitter with probability p.

    go[i] is the probability of a step from x[i], and table[i, m] is K(grid.y[m] | x[i]).
    """

    def __init__(
        self, model: Model, exact: bool, x: Floats, n: int, p: Floats, resolution: Resolution
    ) -> None:
        self.distribution, (self.scale, _) = model.distribution, scale_and_start(model)
        self.rule = rules.RULES.index(model.rule)
        self._self_similar = isinstance(self.scale.law, laws.SELF_SIMILAR)
        self.x, self.n, self.p = x, n, p
        self.f = self.scale.fitness(x)
        self.go = -np.expm1(n * np.log1p(-p)) if n else np.zeros_like(p)
        # The greedy kernel is sharper than the others, and costs little to tabulate finely.
        step = resolution.step / (2 if self.rule == rules.GREEDY else 1)
        longest = self._longest_step(exact, resolution.reach)
        self.grid = StepGrid(np.arange(resolution.lowest_z, longest, step), step)
        self.table = self._tabulate(exact)

    def _tabulate(self, exact: bool) -> Floats:
        no_choice = self.n <= (1 if exact else 0)
        if self.rule == rules.RANDOM or no_choice:
            return np.outer(self.go, np.exp(-self.grid.y))
        if self.rule == rules.GREEDY:
            beyond = np.outer(self.p, np.exp(-self.grid.y))  # the chance that a mutant is past y
            return self.n * beyond * np.exp((self.n - 1) * np.log1p(-beyond))
        return self._exact() if exact else self._eq7()

    def _longest_step(self, exact: bool, reach: float) -> float:
        """A y beyond which the steps and their gains are negligible, or fall geometrically."""
        most_fitter = max(self.n * self.p.max(), 1)
        enough = 2 * math.log(most_fitter) + reach
        if self._self_similar or self.distribution.tail_index > 0.4:
            return enough
        # A stretched tail's mean gain can come from far longer steps than the likely ones.
        y = np.arange(1.0, 600)
        log_integrand = (1 if exact else 2) * self.scale.log_gain(self.x[0], y) - y
        matters = log_integrand > log_integrand.max() - enough + 12
        return max(enough, y[matters][-1])

    def _log_weights(self, y: Floats) -> Floats:
        """ln w of the mutants at x[i] + y[m]. If all the rows have one shape, only the first."""
        x = self.x[:1] if self.rule == rules.SSWM and self._self_similar else self.x
        f = self.f[: x.size]
        # Where f has overflowed, do as `laws.log_fitness` does.
        log_f = np.where(f < np.inf, np.log(np.maximum(f, 0)), self.scale.log_gain(x / 2, x / 2))
        log_w = rules.log_weights(self.rule, self._log_gains(x, y), log_f)
        finite = np.isfinite(log_w)  # a table's gain can round to zero at the smallest y
        if finite.all():
            return log_w
        least = np.min(log_w, axis=1, keepdims=True, where=finite, initial=np.inf)
        return np.where(finite, log_w, np.nan_to_num(least, posinf=0))

    def _log_gains(self, x: Floats, y: Floats) -> Floats:
        """ln of the gain from x[i] to x[i] + y[m]. The whole table on the grid is made once."""
        if x.size == self.x.size and y is self.grid.y:
            return self._log_gain_table
        return self.scale.log_gain(x[:, None], y)

    @cached_property
    def _log_gain_table(self) -> Floats:
        return self.scale.log_gain(self.x[:, None], self.grid.y)

    def _subdivisions(self, log_w: Floats) -> int:
        """How much finer the grid must be, for ln w to be resolved as well as ln t is."""
        steepness = np.diff(log_w)[:, self.grid.y[1:] > 1e-6].max() / self.grid.step
        limit = limits.SOLVER_TAIL_INDEX if self._self_similar else limits.SOLVER_STEEPNESS
        if steepness > 1.001 * limit:
            raise ValueError(
                f"distribution {self.distribution!r} is too steep to integrate, which needs delta "
                f">= {1 + 1 / limits.SOLVER_TAIL_INDEX:g} or gamma >= "
                f"{1 / limits.SOLVER_STEEPNESS:g}; use simulate, or rule='greedy', its limit"
            )
        return max(1, math.ceil(steepness / 1.8))

    def _exact(self) -> Floats:
        """The table by Eq. 4."""
        fine, log_w = self.grid, self._log_weights(self.grid.y)
        if (stride := self._subdivisions(log_w)) > 1:
            fine = self.grid.subdivided(stride)
            log_w = self._log_weights(fine.y)
        mass = np.exp(-fine.y) * fine.dy
        wins = winning_chance(log_w, mass, stride, self.n, self.p, self.grid.step)
        return self.n * self.p[:, None] * np.exp(-self.grid.y) * wins

    def _eq7(self) -> Floats:
        """The table by Eq. 7."""
        log_shape = self._log_weights(self.grid.y) - self.grid.y
        shape = np.exp(log_shape - log_shape.max(axis=1, keepdims=True))
        return self.go[:, None] * shape / self.grid.integral(shape)[:, None]

    def density(self, rows: Integers, y: ArrayLike) -> Floats:
        """K(y[...] | x[rows[..., j]])."""
        return self.grid.look_up(self.table, rows, y)

    def survival(self, rows: Integers, y: ArrayLike) -> Floats:
        """The probability of a step longer than y, indexed as `density` is."""
        return self.grid.look_up(self._survival_table, rows, y)

    @cached_property
    def _survival_table(self) -> Floats:
        return self.grid.integrals_beyond(self.table)

    @cached_property
    def mean_gain(self) -> Floats:
        """The integral of gain times K, for each x."""
        return self.grid.integral(np.exp(self._log_gain_table + np.log(self.table)))

    @cached_property
    def mean_landing(self) -> Floats:
        """The integral of the new fitness times K, for each x."""
        landing = self.f * self.go + self.mean_gain
        low = self.f < 0  # far down a lower tail, those two terms would cancel
        new_fitness = self.scale.fitness(self.x[low, None] + self.grid.y)
        landing[low] = self.grid.integral(new_fitness * self.table[low])
        return landing
