"""A position with its two letters, in three columns. DiMSum's double mutants have two such sets."""

import re

import pandas as pd

from adaptwalk.landscapes.reading.ledger import Ledger
from adaptwalk.landscapes.reading.notations import mutation_lists
from adaptwalk.landscapes.reading.notations.mutations import (
    letter,
    parse_column,
    spell,
)
from adaptwalk.landscapes.reading.notations.spelling import (
    Spelling,
    is_wild_type,
)
from adaptwalk.tables import design
from adaptwalk.tables.cells import is_blank, mostly
from adaptwalk.tables.table import Table, each, marked

NAME = "positions with their two letters"
_ENDING = r"( ?(aa|res|residue|nt|base))? ?\d*"
_OLD = f"(wt|wild ?type|ref|reference|from|orig|original|old|native){_ENDING}"
_NEW = f"(mut|mutant|mutation|mt|alt|to|new|sub|substitution|variant|aa|amino acid){_ENDING}"
_POSITION = re.compile(r"(-?\d+)(?:\.0)?([a-z]?)")


def _holds_positions(table: Table, column: int) -> bool:
    return mostly(map(_POSITION.fullmatch, table.values(column)))


def _holds_letters(table: Table, column: int) -> bool:
    return mostly(letter(cell) or cell == "=" for cell in table.values(column))


def _is_set_by(table: Table, column: int, position: int) -> bool:
    """Whether positions recur, and always with the same letter, as the wild type's do."""
    pairs = set(zip(table.cells(position), table.cells(column), strict=True))
    return len(pairs) == table.cells(position).nunique() <= len(table.grid) / 2


def _sets(table: Table, columns: list[int]) -> list[int]:
    """The columns in threes, as position, old letter and new letter, if they can be told."""
    letters = [c for c in columns if _holds_letters(table, c)]
    numbers = [c for c in columns if _holds_positions(table, c)] if len(letters) > 1 else []
    at = [c for c in numbers if table.named(c, design.POSITION)]
    old, new = ([c for c in letters if table.named(c, pattern)] for pattern in (_OLD, _NEW))
    if len(at) > 1 and len(at) == len(old) == len(new):
        return [c for triple in zip(at, old, new, strict=True) for c in triple]
    if len(old) == len(new) == 1 and (at or len(numbers) == 1):
        return [(at or numbers)[0], *old, *new]
    for position in (at or numbers) if len(letters) == 2 else []:
        fixed = [c for c in letters if _is_set_by(table, c, position)]
        if len(fixed) == 1 or (at and len(columns) == 3):
            old = fixed[:1] or letters[:1]
            return [position, *old, *(c for c in letters if c not in old)]
    return []


def find(table: Table, columns: list[int]) -> list[list[int]]:
    return [found] if (found := _sets(table, columns)) else []


def takes(table: Table, columns: list[int]) -> bool:
    return sorted(_sets(table, columns)) == sorted(columns)


def read(table: Table, columns: list[int], ledger: Ledger) -> Spelling:
    """Write each row as a list of mutations, and read that."""
    ordered, written = _sets(table, columns) or columns, []
    chains = [table.cells(c) for c in table.columns if table.named(c, "chain")]
    for at, old, new in zip(*[map(table.cells, ordered)] * 3, strict=True):
        chain = chains[0] + ":" if chains and chains[0].nunique() > 1 else ""
        one = chain + old + each(at, lambda cell: cell.removesuffix(".0")) + new
        one = one.where(~marked(new, is_wild_type), chain + old + at + "=")
        written.append(one.where(~marked(at, is_blank), "").where(new != "", ""))
    cells = pd.Series(
        [" ".join(filter(None, row)) for row in zip(*written, strict=True)],
        table.grid.index,
        dtype=object,
    )
    # A row with no position is the wild type only if it says so.
    says_wild = pd.concat([marked(table.cells(c), is_wild_type) for c in ordered], axis=1).any(
        axis=1
    )
    cells = cells.where(cells != "", says_wild.map({True: "WT", False: "NA"}))
    lists = parse_column(cells, mutation_lists.parse, "A42G, from its three columns", ledger)
    return spell(lists, cells, mutation_lists.parse)
