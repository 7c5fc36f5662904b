"""A column for each site. It holds a letter, a digit, TRUE or FALSE, ±1, or a mark or nothing."""

import pandas as pd

from adaptwalk.landscapes.reading.ledger import Ledger
from adaptwalk.landscapes.reading.notations.spelling import (
    NO_GENOTYPE,
    Spelling,
    from_strings,
)
from adaptwalk.tables.cells import is_blank, is_number, mostly
from adaptwalk.tables.table import Table, each, marked, refuse

NAME = "a column for each site"
_SIGNS = {"-1": "0", "−1": "0", "+1": "1", "1": "1"}


def allele(cell: str) -> str:
    """A site's cell, without what a spreadsheet adds to 0 and 1."""
    return {"true": "1", "false": "0"}.get(cell.lower(), cell.removesuffix(".0"))


def _alphabet(table: Table, column: int) -> str | None:
    """The kind of allele in a column, if it holds alleles and not measurements."""
    cells = [allele(cell) for cell in table.sample(column)]
    if mostly(cell in _SIGNS for cell in cells) and not any(map(is_number, {*cells} - {*_SIGNS})):
        return "binary"
    single = {cell for cell in cells if len(cell) == 1}
    if not mostly(len(cell) == 1 for cell in cells) or any(map(is_number, {*cells} - single)):
        return None
    return "binary" if single <= {*"01"} else "digits" if "".join(single).isdigit() else "letters"


def holds_alleles(table: Table, column: int) -> bool:
    return _alphabet(table, column) is not None


def find(table: Table, columns: list[int]) -> list[list[int]]:
    """Each run of adjacent columns with one kind of allele. So a count beside them is no site."""
    sites = [c for c in columns if holds_alleles(table, c)]
    groups: dict[tuple[int, str | None], list[int]] = {}
    for i, column in enumerate(sites):
        groups.setdefault((column - i, _alphabet(table, column)), []).append(column)
    return list(groups.values())


def takes(table: Table, columns: list[int]) -> bool:
    return len(columns) > 1 or holds_alleles(table, columns[0])


def read(table: Table, columns: list[int], ledger: Ledger) -> Spelling:
    sites = [each(table.cells(c), allele) for c in columns]
    seen = [{*site.unique()} for site in sites]
    everything = set().union(*seen)
    if everything & {*_SIGNS} - {"1"} and "0" not in everything:
        sites = [
            each(site, lambda cell: "" if is_blank(cell) else _SIGNS.get(cell, cell))
            for site in sites
        ]
    elif "" in everything and all(len(marks - {""}) <= 1 for marks in seen):
        sites = [each(site, lambda cell: "1" if cell else "0") for site in sites]
    else:
        sites = [
            each(site, lambda cell: "" if cell != "-" and is_blank(cell) else cell)
            for site in sites
        ]
    for column, site in zip(columns, sites, strict=True):
        problem = f"not one letter, in column {table.listing([column])}"
        refuse(marked(site, lambda cell: len(cell) > 1), site, problem)
    joined = ["".join(row) for row in zip(*(site.tolist() for site in sites), strict=True)]
    genotypes = pd.Series(joined, table.grid.index, dtype=object)
    gaps = pd.Series([len(genotype) < len(sites) for genotype in joined], table.grid.index)
    ledger.drop(gaps, NO_GENOTYPE)
    return from_strings(genotypes[~gaps])
