"""A table whose genotypes are its column headers is turned on its side."""

from dataclasses import replace

import pandas as pd

from adaptwalk.landscapes.reading import names
from adaptwalk.landscapes.reading.notations import hgvs, mutation_lists, site_columns, strings
from adaptwalk.landscapes.reading.notations.spelling import is_wild_type
from adaptwalk.tables import design
from adaptwalk.tables.table import Table, tidy


def with_genotypes_as_headers(table: Table) -> Table | None:
    """The table with the row of genotypes as its header, if it has such a row."""
    if not any(table.headers):  # a row such as "drug,00,01" passes for data
        top = tidy(table.grid.iloc[0]).tolist()
        table = replace(
            table, grid=table.grid.iloc[1:], headers=[[cell] * bool(cell) for cell in top]
        )
    measured = _measured(table)
    labels = [c for c in table.columns if c not in measured]
    headers = [table.name(c) for c in measured if table.name(c)]
    if len(set(headers)) < 2 or len(measured) < len(labels):
        return None
    if any(_surely_genotypes(table.values(c)) for c in table.columns):
        return None
    alleles = len(table.grid) > 2 and all(
        site_columns.holds_alleles(table, c) for c in measured[:2]
    )
    if alleles and not (strings.are_binary(headers) or any(map(is_wild_type, headers))):
        return None  # a column for each site, under the name of its mutation
    if _surely_genotypes(headers):
        return table
    # Drugs such as CTX and CTT look like sequences too, so these need more to go on.
    has_own = any(
        table.named(c, f"{names.GENOTYPE}|{names.SEQUENCE}|{names.VARIANT}")
        or site_columns.holds_alleles(table, c)
        for c in labels
    )
    return table if not has_own and len(headers) > 3 and _are_linked(headers) else None


def turned(table: Table) -> Table:
    """A row for each genotype, and a column for each row, named by that row's labels."""
    measured = _measured(table)
    labels = [table.cells(c).tolist() for c in table.columns if c not in measured]
    headers = [[cells[i] for cells in labels if cells[i]] for i in range(len(table.grid))]
    rows = [[table.name(c), *table.grid[c]] for c in measured]
    grid = pd.DataFrame(rows, [c + 1 for c in measured], dtype=object)
    return Table(grid, [["column headers", "genotype"], *headers], ";" * (table.delimiter == ";"))


def _measured(table: Table) -> list[int]:
    """The columns of numbers, but for row numbers, a dose or the like."""
    columns = [
        c
        for c in table.columns
        if (table.is_numeric(c) and (c or table.name(c))) or (table.name(c) and not table.values(c))
    ]
    factor = f"{design.CONDITION}|{design.REPLICATE}"
    return [c for c in columns if not table.named(c, factor) or _surely_genotypes([table.name(c)])]


def _surely_genotypes(cells: list[str]) -> bool:
    binary = strings.are_binary(cells) and any(cell[0] == "0" for cell in cells)
    return binary or mutation_lists.are_lists(cells) or hgvs.are_variants(cells)


def _are_linked(cells: list[str]) -> bool:
    """Whether these are sequences of one length, each one letter away from another."""
    if len({*map(len, cells)}) > 1 or not all(cell.isalpha() and cell.isupper() for cell in cells):
        return False
    gaps = {cell: {cell[:i] + "." + cell[i + 1 :] for i in range(len(cell))} for cell in cells}
    shared = pd.Series([gap for own in gaps.values() for gap in own]).value_counts()
    return all(any(shared[gap] > 1 for gap in own) for own in gaps.values())
