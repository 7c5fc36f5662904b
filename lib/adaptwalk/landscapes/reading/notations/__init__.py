"""The ways in which a table can write a genotype. A new one is one more module in these lists."""

from typing import Protocol

from adaptwalk.landscapes.reading.ledger import Ledger
from adaptwalk.landscapes.reading.notations import (
    hgvs,
    mutation_lists,
    name_sets,
    positions,
    site_columns,
    strings,
)
from adaptwalk.landscapes.reading.notations.spelling import Spelling
from adaptwalk.tables.table import Table


class Notation(Protocol):
    NAME: str

    def find(self, table: Table, columns: list[int]) -> list[list[int]]:
        """The sets of columns, among these, that look like this notation with no other hint."""

    def takes(self, table: Table, columns: list[int]) -> bool:
        """Whether just these columns, which are said to hold the genotype, are in this notation."""

    def read(self, table: Table, columns: list[int], ledger: Ledger) -> Spelling:
        """Each row's genotype. A row that is left out goes into the ledger."""


# Nothing else looks like the first three. The others can be chance, so a rival puts them in doubt.
UNMISTAKABLE: list[Notation] = [hgvs, mutation_lists, positions]
PLAUSIBLE: list[Notation] = [name_sets, site_columns, strings]
