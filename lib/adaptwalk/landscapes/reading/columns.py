"""Which columns of a table hold the genotype and the fitness. Doubt is an error."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from numbers import Integral

from adaptwalk.landscapes import mutations
from adaptwalk.landscapes.reading.table import (
    FITNESS_NAMES,
    GENOTYPE_NAMES,
    SEQUENCE_NAMES,
    VARIANT_NAMES,
    Table,
    allele,
    is_blank,
    is_number,
    mostly,
    simplified,
)
from adaptwalk.landscapes.reading.terms import Column

_BOOKKEEPING = r"index|id|row|unnamed \d+|batch|plate|(n )?rep(licate)?s?|(note|remark|comment)s?"


def choose(
    table: Table, fitness: Column | None, genotype: Column | Sequence[Column] | None
) -> tuple[list[int], int]:
    """The genotype's columns and the fitness column."""
    if table.cells.empty:
        raise ValueError("there are no rows of data")
    samples = {c: table.sample(c) for c in table.cells}
    value = None if fitness is None else _look_up(table, "fitness", fitness)
    free = {c: cells for c, cells in samples.items() if c != value and (cells or table.name(c))}
    if genotype is None:
        sites = _find_genotype(table, free, fitness_known=value is not None)
    else:
        keys = genotype if isinstance(genotype, list | tuple | range) and genotype else [genotype]
        sites = [_look_up(table, "genotype", key) for key in keys]
        if len({*sites, value}) <= len(sites):
            raise ValueError(f"genotype={genotype!r} repeats a column, or names the fitness")
    if value is None:
        value = _find_fitness(
            table, {c: v for c, v in free.items() if not _repeats(table, c, sites)}
        )
    return sites, value


def _look_up(table: Table, argument: str, key: object) -> int:
    columns = list(table.cells)
    if isinstance(key, bool) or not isinstance(key, str | Integral):
        raise TypeError(f"{argument} must be a column's name or position, not {key!r}")
    text, found = str(key).strip(), []
    by_position = [c for c in columns if str(c) == text]
    if isinstance(key, str) and text:
        found = (
            [c for c in columns if table.name(c) == text]
            or [c for c in columns if table.name(c).casefold() == text.casefold()]
            or by_position
            or [c for c in columns if text.casefold() in table.name(c).casefold()]
            or [c for c in columns if (simplified(text) or text) in simplified(table.name(c))]
        )
    found = found or by_position
    if len(found) != 1:
        raise ValueError(
            f"{argument}={key!r} matches {len(found) or 'none'} of the columns; give a name or "
            f"position from {table.listing(found or columns)}"
        )
    return found[0]


def _repeats(table: Table, column: int, sites: list[int]) -> bool:
    """Whether a column holds these genotypes again, whole or one site of them."""
    head = table.cells.head(1000)
    cells, spelt = tuple(head[column]), tuple(map("".join, head[sites].to_numpy()))
    by_site = zip(*spelt, strict=False) if not table.named(column, FITNESS_NAMES) else ()
    return column in sites or cells == spelt or cells in by_site


def _is_bookkeeping(table: Table, column: int) -> bool:
    """Whether a column is named like an index or a batch, or is an unnamed row counter."""
    if table.name(column) or not any(table.headers):
        return table.named(column, _BOOKKEEPING)
    cells = table.cells[column]
    return bool(cells.str.fullmatch(r"0|[1-9]\d*").all()) and cells.is_unique


def _holds_strings(cells: list[str]) -> bool:
    """Whether these look like whole genotypes: mutation lists, or words of one length."""
    if mutations.are_lists(cells):
        return True
    length = Counter(map(len, cells)).most_common(1)[0][0]
    if length < 2 or not mostly([len(c) == length and not re.search(r"[\s.,]", c) for c in cells]):
        return False
    if mostly([is_number(cell) or is_blank(cell) for cell in cells]):
        return any(re.fullmatch(r"0\d+", cell) for cell in cells) or {*"".join(cells)} <= {*"01"}
    return True


def _holds_letters(cells: list[str]) -> bool:
    """Whether these look like the alleles of one site, and not like measurements."""
    short = [len(allele(cell)) == 1 for cell in cells]
    return mostly(short) and all(s or not is_number(c) for s, c in zip(short, cells, strict=True))


def _by_alphabet(run: list[int], samples: dict[int, list[str]]) -> list[list[int]]:
    """Part the columns of 0 and 1, of other digits, and of letters: a count is no site."""
    groups: dict[tuple[bool, bool], list[int]] = {}
    for c in run:
        seen = {allele(cell) for cell in samples[c] if len(allele(cell)) == 1}
        groups.setdefault((seen <= {"0", "1"}, all(map(str.isdigit, seen))), []).append(c)
    return list(groups.values())


def _find_genotype(table: Table, free: dict[int, list[str]], fitness_known: bool) -> list[int]:
    free = {c: v for c, v in free.items() if v and not _is_bookkeeping(table, c)} or free
    # A column named variant or mutant may hold mere labels, unless it lists mutations.
    lists = [c for c, cells in free.items() if mutations.are_lists(cells)]
    for names, columns in (GENOTYPE_NAMES, free), (SEQUENCE_NAMES, free), (VARIANT_NAMES, lists):
        if named := [[c] for c in columns if table.named(c, names)]:
            return _only(table, named)
    taken = [c for c in free if table.named(c, FITNESS_NAMES)]
    free = {c: cells for c, cells in free.items() if cells and c not in taken}
    single = [c for c, cells in free.items() if _holds_letters(cells)]
    numeric = [c for c, cells in free.items() if mostly([is_number(cell) for cell in cells])]
    if not (fitness_known or taken) and numeric and {*numeric} <= {*single}:
        single.remove(numeric[-1])  # one of them has to be the fitness
    runs = [[c for _, c in run] for _, run in groupby(enumerate(single), lambda p: p[1] - p[0])]
    strings = [[c] for c, cells in free.items() if _holds_strings(cells)]
    runs = [run for run in runs if len(run) > 1 or not strings]
    runs = [part for run in runs for part in _by_alphabet(run, free)]
    strings = [s for s in strings if not any(_repeats(table, s[0], run) for run in runs)]
    # Failing all else, the first column: `values` then says what is wrong with it.
    return _only(table, strings + runs or [[c] for c in free][:1])


def _only(table: Table, options: list[list[int]]) -> list[int]:
    if len(options) != 1:
        listing = "; or ".join(map(table.listing, options or [list(table.cells)]))
        raise ValueError(f"it is not clear where the genotype is; give genotype= from {listing}")
    return options[0]


def _find_fitness(table: Table, free: dict[int, list[str]]) -> int:
    numeric = [
        c for c, v in free.items() if any(map(is_number, v)) and not _is_bookkeeping(table, c)
    ]
    options = [c for c in free if table.named(c, FITNESS_NAMES)] or numeric or list(free)
    if not options:
        raise ValueError("there is no column for the fitness beside the genotype")
    if len(options) > 1:
        raise ValueError(
            f"several columns could be the fitness; give fitness= as a name, a part of one, or "
            f"a position from {table.listing(options)}"
        )
    return options[0]
