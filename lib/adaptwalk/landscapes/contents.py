"""What a landscape holds, as arrays. The reader and the generators make these directly."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from adaptwalk import arguments
from adaptwalk.arguments import Floats
from adaptwalk.landscapes.genotypes import Genotypes, check_size, encode
from adaptwalk.landscapes.naming import Naming


@dataclass(frozen=True, eq=False)
class Contents:
    """f[i] is the fitness of the i-th of the genotypes."""

    genotypes: Genotypes
    f: Floats
    source: str
    errors: Floats | None = None
    naming: Naming | None = None
    named_as_logarithm: bool = False

    def __post_init__(self) -> None:
        if float(self.f.max()) - float(self.f.min()) == math.inf:
            raise ValueError("the fitnesses are so far apart that gains overflow")

    def find(self, genotype: object) -> int | None:
        """The row of a genotype, given as a string of sites or as its file would write it."""
        row = self.genotypes.find(genotype)
        if row is None and self.naming and isinstance(genotype, str):
            return self.genotypes.find(self.naming.spell(genotype))
        return row

    def need(self, argument: str, genotype: object) -> int:
        """The same, or an error that names the argument."""
        if (row := self.find(genotype)) is not None:
            return row
        if (
            self.naming
            and isinstance(genotype, str)
            and self.naming.spell(genotype) == self.naming.wild_type
        ):
            raise ValueError(
                f"{argument}={genotype!r} is the wild type, and the file has no row for it; "
                "give its fitness as wild_type= when you read the file"
            )
        raise (ValueError if isinstance(genotype, str) else TypeError)(
            f"{argument} must be a genotype of this landscape, such as {self.label(0)!r}, "
            f"not {genotype!r}"
        )

    def label(self, row: int) -> str:
        name = self.genotypes.name(row)
        return self.naming.label(name) if self.naming else name


def contents_of(mapping: Mapping[str, float], errors: Mapping[str, float] | None) -> Contents:
    """Check a user's mapping, and encode it."""
    if not isinstance(mapping, Mapping):
        raise TypeError(
            "mapping must be a dict from genotype to fitness (read_landscape takes files "
            f"and tables), not a {type(mapping).__name__}"
        )
    if not mapping:
        raise ValueError("mapping must hold at least one genotype, and is empty")
    check_size(len(mapping))
    f = _finite("fitness", mapping)
    genotypes, order = encode(list(mapping))
    spread = None if errors is None else _errors_for(mapping, errors)[order]
    return Contents(genotypes, f[order], "a mapping", spread)


def _finite(what: str, mapping: Mapping[str, float]) -> Floats:
    values = list(mapping.values())
    if not ({*map(type, values)} <= {float, np.float64} and np.isfinite(values).all()):
        values = [arguments.number(f"the {what} of {g!r}", v) for g, v in mapping.items()]
    return np.array(values)


def _errors_for(mapping: Mapping[str, float], errors: Mapping[str, float]) -> Floats:
    if not isinstance(errors, Mapping):
        raise TypeError(f"errors must be a dict from genotype to standard error, not {errors!r}")
    if odd := mapping.keys() ^ errors.keys():
        raise ValueError(
            f"errors must have just the genotypes of mapping, unlike {min(odd, key=str)!r}"
        )
    spread = _finite("entry in errors", {genotype: errors[genotype] for genotype in mapping})
    if spread.min() < 0:
        raise ValueError(
            f"errors cannot be negative, as that of {list(mapping)[spread.argmin()]!r} is"
        )
    return spread
