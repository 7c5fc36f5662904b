"""What one cell of text holds."""

import re
from collections.abc import Iterable

NUMBER = re.compile(r"[-+−]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+−]?\d+)?")
BLANKS = {"", "na", "n/a", "nan", "null", "none", "nd", "n.d.", "#n/a", "<na>", "-", "–", "—", "?"}
PADDING = " \t\r\n\xa0\u200b\ufeff'\"‘’“”"


def is_number(cell: str) -> bool:
    return NUMBER.fullmatch(cell) is not None


def is_blank(cell: str) -> bool:
    return cell.lower() in BLANKS


def as_text(value: object) -> str:
    """A value from a workbook or a DataFrame, as a CSV would hold it."""
    return repr(float(value)).removesuffix(".0") if isinstance(value, float) else str(value)


def simplified(name: str) -> str:
    """Lower-case words, without punctuation."""
    return " ".join(re.findall(r"[^\W_]+", name.casefold()))


def mostly(verdicts: Iterable[object]) -> bool:
    votes = [bool(verdict) for verdict in verdicts]
    return 2 * sum(votes) > len(votes)


def shown(cells: Iterable[str], most: int = 4) -> str:
    """The first few different cells, for a message."""
    different = list(dict.fromkeys(cells))
    short = [repr(cell if len(cell) <= 40 else f"{cell[:39]}…") for cell in different[:most]]
    return ", ".join(short + ["…"] * (len(different) > most))
