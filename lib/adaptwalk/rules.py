"""The rules by which a walk chooses among fitter mutants.

A rule is a weight that never falls as the gain grows, nor rises with the current fitness.
Every simulator, the solver and the explicit landscapes take it from `log_weight`.
"""

import math

import numpy as np

from adaptwalk.arguments import Floats
from adaptwalk.distributions.laws import expm1
from adaptwalk.support.compiling import compiled, inlined

RULES = ("sswm", "random", "greedy", "kimura")
SSWM, RANDOM, GREEDY, KIMURA = range(len(RULES))


@inlined
def log_weight(rule: int, log_gain: float, log_f: float) -> float:
    """ln of a fitter mutant's weight, from its gain and the current fitness f.

    The greedy rule takes the mutant of largest weight. The others choose in proportion.
    """
    if rule == RANDOM:
        return 0.0
    if rule == KIMURA:
        log_2s = math.log(2) + log_gain - log_f
        return log_2s if log_2s < -40 else np.log(-expm1(-math.exp(log_2s)))
    return log_gain  # Eq. 4


@inlined
def weight(rule: int, gain: float, f: float) -> float:
    """The same weight without logarithms, for gains that are known not to overflow."""
    if rule == SSWM:
        return gain
    if rule == KIMURA:
        return -expm1(-2 * gain / f)
    return math.exp(log_weight(rule, np.log(gain), np.log(f)))


@compiled
def fill_log_weight(rule: int, log_gains: Floats, log_f: Floats, out: Floats) -> None:
    for i in range(out.shape[0]):
        for j in range(out.shape[1]):
            out[i, j] = log_weight(rule, log_gains[i, j], log_f[i])


def log_weights(rule: int, log_gains: Floats, log_f: Floats) -> Floats:
    """`log_weight` of log_gains[i, j], from the fitness exp(log_f[i])."""
    out = log_gains.copy()
    if rule != SSWM:  # which needs no compiling
        fill_log_weight(rule, log_gains, log_f, out)
    return out
