"""What every notation gives: each row's genotype, spelt as a string of sites."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from adaptwalk.arguments import Integers
from adaptwalk.landscapes.genotypes import as_codes
from adaptwalk.landscapes.naming import Naming

_WILD_TYPE = re.compile(r"(?i)[\s_-]*(w[\s_-]*t|wild[\s_-]*type)[\s_-]*")
NO_GENOTYPE = "with no genotype"


class Spelling(NamedTuple):
    rows: pd.Index  # those that have a genotype
    alphabet: str
    codes: Integers  # [row, site], as in `Genotypes`
    naming: Naming | None = None

    def wild_type_codes(self) -> Integers:
        letters = self.naming.wild_type if self.naming else ""
        return np.array([self.alphabet.index(letter) + 1 for letter in letters], np.uint8)


def from_strings(genotypes: pd.Series, naming: Naming | None = None) -> Spelling:
    if genotypes.empty:
        raise ValueError("no row has both a genotype and a fitness")
    return Spelling(genotypes.index, *as_codes(genotypes.tolist()), naming)


def is_wild_type(cell: str) -> bool:
    return _WILD_TYPE.fullmatch(cell) is not None


def blanks_are_wild_type(cells: pd.Series) -> bool:
    """An empty list of mutations is the wild type, unless the file has its own word for that."""
    if any(len(cell) < 14 and is_wild_type(cell) for cell in cells.unique()):
        return False
    blank = cells == ""
    under_a_name = blank & ~blank.shift(fill_value=True)
    if under_a_name.sum() >= max(2, 0.7 * (~blank).sum()) and not blank.iloc[0]:
        raise ValueError(
            f"the genotype is empty in row {under_a_name.idxmax()} and under most others, which "
            'could mean "as above"; fill in those cells, with WT for the wild type'
        )
    return True
