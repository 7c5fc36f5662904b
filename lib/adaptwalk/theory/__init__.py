"""The closed forms of Jain and Seetharaman (2011), by the preprint's equation numbers.

These are the paper's approximations, not the model's exact answers: `solve` gives those.
Arguments named J, f, q, s and x may be arrays, which broadcast. L is one number.
"""

from adaptwalk.theory import blocks, exponential, general, greedy, random_walk, uniform

__all__ = ["blocks", "exponential", "general", "greedy", "random_walk", "uniform"]
