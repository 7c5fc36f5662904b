"""Rows of different conditions or quantities must never be averaged."""

import numpy as np
import pandas as pd

from adaptwalk.landscapes.naming import MutationNaming
from adaptwalk.landscapes.reading import names
from adaptwalk.landscapes.reading.columns import is_bookkeeping
from adaptwalk.landscapes.reading.notations.spelling import Spelling
from adaptwalk.tables.cells import is_blank, shown
from adaptwalk.tables.table import Table, marked


def refuse_mixed_rows(table: Table, genotype: pd.Series, others: list[int]) -> None:
    """Raise an error if one of the `others` tells apart the rows of a repeated genotype."""
    if genotype.is_unique:
        return
    suspects = [c for c in others if _separates(table, c, genotype)]
    if suspects:
        column = min(
            suspects, key=lambda c: (not table.named(c, names.CONDITION), table.cells(c).nunique())
        )
        values = [cell for cell in table.cells(column)[genotype.index].unique() if cell]
        key = table.name(column) or column
        raise ValueError(
            f"a genotype has several rows that differ in column {table.listing([column])}, whose "
            f"values are {shown(values, 12)}. They were not averaged. Pick one with "
            f"where={{{key!r}: {values[0]!r}}}, or give a list of values there if they are "
            "replicates. If that column is part of the genotype, name it in genotype="
        )


def mixed_without_repeats(table: Table, rows: pd.Index, others: list[int]) -> list[str]:
    """Warnings for conditions that vary, though no genotype was measured under two of them."""
    labels = [c for c in others if table.named(c, "condition|environment|drug|medium|treatment")]
    return [
        f"column {table.listing([c])} has the values {shown(table.cells(c)[rows])}, all taken as "
        "one landscape; use where= to pick one"
        for c in labels
        if table.cells(c)[rows].nunique() > 1
    ]


def refuse_shared_positions(table: Table, spelling: Spelling, others: list[int]) -> None:
    """Raise an error if mutations of two genes or chains were taken to be at one site."""
    molecules = [c for c in others if table.named(c, names.MOLECULE)]
    if not (molecules and isinstance(spelling.naming, MutationNaming)):
        return
    mutated = spelling.codes != spelling.wild_type_codes()
    for column in molecules:
        cells = table.cells(column)[spelling.rows]
        values = [cell for cell in cells.unique() if cell]
        claims = sum(mutated[(cells == value).to_numpy()].any(axis=0) for value in values)
        if np.max(claims) > 1:
            raise ValueError(
                f"a position is mutated in several of {shown(values, 12)}, in column "
                f"{table.listing([column])}. Pick one with "
                f"where={{{table.name(column)!r}: {values[0]!r}}}, or write a letter for each "
                "before its mutations, as in H:Y32A"
            )


def _marks_replicates(table: Table, column: int) -> bool:
    counts_off = all(len(cell) == 1 or cell.isdecimal() for cell in table.values(column))
    return (
        table.named(column, names.REPLICATE)
        or is_bookkeeping(table, column)
        or (counts_off and table.named(column, names.COUNTED))
    )


def _separates(table: Table, column: int, genotype: pd.Series) -> bool:
    """Whether the column looks like a factor of the experiment, and varies within a genotype."""
    is_named = table.named(column, f"{names.CONDITION}|{names.POSITION}|chain")
    if not is_named and _marks_replicates(table, column):
        return False
    cells = table.cells(column)[genotype.index]
    blank = marked(cells, is_blank)
    # A blank that most genotypes have beside a value is a control. Any other is only a gap.
    has_both = {*genotype[blank]} & {*genotype[~blank]}
    if not (is_named or 2 * len(has_both) > genotype.nunique()):
        cells = cells[~blank]
    rows, levels, genotypes = len(cells), cells.nunique(), genotype[cells.index].nunique()
    pairs = len(set(zip(genotype[cells.index], cells, strict=True)))
    if pairs == genotypes:
        return False
    if is_named:
        return True
    if levels > rows / 2 and (levels == rows or table.is_numeric(column)):
        return False  # a label for each row, or another measurement
    if not table.is_numeric(column):
        return True
    # A numeric factor, such as a dose, is crossed with the genotypes or accounts for every repeat.
    crossed, accounts = pairs >= 0.75 * genotypes * levels, pairs == rows >= 1.5 * genotypes
    return (crossed or accounts) and not table.named(column, names.STATISTIC)
