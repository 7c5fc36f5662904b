"""Lists such as A42G:E104K, Ala42Gly, A42*, A42del, A42= or, with a chain, H:Y32A and HY32A."""

import re
from functools import lru_cache, partial

from adaptwalk.landscapes.naming import Mutation, Site
from adaptwalk.landscapes.reading.ledger import Ledger
from adaptwalk.landscapes.reading.notations.mutations import (
    LETTERS,
    is_unusable,
    letter,
    parse_column,
    spell,
)
from adaptwalk.landscapes.reading.notations.spelling import (
    Spelling,
    blanks_are_wild_type,
    is_wild_type,
)
from adaptwalk.tables.cells import mostly
from adaptwalk.tables.table import Table

NAME = "lists of mutations"
_WORDS = "|".join(word for word in LETTERS if len(word) > 1)
_ONE = (
    rf"([A-Za-z]:|[A-Z][._]|[A-Z](?=[A-Z]\d))?((?i:{_WORDS})|[A-Za-z*])"  # chain and old letter
    rf"(-?\d+)([a-z](?=[A-Z]))?((?i:{_WORDS})|[A-Za-z*_=-])"  # site and new letter
)
_MUTATION = re.compile(_ONE)
_LIST = re.compile(rf"{_ONE}(?:[\s:;,+/_|-]+{_ONE})*")


def parse(text: str, chain_second: bool = False) -> list[Mutation] | None:
    """The mutations in a list, or None if the text is not such a list."""
    if _LIST.fullmatch(text):
        return [_mutation(*parts, chain_second) for parts in _MUTATION.findall(text)]
    return [] if not text or is_wild_type(text) else None


@lru_cache(maxsize=2**16)
def _mutation(chain: str, old: str, at: str, code: str, new: str, chain_second: bool) -> Mutation:
    if chain_second and len(chain) == 1:
        chain, old = old, chain
    old = letter(old) or old
    return Mutation(Site(chain[:1], int(at), code), old, letter(new) or old)


def are_lists(cells: list[str]) -> bool:
    return any(map(parse, cells)) and mostly(parse(c) is not None or is_unusable(c) for c in cells)


def find(table: Table, columns: list[int]) -> list[list[int]]:
    return [[c] for c in columns if are_lists(table.values(c))]


def takes(table: Table, columns: list[int]) -> bool:
    return len(columns) == 1 and bool(find(table, columns))


def read(table: Table, columns: list[int], ledger: Ledger) -> Spelling:
    cells = table.cells(columns[0])
    empty = cells.isin(["", "none", "None"])
    if empty.any():
        cells = cells.where(~empty, "WT" if blanks_are_wild_type(cells) else "NA")
    parser = partial(parse, chain_second=_chain_is_second(table.values(columns[0])))
    return spell(parse_column(cells, parser, "A42G:E104K", ledger), cells, parser)


def _chain_is_second(cells: list[str]) -> bool:
    """In YH32A, as FoldX and SKEMPI write it, the chain is H. Chains are fewer than residues."""

    def oddness(chain_second: bool) -> tuple[int, int, int]:
        found = [m for cell in cells for m in parse(cell, chain_second) or []]
        clashes = len({(m.site, m.old) for m in found}) - len({m.site for m in found})
        return clashes, len({m.site.chain for m in found}), sum(m.old == m.new for m in found)

    return oddness(True) < oddness(False)
