"""What was read from a table. It holds none of the text, which takes more memory than the rest."""

from typing import NamedTuple

import numpy as np

from adaptwalk.arguments import Floats
from adaptwalk.landscapes.contents import Contents
from adaptwalk.landscapes.genotypes import Genotypes
from adaptwalk.landscapes.reading.notations.spelling import Spelling


class Findings(NamedTuple):
    spelling: Spelling  # its codes are distinct and sorted
    f: Floats
    errors: Floats | None
    source: str
    named_as_logarithm: bool
    warnings: list[str]
    error_if_unrelated: str  # for a column that was taken for the genotype by its look alone

    def contents(self) -> Contents:
        """Find the neighbours. Labels and barcodes look like strings of sites, but have none."""
        genotypes = Genotypes(self.spelling.alphabet, self.spelling.codes)
        linked = np.count_nonzero(np.diff(genotypes.first))
        if self.error_if_unrelated and len(self.f) > 1 and 10 * linked < len(self.f):
            raise ValueError(self.error_if_unrelated)
        naming = self.spelling.naming
        return Contents(
            genotypes, self.f, self.source, self.errors, naming, self.named_as_logarithm
        )
