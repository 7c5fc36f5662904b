"""The rows of a screen, as one value for each mutant."""

import pandas as pd

from adaptwalk.arguments import Floats
from adaptwalk.tables import design
from adaptwalk.tables.cells import shown
from adaptwalk.tables.table import Table, marked, refuse

# Names for the column that says which mutant a row is of, the surest first.
MUTANT = (
    "genotypes?|(aa )?(variants?|mutants?|mutations?|seq|sequence)( id| name)?|hgvs( pro| nt)?",
    "(strain|clone|isolate)s?( id| name| number)?",
)
REPEAT = r"(.* )?(rep(licate|eat|lica)?|biorep|techrep)\d*( .*)?"


def effects(
    table: Table, f: pd.Series, mutant: list[int], taken: list[int]
) -> tuple[Floats, list[str]]:
    """Each mutant's mean, and what the user should be told. `f` has no gaps."""
    free = [c for c in table.columns if c not in taken]
    _refuse_summaries(table, f.index, free)
    named = mutant or _find_mutant(table, free)
    others = [c for c in free if c not in named]
    if not named:
        return f.to_numpy(), _doubts_without_names(table, others) + _mixed(table, others)
    keys = zip(f.index, *(table.cells(c)[f.index] for c in named), strict=True)
    # A row with no name is a mutant of its own.
    which = pd.Series([tuple(key) if any(key) else row for row, *key in keys], f.index, object)
    which = pd.Series(pd.factorize(which)[0], f.index)
    design.refuse_mixed_rows(table, which, others, "mutant")
    if which.is_unique:
        return f.to_numpy(), _mixed(table, others)
    groups = f.groupby(which)
    error = (groups.var().mean() * (1 / groups.size()).mean()) ** 0.5
    return groups.mean().to_numpy(), [
        f"averaged {f.size:,} rows into {groups.ngroups:,} mutants, by column "
        f"{table.listing(named)}; their scatter suggests error={error:.2g}"
    ]


def _refuse_summaries(table: Table, rows: pd.Index, columns: list[int]) -> None:
    """A total would pass for one outstanding mutant, and so for a heavy tail."""
    for c in columns:
        cells = table.cells(c)[rows]
        if not (summaries := marked(cells, design.is_summary)).all():
            refuse(summaries, cells, "which is not a mutant; remove that row")


def _find_mutant(table: Table, columns: list[int]) -> list[int]:
    """The columns that name a mutant together, with any that say where its mutation is."""
    places = [c for c in columns if table.named(c, f"{design.POSITION}|{design.MOLECULE}")]
    for pattern in MUTANT:
        named = [c for c in columns if table.named(c, pattern) and table.values(c)]
        # A few recurring words are a background or a kind of mutation, and name no one mutant.
        if named and len(table.grid[named + places].drop_duplicates()) > _few(table):
            return named + places
    return []


def _doubts_without_names(table: Table, others: list[int]) -> list[str]:
    """Replicates that are counted as mutants make an interval too narrow."""
    for c in others:
        if table.named(c, REPEAT) and len(set(table.values(c))) > 1:
            raise ValueError(
                f"column {table.listing([c])} counts replicates, but it is not clear which rows "
                f"are of one mutant; give mutant= from {table.listing(others)}"
            )
    return [
        f"column {table.listing([c])} repeats its labels, but each row was taken as a mutant; if "
        "they are replicates, name it in mutant="
        for c in others
        if not table.is_numeric(c)
        and _few(table) < len(set(table.values(c))) <= 0.75 * len(table.values(c))
    ]


def _few(table: Table) -> float:
    return max(min(8, len(table.grid) / 4), 1)


def _mixed(table: Table, others: list[int]) -> list[str]:
    """A column of a few recurring words may name conditions, which should not be fitted as one."""
    return [
        f"column {table.listing([c])} has the values {shown(table.cells(c))}, all taken as one "
        "screen; use where= to pick one"
        for c in others
        if 1 < len(set(table.values(c))) <= _few(table)
        and (table.named(c, design.CONDITION) or not table.is_numeric(c))
    ]
