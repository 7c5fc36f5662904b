"""Integrating walks without sampling noise. `docs/solver.md` gives the method."""

from adaptwalk.solver.solution import Solution, solve

__all__ = ["Solution", "solve"]
