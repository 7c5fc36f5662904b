"""An array that is looked up by genotype."""

from collections.abc import ItemsView, Iterator, Mapping, ValuesView
from itertools import islice
from typing import Any

import numpy as np

from adaptwalk.landscapes.contents import Contents


class ByGenotype(Mapping[str, Any]):
    """A read-only map from each genotype of a landscape to a number.

    Its keys are strings of sites. It also takes a genotype as the file wrote it.
    """

    def __init__(self, contents: Contents, numbers: np.ndarray) -> None:
        self._contents, self._numbers = contents, numbers

    def __len__(self) -> int:
        return self._numbers.size

    def __iter__(self) -> Iterator[str]:
        return map(self._contents.genotypes.name, range(len(self)))

    def __getitem__(self, genotype: str) -> Any:
        if (i := self._contents.find(genotype)) is None:
            raise KeyError(genotype)
        return self._numbers[i].item()

    def values(self) -> ValuesView[Any]:
        return _Values(self, self._numbers)

    def items(self) -> ItemsView[str, Any]:
        return _Items(self)

    def __repr__(self) -> str:
        first = ", ".join(f"{genotype!r}: {self[genotype]:.4g}" for genotype in islice(self, 8))
        return f"{{{first}{f', … ({len(self):,} in all)' * (len(self) > 8)}}}"


# These two only spare a search for each genotype.


class _Values(ValuesView[Any]):
    def __init__(self, mapping: ByGenotype, numbers: np.ndarray) -> None:
        super().__init__(mapping)
        self._numbers = numbers

    def __iter__(self) -> Iterator[Any]:
        return iter(self._numbers.tolist())


class _Items(ItemsView[str, Any]):
    _mapping: ByGenotype

    def __iter__(self) -> Iterator[tuple[str, Any]]:
        return zip(self._mapping, self._mapping.values(), strict=True)
