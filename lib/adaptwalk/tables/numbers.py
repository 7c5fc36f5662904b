"""A column of text as numbers. A cell that could mean two things is an error."""

import re

import numpy as np
import pandas as pd

from adaptwalk.tables.cells import is_blank, is_number
from adaptwalk.tables.table import Table, each, marked, refuse

_INFINITY = re.compile(r"(?i)[-+−]?(inf|infinity|∞)")
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2},\d{3}")
_NO_NUMBERS = r"(note|remark|comment)s?"


def numbers(table: Table, column: int, what: str, rows: pd.Index | None = None) -> pd.Series:
    """Floats for these rows, with NaN for the blanks. `what` names them in an error."""
    _refuse_split_decimals(table, column)
    cells = table.cells(column) if rows is None else table.cells(column).reindex(rows)
    values = _plain(cells)
    if values is None:
        filled = cells[~marked(cells, is_blank)]
        values = _plain(filled)
        values = _unusual(filled, what, table.delimiter == ";") if values is None else values
    refuse(np.isinf(values), cells, f"an infinite {what}; empty the cell to drop the row")
    return values.reindex(cells.index)


def _plain(cells: pd.Series) -> pd.Series | None:
    """The quick way, for a column that Python reads as it stands."""
    try:
        values = cells.to_numpy().astype(float)
    except ValueError:
        return None
    return None if "_" in "".join(cells.tolist()) else pd.Series(values, cells.index)


def _unusual(cells: pd.Series, what: str, comma_is_decimal: bool) -> pd.Series:
    refuse(marked(cells, _INFINITY.fullmatch), cells, f"an infinite {what}")
    refuse(~marked(cells, is_number), cells, f"which is not a number, as its {what}")
    comma = marked(cells, lambda cell: "," in cell)
    if comma.any() and marked(cells, lambda cell: "." in cell).any():
        refuse(comma, cells, "but other rows have a decimal point; use one mark throughout")
    if not comma_is_decimal and marked(cells[comma], _THOUSANDS.fullmatch).all():
        refuse(comma, cells, "where the comma could mark decimals or thousands; use points")
    return each(cells, lambda cell: float(cell.replace(",", ".").replace("−", "-"))).astype(float)


def _refuse_split_decimals(table: Table, column: int) -> None:
    """Between commas, 1,05 falls into two columns. Whole numbers and then bare digits show it."""
    after = column + 1
    if table.delimiter != "," or after not in table.columns:
        return
    wholes, digits = table.values(column), table.sample(after)
    if not (digits and all(map(str.isdecimal, digits))):
        return
    if not all(re.fullmatch(r"[-+−]?\d+", cell) for cell in wholes):
        return
    # Strings of 0 and 1 are codes, but any other leading zero has no place in a whole number.
    leading_zero = any(re.match(r"0\d", cell) for cell in digits) and {*"".join(digits)} - {*"01"}
    unexpected = any(table.headers) and (not table.name(after) or table.named(after, _NO_NUMBERS))
    if leading_zero or unexpected:
        row = (table.cells(after) != "").idxmax()
        raise ValueError(
            f"row {row} has more fields than it should: {table.cells(column)[row]},"
            f"{table.cells(after)[row]} looks like one number with a decimal comma. For decimal "
            "commas, put semicolons or tabs between the fields"
        )
