"""Conditions and molecules that a landscape would mix, though no genotype repeats."""

import numpy as np
import pandas as pd

from adaptwalk.landscapes.naming import MutationNaming
from adaptwalk.landscapes.reading.notations.spelling import Spelling
from adaptwalk.tables import design
from adaptwalk.tables.cells import shown
from adaptwalk.tables.table import Table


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
    molecules = [c for c in others if table.named(c, design.MOLECULE)]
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
                f"{design.pick_one(table, column, values[0])}, or write a letter for each "
                "before its mutations, as in H:Y32A"
            )
