"""A set of named mutations or genes, such as "topA, spoT". Each name is a site of 0 or 1."""

import re
from collections import Counter
from dataclasses import dataclass

from adaptwalk.landscapes.genotypes import check_size
from adaptwalk.landscapes.reading import names
from adaptwalk.landscapes.reading.ledger import Ledger
from adaptwalk.landscapes.reading.notations.spelling import (
    NO_GENOTYPE,
    Spelling,
    blanks_are_wild_type,
    from_strings,
    is_wild_type,
)
from adaptwalk.tables.cells import BLANKS, is_number, mostly, shown
from adaptwalk.tables.design import is_summary
from adaptwalk.tables.table import Table, each, marked, refuse

NAME = "sets of names"
# Ways to cut a cell into names, tried in turn: marks that no name holds, marks that some do, and
# names of one letter that are run together.
_CUTS = [r"[\s,;:+/|&]+|(?=Δ)", r"[\s,;:+/|&_.-]+", r"(?<=[^\W\d])(?=[^\W\d])"]


def _names(cell: str, cut: str) -> frozenset[str]:
    if is_wild_type(cell) or cell.lower() in ("ancestor", "anc", "none"):
        return frozenset()
    return frozenset(filter(None, re.split(cut, cell)))


def _cut_for(cells: list[str]) -> str | None:
    """The first cut under which some cells combine names that other cells have alone."""
    if len({len("".join(cell.split())) for cell in cells}) < 2 or mostly(map(is_number, cells)):
        return None  # cells of one length are strings of sites
    for cut in _CUTS:
        sets = {_names(cell, cut) for cell in cells}
        alone = {name for names in sets if len(names) == 1 for name in names}
        combined = {name for names in sets if len(names) > 1 for name in names}
        no_repeats = all(
            len(_names(c, cut)) in (0, len([*filter(None, re.split(cut, c))])) for c in cells
        )
        if no_repeats and mostly(name in alone for name in combined):
            return cut
    return None


def find(table: Table, columns: list[int]) -> list[list[int]]:
    """Free text could pass for names, so a column must also have a wild type or a telling name."""
    return [
        [c]
        for c in columns
        if (
            table.named(c, f"{names.VARIANT}|strains?|genes?")
            or any(map(is_wild_type, table.values(c)))
        )
        and takes(table, [c])
    ]


def takes(table: Table, columns: list[int]) -> bool:
    return len(columns) == 1 and _cut_for(table.values(columns[0])) is not None


@dataclass(frozen=True)
class SetNaming:
    sites: list[str]
    cut: str

    @property
    def wild_type(self) -> str:
        return "0" * len(self.sites)

    def spell(self, text: str) -> str | None:
        present = _names(text, self.cut)
        if not present <= {*self.sites}:
            return None
        return "".join("1" if name in present else "0" for name in self.sites)

    def label(self, genotype: str) -> str:
        present = [name for name, bit in zip(self.sites, genotype, strict=True) if bit == "1"]
        return ("" if self.cut == _CUTS[-1] else ", ").join(present) or "WT"


def read(table: Table, columns: list[int], ledger: Ledger) -> Spelling:
    cells, cut = table.cells(columns[0]), _cut_for(table.values(columns[0])) or _CUTS[0]
    wild_words = {"none", ""} if blanks_are_wild_type(cells) else {"none"}
    blank = marked(cells, lambda cell: cell.lower() in BLANKS - wild_words)
    ledger.drop(blank, NO_GENOTYPE)
    cells = cells[~blank]
    refuse(marked(cells, is_summary), cells, "not a genotype")
    naming = SetNaming(sorted({name for cell in cells.unique() for name in _names(cell, cut)}), cut)
    sets = [_names(cell, cut) for cell in cells.unique()]
    lone = [name for name in naming.sites if sum(name in own for own in sets) == 1]
    if lone and all(sets):
        ledger.warnings.append(
            f"no row is the wild type, and {shown(lone)} came up just once; if that is the wild "
            "type, write it as WT"
        )
    spellings = Counter(name.casefold() for name in naming.sites)
    if alike := [name for name in naming.sites if len(name) > 1 < spellings[name.casefold()]]:
        ledger.warnings.append(f"{shown(alike)} differ only in case, but were taken as different")
    check_size(len(cells), len(naming.sites))
    return from_strings(each(cells, naming.spell), naming)
