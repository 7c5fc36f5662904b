"""A file or a DataFrame becomes a `Table`."""

import codecs
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from adaptwalk.tables import sizes
from adaptwalk.tables.cells import as_text
from adaptwalk.tables.delimited import read_text
from adaptwalk.tables.header import Vocabulary, find_table, without_empty_rows
from adaptwalk.tables.table import Table
from adaptwalk.tables.unpacking import ZIP, read_bytes

Formats = Callable[[str, str], Table | None]  # from a file's name and text, a table if it is known


@contextmanager
def naming_errors(source: Any) -> Iterator[str]:
    """Give the source's name, and put it before every ValueError."""
    if not isinstance(source, str | os.PathLike | pd.DataFrame):
        raise TypeError(f"path must be a file's path or a pandas DataFrame, not {source!r}")
    name = "a DataFrame" if isinstance(source, pd.DataFrame) else Path(source).name
    try:
        yield name
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def load(
    source: Any, sheet: str | None, words: Vocabulary, formats: Formats | None = None
) -> Table:
    is_frame = isinstance(source, pd.DataFrame)
    name, data = ("", b"") if is_frame else read_bytes(Path(source).expanduser())
    if data.startswith(ZIP):
        from adaptwalk.tables.workbook import read_sheet  # openpyxl is slow to import

        return find_table(read_sheet(data, sheet), words)
    if sheet is not None:
        raise ValueError(f"sheet={sheet!r} was given, but this is not an xlsx workbook")
    if is_frame:
        return from_frame(source)
    text = _decode(data)
    del data  # it is as large as the text
    return (formats and formats(name.lower(), text)) or read_text(text, words)


def from_frame(frame: pd.DataFrame) -> Table:
    sizes.check_rows(len(frame))
    headers = [[*map(str, c)] if isinstance(c, tuple) else [str(c)] for c in frame.columns]
    columns = [frame.iloc[:, i] for i in range(frame.shape[1])]
    if frame.index.nlevels > 1 or not pd.api.types.is_numeric_dtype(frame.index):
        # An index of labels is data too. It goes last, so that positions stay as they are.
        headers += [[] if name is None else [str(name)] for name in frame.index.names]
        columns += [frame.index.get_level_values(i) for i in range(frame.index.nlevels)]
    texts = {
        i: ["" if gap else as_text(cell) for cell, gap in zip(cells, cells.isna(), strict=True)]
        for i, cells in enumerate(columns)
    }
    grid = without_empty_rows(pd.DataFrame(texts, range(1, len(frame) + 1), dtype=object))
    if grid.empty:
        raise ValueError("there are no rows of data")
    return Table(grid, headers[: grid.shape[1]])


def _decode(data: bytes) -> str:
    """Text with plain line ends. Code pages differ only in names, never in digits or letters."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("this is an old or encrypted Excel file; save it as xlsx or CSV")
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        text = data.decode("utf-32")
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16")
    elif 4 * data[:400].count(0) > len(data[:400]):
        text = data.decode("utf-16-le" if data[1:400:2].count(0) else "utf-16-be", "replace")
    else:
        try:
            text = data.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = data.decode("cp1252", "replace")
    if "\0" in text:
        raise ValueError("this is not a text file or an xlsx workbook")
    if "\r" in text:
        text = re.sub(r"\r+\n|\r", "\n", text)
    return text.rstrip("\x1a")
