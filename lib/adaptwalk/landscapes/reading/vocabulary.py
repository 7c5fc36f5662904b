"""What helps `tables` to tell a landscape's header from its data."""

import re

from adaptwalk.landscapes.reading import names
from adaptwalk.landscapes.reading.notations import hgvs, mutation_lists
from adaptwalk.landscapes.reading.notations.spelling import is_wild_type
from adaptwalk.tables.cells import mostly, simplified
from adaptwalk.tables.header import Vocabulary

_LABELS = re.compile(f"{names.GENOTYPE}|{names.SEQUENCE}|{names.VARIANT}")
_NAMES = re.compile(f"{_LABELS.pattern}|{names.FITNESS}|{names.SCORE}")


def _is_variant(cell: str) -> bool:
    return hgvs.are_variants([cell]) or bool(mutation_lists.parse(cell))


def _fits(cell: str, column: list[str]) -> bool:
    """Whether a cell is a genotype like these, though it is of another length."""
    if is_wild_type(cell) or (_is_variant(cell) and mostly(map(_is_variant, column))):
        return True
    own, known = (set(re.findall(r"\w+", text)) for text in (cell, " ".join(column)))
    return bool(own) and own <= known and not _NAMES.fullmatch(simplified(cell))


WORDS = Vocabulary(
    is_name=lambda cell: bool(_NAMES.fullmatch(simplified(cell))),
    is_label=lambda cell: bool(_LABELS.fullmatch(simplified(cell))),
    fits=_fits,
)
