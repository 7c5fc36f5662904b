"""Which columns hold the genotype, in which notation, and which the fitness. Doubt is an error."""

import re
from typing import NamedTuple

from adaptwalk.landscapes.reading import names
from adaptwalk.landscapes.reading.notations import (
    PLAUSIBLE,
    UNMISTAKABLE,
    Notation,
    name_sets,
    site_columns,
)
from adaptwalk.tables import design
from adaptwalk.tables.cells import is_number, mostly, shown
from adaptwalk.tables.table import Table, tidy


class Choice(NamedTuple):
    notation: Notation
    columns: list[int]
    by_shape: bool = False  # neither named nor unmistakable, so it has yet to prove itself


def recognise(table: Table, columns: list[int]) -> Choice:
    """The notation of columns that are said to hold the genotype."""
    for notation in UNMISTAKABLE + PLAUSIBLE:
        if notation.takes(table, columns):
            return Choice(notation, columns)
    raise _unrecognised(table, columns)


def find_genotype(table: Table, taken: list[int], fitness_known: bool) -> Choice:
    """The one set of columns that holds the genotype: by its name, or else by its look."""
    free = [c for c in table.columns if c not in taken and table.sample(c)]
    free = [c for c in free if not design.is_bookkeeping(table, c)] or free
    for pattern in names.GENOTYPE, names.SEQUENCE:
        named = [c for c in free if table.named(c, pattern)]
        # DiMSum fills in nt_seq for a few rows only, and aa_seq for all.
        named = [c for c in named if 2 * (table.grid[c] != "").sum() > len(table.grid)] or named
        if named:
            _refuse_rivals(table, [[c] for c in named])
            return recognise(table, named)
    variants = [c for c in free if table.named(c, names.VARIANT)]
    for columns in variants, free:
        for notations in UNMISTAKABLE[:-1], UNMISTAKABLE[-1:]:
            if found := [Choice(n, part) for n in notations for part in n.find(table, columns)]:
                _refuse_rivals(table, [choice.columns for choice in found])
                return found[0]
    return _by_shape(table, free, variants, fitness_known)


def _by_shape(table: Table, free: list[int], variants: list[int], fitness_known: bool) -> Choice:
    fitness_named = [c for c in free if table.named(c, f"{names.FITNESS}|{names.SCORE}")]
    positions = [
        c
        for c in free
        if table.named(c, design.POSITION)
        and table.is_numeric(c)
        and not site_columns.holds_alleles(table, c)
    ]
    free = [c for c in free if c not in fitness_named + positions]
    numeric = [c for c in free if table.is_numeric(c)]
    if not (fitness_known or fitness_named) and all(
        site_columns.holds_alleles(table, c) for c in numeric
    ):
        free = [c for c in free if c not in numeric[-1:]]  # one of them has to be the fitness
    found = [Choice(n, part, True) for n in PLAUSIBLE for part in n.find(table, free)]
    whole = [choice for choice in found if choice.notation is not site_columns]
    sites = [c for c in found if c not in whole and (len(c.columns) > 1 or not whole)]
    whole = [c for c in whole if not any(repeats(table, c.columns[0], s.columns) for s in sites)]
    if not whole + sites:
        text = [c for c in free if not table.is_numeric(c)]
        if free and not text and all(map(str.isdecimal, table.values(free[0]))):
            return recognise(table, free[:1])._replace(by_shape=True)  # perhaps it lost its zeros
        raise _unrecognised(table, text or free)
    # A column of labels that calls itself the variant casts doubt on any guess beside it.
    chosen = {c for choice in whole + sites for c in choice.columns}
    labels = [[c] for c in variants if c not in chosen and not table.is_numeric(c)]
    options = _without_echoes(table, whole + sites)
    _refuse_rivals(table, [choice.columns for choice in options] + labels)
    return options[0]


def _without_echoes(table: Table, choices: list[Choice]) -> list[Choice]:
    """Drop a column's second reading, and names of strains that only label another choice."""
    first: dict[tuple[int, ...], Choice] = {}
    for choice in choices:
        first.setdefault(tuple(choice.columns), choice)
    spelt = [choice for choice in first.values() if choice.notation is not name_sets]
    named = [choice for choice in first.values() if choice.notation is name_sets]

    def kinds(columns: list[int]) -> int:
        return len(table.grid[columns].drop_duplicates())

    def labels(a: list[int], b: list[int]) -> bool:
        return kinds(a) == kinds(b) == kinds(a + b)

    return [n for n in named if not any(labels(n.columns, s.columns) for s in spelt)] + spelt


def _refuse_rivals(table: Table, options: list[list[int]]) -> None:
    if len(options) > 1:
        listing = "; or ".join(
            f"{table.listing(columns)}, with {shown(table.sample(columns[0]), 2)}"
            for columns in options
        )
        raise ValueError(f"it is not clear where the genotype is; give genotype= from {listing}")


def _unrecognised(table: Table, columns: list[int]) -> ValueError:
    seen = "; ".join(
        f"column {table.listing([c])} has {shown(table.sample(c), 3)}" for c in columns[:6]
    )
    known = ", ".join(notation.NAME for notation in UNMISTAKABLE + PLAUSIBLE)
    return ValueError(
        f"no genotype was recognised: {seen or 'no column is left for it'}. The notations are "
        f"{known}. If other columns hold one of those, give genotype= from "
        f"{table.listing(table.columns)}"
    )


def repeats(table: Table, column: int, sites: list[int]) -> bool:
    """Whether a column holds these genotypes again, whole or one site of them."""
    head = {c: tidy(table.grid[c].head(1000)).tolist() for c in [column, *sites]}
    cells = tuple(head[column])
    spelt = tuple(map("".join, zip(*(head[c] for c in sites), strict=True)))
    by_site = zip(*spelt, strict=False) if not table.named(column, names.FITNESS) else ()
    return cells == spelt or cells in by_site


def _is_spoilt_measurement(table: Table, column: int) -> bool:
    """Whether a column is empty, or has numbers with more to them, such as 30 min."""
    cells = table.values(column)
    begins_with_a_number = mostly(re.match(r"[-+−<>~]?\.?\d", cell) for cell in cells)
    return (begins_with_a_number or not cells) and not table.named(column, design.REPLICATE)


def find_fitness(table: Table, genotype: Choice, taken: list[int]) -> int:
    free = [c for c in table.columns if c not in taken and (table.sample(c) or table.name(c))]
    free = [c for c in free if c not in genotype.columns]
    if genotype.notation in PLAUSIBLE:
        free = [c for c in free if not repeats(table, c, genotype.columns)]
    numeric = [
        c
        for c in free
        if any(map(is_number, table.sample(c))) and not design.is_bookkeeping(table, c)
    ]
    if numeric and all(table.named(c, design.STATISTIC) for c in numeric):
        numeric += [c for c in free if c not in numeric and _is_spoilt_measurement(table, c)]
    options = (
        [c for c in free if table.named(c, names.FITNESS)]
        or [c for c in numeric if table.named(c, names.SCORE)]
        or numeric
        or free
    )
    if not options:
        raise ValueError("there is no column for the fitness beside the genotype")
    if len(options) > 1:
        raise ValueError(
            f"several columns could be the fitness; give fitness= as a name, a part of one, or "
            f"a position from {table.listing(options)}, or as a list of them if they are replicates"
        )
    return options[0]
