"""What a landscape holds, as arrays. The reader and the generators make these directly."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from adaptwalk import arguments
from adaptwalk.arguments import Floats
from adaptwalk.landscapes.genotypes import Genotypes, check_size, encode


@dataclass(frozen=True, eq=False)
class Contents:
    """f[i] is the fitness of the i-th of the genotypes."""

    genotypes: Genotypes
    f: Floats
    source: str
    wild_type: dict[int, str] | None = None  # by position, if read from mutation lists


def contents_of(mapping: Mapping[str, float]) -> Contents:
    """Check a user's mapping, and encode it."""
    if not isinstance(mapping, Mapping):
        raise TypeError(
            "mapping must be a dict from genotype to fitness (read_landscape takes files "
            f"and tables), not a {type(mapping).__name__}"
        )
    if not mapping:
        raise ValueError("mapping must hold at least one genotype, and is empty")
    check_size(len(mapping))
    values = list(mapping.values())
    if not ({*map(type, values)} <= {float, np.float64} and np.isfinite(values).all()):
        values = [arguments.number(f"the fitness of {g!r}", f) for g, f in mapping.items()]
    if max(values) - min(values) == math.inf:
        raise ValueError("the fitnesses in mapping are so far apart that gains overflow")
    genotypes, order = encode(list(mapping))
    return Contents(genotypes, np.array(values)[order], "a mapping")
