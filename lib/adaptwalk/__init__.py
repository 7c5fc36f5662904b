"""Adaptive walks on rugged fitness landscapes, after Jain and Seetharaman (2011).

A `Model` states a question. `simulate` samples it, `solve` integrates it, and `theory`
holds the paper's formulas. A `Landscape` is a measured or generated map of fitnesses.
`fit_effects` and `fit_lines` infer the tail of p(f) from an experiment.
"""

from adaptwalk import inference, landscapes, theory
from adaptwalk.distributions import Algebraic, Bounded, Exponential, StretchedExponential, Uniform
from adaptwalk.inference import fit_effects, fit_lines
from adaptwalk.landscapes import DataWarning, Landscape, read_landscape
from adaptwalk.model import Model
from adaptwalk.results import AccuracyWarning
from adaptwalk.simulation import simulate
from adaptwalk.solver import solve
from adaptwalk.support.version import VERSION

__version__ = VERSION
__all__ = [
    "AccuracyWarning",
    "Algebraic",
    "Bounded",
    "DataWarning",
    "Exponential",
    "Landscape",
    "Model",
    "StretchedExponential",
    "Uniform",
    "fit_effects",
    "fit_lines",
    "inference",
    "landscapes",
    "read_landscape",
    "simulate",
    "solve",
    "theory",
]
