"""A whole genotype in one cell, with a letter for each site: 0110 or VDGV."""

import re
from collections import Counter

import numpy as np
import pandas as pd

from adaptwalk.landscapes.reading.ledger import Ledger
from adaptwalk.landscapes.reading.notations.spelling import (
    NO_GENOTYPE,
    Spelling,
    from_strings,
)
from adaptwalk.tables.cells import is_blank, is_number, mostly
from adaptwalk.tables.table import Table, each, marked, refuse

NAME = "strings of sites"
# Narrower than `design.is_summary`, because MEAN in capitals is also a peptide.
_SUMMARIES = {"Mean", "mean", "Median", "median", "Average", "average", "Total", "total", "Sum"}
_DECIMAL = re.compile(r"-?\d*[.,]\d+(E\+\d+)?")
_LONG = 20  # letters, from which a string of another length is an indel and not a slip
_ZEROS = "; a spreadsheet may have removed leading zeros, so save the column as text"


def _are_serial(cells: list[str]) -> bool:
    """Whether these count things off, like mut1, mut2, mut3, and so are labels."""
    parts = [re.fullmatch(r"(.*\D)(\d{1,9})", cell) for cell in set(cells)]
    if len(parts) < 2 or not all(parts) or len({part[1] for part in parts if part}) > 1:
        return False
    numbers = {int(part[2]) for part in parts if part}
    return len(numbers) > (max(numbers) - min(numbers)) / 2 and bool(
        {*"".join(map(str, numbers))} - {*"01"}
    )


def are_binary(cells: list[str]) -> bool:
    """Whether these are digits that no one would write for a number."""
    same_length = len({*map(len, cells)}) == 1 and len(cells[0]) > 1
    zeros = any(cell[0] == "0" for cell in cells) or {*"".join(cells)} <= {*"01"}
    return same_length and all(map(str.isdecimal, cells)) and zeros


def are_strings(cells: list[str]) -> bool:
    """Whether most cells are of one length, and spelt as a sequence or an allele code is."""
    length = Counter(map(len, cells)).most_common(1)[0][0] if cells else 0
    usual = [cell for cell in cells if len(cell) == length]
    if length < 2 or 2 * len(usual) <= len(cells):
        return False
    if mostly(map(is_number, usual)):
        return are_binary(usual)
    if mostly(re.fullmatch(r"([^\W\d]|[*+-])+", cell) for cell in usual):
        return not {cell.lower() for cell in usual} <= {"true", "false", "yes", "no"}
    few_alleles = all(len(set(site)) <= 4 for site in zip(*usual, strict=True))
    return few_alleles and all(map(str.isalnum, usual)) and not _are_serial(usual)


def find(table: Table, columns: list[int]) -> list[list[int]]:
    return [[c] for c in columns if are_strings(table.values(c))]


def takes(table: Table, columns: list[int]) -> bool:
    """A column that is said to be the genotype needs only not to hold labels."""
    return len(columns) == 1 and not _are_serial(table.values(columns[0]))


def read(table: Table, columns: list[int], ledger: Ledger) -> Spelling:
    cells = table.cells(columns[0])
    if len("".join(cells.tolist()).split(maxsplit=1)) > 1:
        cells = each(cells, lambda cell: "".join(cell.split()))
    lengths = pd.Series(np.fromiter(map(len, cells.tolist()), int), cells.index)
    short = cells[lengths < 8]  # only these can be words such as "Mean" or "n/a"
    refuse(marked(short, _SUMMARIES.__contains__), cells, "not a genotype")
    blanks = short[marked(short, is_blank)]
    filled = cells.drop(blanks.index)
    if "".join(filled.tolist()).encode().isdigit():
        sites, hint = lengths[filled.index].max(), _ZEROS
    else:
        refuse(marked(filled, _DECIMAL.fullmatch), cells, f"a number, as its genotype{_ZEROS}")
        sites, hint = lengths[filled.index].mode().max(), ""
        could_be_letters = marked(blanks, re.compile("[A-Z-]+").fullmatch)  # as NA could
        blanks = blanks[~could_be_letters | (lengths[blanks.index] != sites)]
    ledger.drop(pd.Series(True, blanks.index), NO_GENOTYPE)
    cells, lengths = cells.drop(blanks.index), lengths.drop(blanks.index)
    indels = _drop_indels(cells, lengths, sites, ledger)
    refuse((lengths != sites) & ~indels, cells, f"but other genotypes have {sites} sites{hint}")
    return from_strings(cells[~indels])


def _drop_indels(cells: pd.Series, lengths: pd.Series, sites: int, ledger: Ledger) -> pd.Series:
    """Drop the long sequences that have an insertion or a deletion, and mark them."""
    others = cells[(lengths != sites) & (lengths >= _LONG) & (sites >= _LONG)]
    are_letters = marked(others, re.compile(r"[A-Za-z*]+").fullmatch)
    indels = are_letters.reindex(cells.index, fill_value=False)
    ledger.drop(indels, "with a sequence of another length", cells)
    return indels
