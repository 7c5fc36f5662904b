"""An xlsx sheet, as it looks on the screen."""

import io
import re
import warnings
import zipfile
import zlib
from typing import Any

import openpyxl
import pandas as pd

from adaptwalk.tables import sizes
from adaptwalk.tables.cells import as_text


def read_sheet(data: bytes, sheet: str | None) -> pd.DataFrame:
    """The cells of the named sheet, or of the only one that holds a table."""
    try:
        sizes.check_bytes(
            sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).filelist)
        )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and charts, which hold no data
            book = openpyxl.load_workbook(io.BytesIO(data), data_only=True)
    except (zipfile.BadZipFile, zlib.error, KeyError, OSError, SyntaxError) as error:
        raise ValueError(f"this is not a readable xlsx workbook: {error}") from None
    grids = {page.title: _grid(page) for page in book.worksheets if sheet in (None, page.title)}
    if sheet is not None and sheet not in grids:
        raise ValueError(f"give sheet= as one of {_listed(book.sheetnames)}, not {sheet!r}")
    tables = [name for name, grid in grids.items() if _holds_a_table(grid)] or list(grids)[:1]
    if len(tables) != 1:
        raise ValueError(f"give sheet= as one of {_listed(tables)}")
    return grids[tables[0]]


def _listed(names: list[str]) -> str:
    return ", ".join(map(repr, names))


def _holds_a_table(grid: pd.DataFrame) -> bool:
    filled = (grid != "").to_numpy(bool)
    return bool(filled[1:].any() and filled[:, 1:].any())


def _grid(page: Any) -> pd.DataFrame:
    # A stray format can stretch a sheet to a million rows, so look only at the cells that exist.
    texts = {place: text for place, cell in vars(page)["_cells"].items() if (text := _text(cell))}
    height, width = (max((place[i] for place in texts), default=1) for i in (0, 1))
    sizes.check_bytes(height * width)
    rows = [[texts.get((r, c), "") for c in range(1, width + 1)] for r in range(1, height + 1)]
    for merged in page.merged_cells.ranges:  # a cell that spans rows belongs to each of them
        if text := texts.get((merged.min_row, merged.min_col), ""):
            for row in rows[merged.min_row : merged.max_row]:
                row[merged.min_col - 1] = text
    return pd.DataFrame(rows, range(1, height + 1), dtype=object)


def _text(cell: Any) -> str:
    if cell.value is None or cell.data_type == "e":  # an error, such as #DIV/0!
        return ""
    text = as_text(cell.value)
    if text.isdecimal() and re.fullmatch("00+", cell.number_format):
        return text.zfill(len(cell.number_format))
    return text
