"""What every notation gives: each row's genotype, spelt as a string of sites."""

import re
from typing import NamedTuple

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


def from_strings(genotypes: pd.Series, naming: Naming | None = None) -> Spelling:
    if genotypes.empty:
        raise ValueError("no row has both a genotype and a fitness")
    return Spelling(genotypes.index, *as_codes(genotypes.tolist()), naming)


def is_wild_type(cell: str) -> bool:
    return _WILD_TYPE.fullmatch(cell) is not None


def blanks_are_wild_type(cells: pd.Series) -> bool:
    """An empty list of mutations is the wild type, unless the file has its own word for that."""
    return not any(len(cell) < 14 and is_wild_type(cell) for cell in cells.unique())
