"""Sampling walks. `docs/sampling.md` gives the methods and the reasons they are exact."""

from adaptwalk.simulation.dispatch import simulate
from adaptwalk.simulation.sample import Simulation

__all__ = ["Simulation", "simulate"]
