"""MAVE-HGVS, as MaveDB and Enrich2 write it: p.Ala1Gly, p.[Ala1Gly;Lys2Ter], c.1A>G or c.=.

Only substitutions can be used. At the level of protein, so can the deletion of one residue, and
a synonymous change is the wild type.
"""

import re

from adaptwalk.landscapes.naming import Mutation, Site
from adaptwalk.landscapes.reading.ledger import Ledger
from adaptwalk.landscapes.reading.notations import mutation_lists
from adaptwalk.landscapes.reading.notations.mutations import (
    parse_column,
    spell,
)
from adaptwalk.landscapes.reading.notations.spelling import (
    Spelling,
    is_wild_type,
)
from adaptwalk.tables.cells import mostly
from adaptwalk.tables.table import Table, each, refuse

NAME = "MAVE-HGVS"
_PREFIX = re.compile(r"(?:([\w.-]+):)?([pcngmor])\.(?=.)")  # the target, and the kind of sequence
_NUCLEOTIDE = re.compile(r"(\*?)(-?\d+)([+-]\d+)?([ACGTUacgtu])>([ACGTUacgtu])")
_UNCHANGED = re.compile(r"(\w*[\d*+_-]+)?=")
_CONSEQUENCE = re.compile(r"\s+\(p\.[^)]*\)")  # Enrich2 writes c.1A>G (p.Met1Val)


def parse(text: str) -> list[Mutation] | None:
    """The mutations in a variant, or None if it is not one that can be used."""
    if not (prefix := _PREFIX.match(text)):
        return [] if is_wild_type(text) else None
    found = []
    for item in re.split(r"\s*[;,]\s*", _CONSEQUENCE.sub("", text)):
        change = _PREFIX.sub("", item).strip("[]()")
        mutations = _protein(change) if prefix[2] == "p" else _nucleotide(change)
        if mutations is None:
            return None
        found += mutations
    return found


def _protein(change: str) -> list[Mutation] | None:
    return mutation_lists.parse(change) or ([] if _UNCHANGED.fullmatch(change) else None)


def _nucleotide(change: str) -> list[Mutation] | None:
    if not (match := _NUCLEOTIDE.fullmatch(change)):
        return [] if _UNCHANGED.fullmatch(change) else None
    star, position, offset, old, new = match.groups("")
    return [Mutation(Site("", int(position), offset, bool(star)), old.upper(), new.upper())]


def parse_either(text: str) -> list[Mutation] | None:
    """A genotype is looked up as the file wrote it, or as a short list."""
    return parse(text) if _PREFIX.match(text) else mutation_lists.parse(text)


def are_variants(cells: list[str]) -> bool:
    special = [cell == "_sy" or is_wild_type(cell) for cell in cells]
    return not all(special) and mostly(
        s or _PREFIX.match(c) for s, c in zip(special, cells, strict=True)
    )


def find(table: Table, columns: list[int]) -> list[list[int]]:
    return [[c] for c in columns if are_variants(table.values(c))]


def takes(table: Table, columns: list[int]) -> bool:
    return len(columns) == 1 and bool(find(table, columns))


def read(table: Table, columns: list[int], ledger: Ledger) -> Spelling:
    cells = table.cells(columns[0])
    prefixes = each(cells, lambda cell: (match := _PREFIX.match(cell)) and match[0]).dropna()
    usual = prefixes.iloc[0]
    others = "but other rows begin with {!r}; a landscape has one sequence, so split the file"
    refuse(prefixes != usual, cells, others.format(usual))
    if usual.endswith("p."):
        cells = cells.where(cells != "_sy", "p.(=)")
    return spell(parse_column(cells, parse, "p.Ala42Gly or c.1A>G", ledger), cells, parse_either)
