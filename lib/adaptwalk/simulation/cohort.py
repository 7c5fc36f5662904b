"""Walks that take each step together.

One walk is a chain of sums that each wait for the one before. A short loop over many walks has
no such chain, so the processor works on several at once.
"""

from typing import NamedTuple

import numpy as np

from adaptwalk.arguments import Floats, Integers

COHORT = 1024  # walks, few enough for their arrays to stay in the processor's cache


class Cohort(NamedTuple):
    """An entry for each walk. Those that are still going stand first."""

    walk: Integers  # its number in the chunk
    x: Floats
    p: Floats  # the chance that a mutant is fitter
    f: Floats
    y: Floats  # the latest step in the hazard, or -1 if no mutant was fitter
    gain: Floats
    s: Floats


def new_cohort(size: int = COHORT) -> Cohort:
    return Cohort(np.zeros(size, np.int64), *(np.zeros(size) for _ in range(6)))
