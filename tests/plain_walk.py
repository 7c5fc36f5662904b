"""The model in plain NumPy, on raw fitnesses. It shares no code with the library."""

import numpy as np


def weights(rule, gains, fitness):
    """Each mutant's weight, from the gain that it would bring to the whole sequence."""
    if rule == "sswm":
        return gains
    if rule == "random":
        return 1.0 * (gains > 0)
    if rule == "greedy":
        return 1.0 * (gains == gains.max(axis=1, keepdims=True))
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(gains > 0, -np.expm1(-2 * gains / fitness[:, None]), 0)


def walk(
    draw, L, walks, rng, rule="sswm", neighbours="fresh", blocks=1, start_fitness=0, start_rank=None
):
    """fitness[walk, J], NaN after the walk has ended. `draw(shape)` samples p(f)."""
    n = L // blocks
    f, mutants = np.full((walks, blocks), float(start_fitness)), draw((walks, blocks, n))
    if start_rank:
        family = -np.sort(-draw((walks, L + 1)))
        f[:, 0], mutants[:, 0] = family[:, start_rank - 1], np.delete(family, start_rank - 1, 1)
    if neighbours == "hypercube":
        flips, genotype = 2 ** np.arange(n), np.zeros((walks, blocks), int)
        cube = draw((walks, blocks, 2**n))
        cube[:, :, 0], cube[:, :, flips] = f, mutants
    history = [f.mean(axis=1)]
    while (going := np.flatnonzero((mutants > f[..., None]).any(axis=(1, 2)))).size:
        gains = np.maximum(mutants[going] - f[going, :, None], 0).reshape(-1, L) / blocks
        running = weights(rule, gains, f[going].mean(axis=1)).cumsum(axis=1)
        chosen = (running <= rng.random((going.size, 1)) * running[:, -1:]).sum(axis=1)
        block, site = np.divmod(chosen, n)
        f[going, block] = mutants[going, block, site]
        if neighbours == "fresh":
            mutants[going, block] = draw((going.size, n))
        if neighbours == "hypercube":
            genotype[going, block] ^= flips[site]
            around = genotype[going, block, None] ^ flips
            mutants[going, block] = cube[going[:, None], block[:, None], around]
        history.append(np.full(walks, np.nan))
        history[-1][going] = f[going].mean(axis=1)
    return np.transpose(history)
