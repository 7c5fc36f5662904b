"""The rules by which a walk chooses among fitter mutants.

A rule is a weight that never falls as the gain grows. Every simulator, the solver and
the explicit landscapes take it from `log_weight`.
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


@compiled
def log_weights(rule: int, log_gains: Floats, log_f: float) -> Floats:
    return np.array([log_weight(rule, log_gain, log_f) for log_gain in log_gains])
