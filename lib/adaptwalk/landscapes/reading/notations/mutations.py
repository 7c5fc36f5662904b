"""What the notations for mutations share: letters, and the way from lists to strings of sites."""

import re
from collections.abc import Callable
from itertools import chain

import numpy as np
import pandas as pd

from adaptwalk.landscapes.genotypes import check_size
from adaptwalk.landscapes.naming import Mutation, MutationNaming, Site
from adaptwalk.landscapes.reading.ledger import Ledger
from adaptwalk.landscapes.reading.notations.spelling import NO_GENOTYPE, Spelling
from adaptwalk.tables.cells import is_blank
from adaptwalk.tables.table import each, marked, refuse

Parser = Callable[[str], list[Mutation] | None]
_NAMES = "ala cys asp glu phe gly his ile lys leu met asn pro gln arg ser thr val trp tyr sec pyl"
LETTERS = dict(zip(_NAMES.split(), "ACDEFGHIKLMNPQRSTVWYUO", strict=True))
LETTERS |= {"ter": "*", "stop": "*", "_": "*", "*": "*", "del": "-", "-": "-"}
# Changes that are not one letter for another: insertions, frameshifts, ranges and unknowns.
_UNUSABLE = re.compile(
    r"(?i)\d.*(ins|del|dup|fs|ext|inv|xaa|unk|\?)|ins.*\d|del.*\d|^p\.\(?[0?]|^_sy$"
)


def letter(word: str) -> str | None:
    """The one-letter code of a residue, a stop (*) or a gap (-)."""
    one_letter = len(word) == 1 and word.isascii() and word.isalpha()
    return word.upper() if one_letter else LETTERS.get(word.lower())


def is_unusable(cell: str) -> bool:
    return _UNUSABLE.search(cell) is not None


def parse_column(cells: pd.Series, parse: Parser, example: str, ledger: Ledger) -> pd.Series:
    """Each row's mutations, less the rows that have none that we can use."""
    parsed = each(cells, parse)
    others = cells[parsed.isna()]
    blank, unusable = marked(others, is_blank), marked(others, is_unusable)
    refuse(~(blank | unusable), others, f"not a list of mutations like {example}")
    ledger.drop(blank, NO_GENOTYPE)
    ledger.drop(unusable, "with a change that is not a substitution", others)
    return parsed.dropna()


def spell(lists: pd.Series, cells: pd.Series, parse: Parser) -> Spelling:
    """The letters at every site that some row mutates. `cells` are the rows as written."""
    places: dict[Mutation, int] = {}
    kind = np.array([places.setdefault(m, len(places)) for m in chain(*lists.tolist())], int)
    row = np.arange(len(lists)).repeat([len(mutations) for mutations in lists.tolist()])
    if not places:
        raise ValueError("no row has a mutation that can be used")
    first_rows = lists.index[row[np.unique(kind, return_index=True)[1]]]
    wild = _wild_type(list(places), cells[first_rows])
    check_size(len(lists), len(wild))
    alphabet = "".join(sorted({*wild.values(), *(m.new for m in places)}))
    column_of = {site: i for i, site in enumerate(wild)}
    column = np.array([column_of[m.site] for m in places])[kind]
    code = np.array([alphabet.index(m.new) + 1 for m in places], np.uint8)[kind]
    codes = np.tile(
        np.array([alphabet.index(w) + 1 for w in wild.values()], np.uint8), (len(lists), 1)
    )
    codes[row, column] = code
    overwritten = lists.index[np.unique(row[codes[row, column] != code])]
    refuse(pd.Series(True, overwritten), cells, "which mutates one position twice")
    return Spelling(lists.index, alphabet, codes, MutationNaming(wild, parse))


def _wild_type(mutations: list[Mutation], cells: pd.Series) -> dict[Site, str]:
    """The letter at each site, on which all the mutations must agree."""
    wild: dict[Site, str] = {}
    for (site, old, _), (row, cell) in zip(mutations, cells.items(), strict=True):
        if wild.setdefault(site, old) != old:
            raise ValueError(
                f"row {row} has {cell!r}, but an earlier row has {wild[site]} as the wild type at "
                f"position {site}; if the file holds several sequences, pick one with where="
            )
    in_order = sorted(wild, key=lambda site: (site.chain, site.past_the_stop, site))
    return {site: wild[site] for site in in_order}
