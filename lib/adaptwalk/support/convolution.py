"""The length of a walk over independent blocks, which the solver and the theory share."""

import numpy as np

from adaptwalk.arguments import Floats


def total_length_pmf(block_pmf: Floats, B: int) -> Floats:
    """Eq. 58: one block's Q_J convolved with itself B times, by repeated squaring."""
    if B == 1:
        return block_pmf
    half = total_length_pmf(block_pmf, B // 2)
    whole = np.convolve(half, half)
    return np.trim_zeros(np.convolve(whole, block_pmf) if B % 2 else whole, "b")
