"""The tail of p(f), inferred from measurements. `docs/inference.md` derives the likelihoods."""

from adaptwalk.inference.effects import fit_effects
from adaptwalk.inference.experiments import simulate_lines
from adaptwalk.inference.lines import fit_lines
from adaptwalk.inference.reading import read_experiment

__all__ = ["fit_effects", "fit_lines", "read_experiment", "simulate_lines"]
