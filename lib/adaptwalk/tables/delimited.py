"""Text whose fields are split by tabs, semicolons, commas, bars or spaces."""

import io
import re
from dataclasses import replace
from itertools import islice, repeat

import numpy as np
import pandas as pd

from adaptwalk.tables import sizes
from adaptwalk.tables.cells import is_blank, is_number, mostly
from adaptwalk.tables.header import Vocabulary, find_table
from adaptwalk.tables.table import Table, marked

SPACES = r"\s+"
_QUOTED = re.compile(r'"[^"]*"|\[[^]\s]*\]')  # or in brackets
_FEW_CELLS = 2**22  # beyond it, pandas saves much memory by keeping equal cells once


def read_text(text: str, words: Vocabulary) -> Table:
    sizes.check_rows(text.count("\n"))
    delimiter, width = _delimiter_and_width(text)
    grid = _split_plainly(text, delimiter, width)
    if grid is None:
        grid = _parse(text, delimiter, width)
    table = find_table(grid.set_axis(grid.index + 1), words, delimiter)
    if not any(table.headers):
        return table
    lines_above = [
        line[1] for line in islice(re.finditer(r"(.*)\n", text), table.grid.index[0] - 1)
    ]
    header_line = next((line for line in reversed(lines_above) if line.strip()), "")
    return _with_names_over_their_columns(table, header_line, words)


def _split_plainly(text: str, delimiter: str, width: int) -> pd.DataFrame | None:
    """The quick way to what `_parse` gives, if every line is full and no mark has a meaning."""
    text = text.removesuffix("\n")
    rows = text.count("\n") + 1
    regular = 1 < width <= _FEW_CELLS / rows and text.count(delimiter) == rows * (width - 1)
    if not regular or any(mark in text for mark in '"# \ufeff'):
        return None
    cells = np.array(text.replace("\n", delimiter).split(delimiter), object)
    columns = [*cells.reshape(rows, width).T, np.array([""], object).repeat(rows)]
    return pd.DataFrame(dict(enumerate(columns)), dtype=object)


def _parse(text: str, delimiter: str, width: int) -> pd.DataFrame:
    """A row of text cells for each line, with one spare column."""
    if "#" in text:
        text = re.sub(r"(?m)^[ \t]*#(.*)", lambda line: _comment(line[1], delimiter, width), text)
    try:
        return pd.read_csv(
            io.BytesIO(text.encode()),
            sep=delimiter,
            names=range(width + 1),
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=delimiter != " ",
        )
    except (pd.errors.ParserError, pd.errors.EmptyDataError) as error:
        raise ValueError(f"it cannot be split into fields: {error}") from None


def _delimiter_and_width(text: str) -> tuple[str, int]:
    """The delimiter, and the most fields in any line."""
    lines = list(filter(str.strip, text.split("\n")))
    if "#" in text:
        lines = [line for line in lines if not line.lstrip().startswith("#")]
    delimiter = _delimiter(lines)
    if delimiter == SPACES:
        width = max((len(line.split()) for line in lines), default=1)
    else:
        width = 1 + max(map(str.count, lines, repeat(delimiter)))
    sizes.check_bytes(width * len(lines))
    return delimiter, width


def _delimiter(lines: list[str]) -> str:
    """The first of the usual marks that splits most of the data, and is in the header too."""
    middle = len(lines) // 2
    early = lines[: middle + 1][:200]
    late = [_QUOTED.sub("x", line).strip(" ") for line in lines[middle:][-200:]]
    cells = [line.strip() for line in early[1:] + late]
    if (
        len(lines) > 1
        and not re.search(r"[\t;,|]", lines[0])
        and all(is_number(c) or is_blank(c) for c in cells)
    ):
        return ";"  # one column of numbers, whose commas can only be decimal
    marks = [
        mark
        for mark in "\t;,|"
        if 2 * sum(mark in line.rstrip("\t") for line in late) >= max(len(late), 1)
        and any(mark in line for line in early)
    ]
    # A mark between two codes, as in A42G;E104K, may only join the items of one cell.
    between_codes = {
        found for line in late for found in re.findall(r"\d\D{1,3}([;,|])[A-Z][a-z]*\d", line)
    }
    if marks:
        return next((mark for mark in marks if mark not in between_codes), marks[-1])
    return " " if _has_empty_fields(lines) else SPACES


def _has_empty_fields(lines: list[str]) -> bool:
    """Whether each single space is a delimiter, so that two in a row hold an empty field."""
    if len({len(line.split()) for line in lines}) < 2:
        return False
    fields = [_QUOTED.sub("x", line).split(" ") for line in lines]
    titles = next(i for i, row in enumerate(fields) if len(row) == len(fields[-1]))
    header, *rows = fields[titles:]
    regular = all(len(row) == len(header) for row in rows) and titles <= len(rows)
    return regular and all(header[1:]) and not all(map(all, rows))


def _comment(text: str, delimiter: str, width: int) -> str:
    """It could be the header. Its quotes need not pair up, and one spare field is enough."""
    separator = None if delimiter == SPACES else delimiter
    fields = ("#" + text.replace('"', "").lstrip(" ")).split(separator)
    return (separator or " ").join(fields[: width + 1])


def _with_names_over_their_columns(table: Table, header_line: str, words: Vocabulary) -> Table:
    """Mend or refuse a table whose rows have more fields than its header, or fewer."""
    last_named = max(c for c in table.columns if table.headers[c])
    if table.delimiter == SPACES and not table.sample(last_named):
        raise ValueError("the header has more words than the rows have fields; use tabs or commas")
    if table.delimiter == SPACES and (short := table.cells(last_named) == "").any():
        doubt = f"row {short.idxmax()} has too few fields, which are taken to be its first ones"
        table = replace(table, doubts=(doubt,))
    extra = table.columns[last_named + 1 :]
    spilt = marked(table.cells(extra[0]), is_number) if extra else pd.Series([False])
    if not spilt.any():
        return table
    if len(extra) == 1 and mostly(table.cells(extra[0]) != ""):
        if table.delimiter != SPACES and header_line.rstrip(' "').endswith(table.delimiter):
            return table  # the header has an empty name for it
        if _begins_with_row_names(table, header_line, words):
            return replace(table, headers=[[], *table.headers[:-1]])
        if last_named == 0 or not table.cells(0).is_unique or words.is_label(table.name(0)):
            return table  # the last column has no name
    raise ValueError(
        f"row {spilt.idxmax()} has more fields than the header; name every column, and if the "
        "numbers have decimal commas, put semicolons or tabs between the fields"
    )


def _begins_with_row_names(table: Table, header_line: str, words: Vocabulary) -> bool:
    """R writes a name before each row, and none for that column in the header."""
    first, name = table.cells(0), table.name(0)
    if not first.is_unique or re.fullmatch(r"(?i)id|index|row|n(o|r)?\.?|#", name):
        return False
    counts_up = marked(first, re.compile(r"[1-9]\d*").fullmatch).all() and first.iloc[0] == "1"
    if counts_up or (words.is_name(name) and not words.is_label(name)):
        return True
    # With its quotes, R's own style leaves one question: is the second column the labelled one?
    return header_line.startswith('"') and not (words.is_label(name) and _measured(table, 1))


def _measured(table: Table, column: int) -> bool:
    return table.is_numeric(column) and not all(map(str.isdecimal, table.values(column)))
