"""Finding the header in a grid of text, among titles, comments and the data."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from adaptwalk.tables.cells import PADDING, is_blank, is_number, mostly
from adaptwalk.tables.table import SAMPLE, Table, tidy


class Vocabulary(NamedTuple):
    """What the caller knows of its own field."""

    is_name: Callable[[str], bool]  # a usual name for a column
    is_label: Callable[[str], bool]  # one of those that stands over text, and not over numbers
    fits: Callable[[str, list[str]], bool] = lambda cell, column: False  # though unlike in shape


def find_table(grid: pd.DataFrame, words: Vocabulary, delimiter: str = "") -> Table:
    """Split off the empty rows, the comments, the titles and the header."""
    grid = without_empty_rows(grid)
    comment = _comment_rows(grid)
    body = grid[~comment]
    if body.empty:
        raise ValueError("there are no rows of data")
    judge = _Judge(body.tail(SAMPLE // 5).apply(tidy), words)
    kinds = _kinds_above_the_data(body, judge)
    rows = _header_rows(body, kinds) or _commented_header(grid[comment], body.index[0], judge)
    header = grid.loc[rows].to_numpy()
    headers = [[*dict.fromkeys(filter(None, _stripped(cells)))] for cells in header.T]
    top = max(rows or [row for row, kind in kinds.items() if kind == "title"], default=0)
    data = body[body.index > top]
    if data.empty:
        raise ValueError("there are no rows of data")
    return Table(data, headers, delimiter, grid[comment & (grid.index > (top or data.index[0]))])


def without_empty_rows(grid: pd.DataFrame) -> pd.DataFrame:
    """The grid without its empty rows, or empty last columns."""
    empty = grid
    for column in grid:
        empty = empty[tidy(empty[column]).to_numpy() == ""]
    grid = grid.drop(empty.index) if len(empty) else grid
    while grid.shape[1] > 1 and not "".join(grid.iloc[:, -1].tolist()).strip(PADDING):
        grid = grid.iloc[:, :-1]
    return grid


def _stripped(cells: np.ndarray) -> list[str]:
    return [cell.strip(PADDING) for cell in cells]


def _comment_rows(grid: pd.DataFrame) -> np.ndarray:
    first_cells = grid[0].tolist() if len(grid) else []
    if "#" not in "".join(first_cells):
        return np.zeros(len(grid), bool)
    return np.array(["#" in cell and _is_comment(cell) for cell in first_cells])


def _is_comment(cell: str) -> bool:
    """Whether it begins with #, and is not a spreadsheet's error such as #N/A or #DIV/0!."""
    return re.match(r"#(?!(?i:n/a)$|[A-Z/0]+[!?]$)", cell.strip(PADDING)) is not None


class _Judge:
    """Tells a row of names from a row of data, by comparing it with the table's last rows."""

    def __init__(self, late: pd.DataFrame, words: Vocabulary) -> None:
        with_numbers = late[late.map(is_number).any(axis=1)]
        late = late if with_numbers.empty else with_numbers
        late = late.iloc[len(late) // 2 :]
        data = {c: [cell for cell in late[c] if not is_blank(cell)] for c in late}
        self.data = {c: cells for c, cells in data.items() if 2 * len(cells) > len(late)}
        self.numeric = [c for c, cells in self.data.items() if mostly(map(is_number, cells))]
        self.words = words

    def fits(self, cell: str, column: int) -> bool:
        """Whether a cell looks like its column's data."""
        if column in self.numeric:
            return is_number(cell)
        if self.words.fits(cell, self.data[column]):
            return True
        shape = len(cell), cell.isupper()
        alike = mostly((len(other), other.isupper()) == shape for other in self.data[column])
        return alike and not self.words.is_name(cell)

    def kind(self, row: list[str], seen: set[str]) -> str:
        """One of "data", "known names", "names", "perhaps names", "title" and "other".

        `seen` holds the kinds of the rows above. Below a header, less is needed to be data.
        """
        judged = [c for c in self.data if not is_blank(row[c])]
        fitting = [c for c in judged if self.fits(row[c], c)]
        misfits = [c for c in judged if c not in fitting]
        has_its_numbers = all(is_number(row[c]) for c in self.numeric)
        known = any(map(self.words.is_name, row))
        if has_its_numbers and fitting:
            if "known names" in seen and (self.numeric or not known):
                return "data"
            if not known and (not misfits or len(fitting) > 1 or seen - {"title", "other"}):
                return "data"
        has_a_measurement = any("." in cell and is_number(cell) for cell in row)
        if "known names" in seen and has_a_measurement and not known:
            return "data"  # however damaged
        if not misfits:
            return "other"
        if sum(map(bool, row)) < 2 and not known:
            return "title"
        if known or not fitting:
            return "known names" if known else "names"
        first = next(iter(self.data))
        is_data_with_a_bad_number = first in fitting and len(row[first]) > 1 and len(misfits) < 2
        text_for_number = any(c in self.numeric for c in misfits)
        return "perhaps names" if text_for_number and not is_data_with_a_bad_number else "other"


def _kinds_above_the_data(body: pd.DataFrame, judge: _Judge) -> dict[int, str]:
    kinds: dict[int, str] = {}
    for number, row in zip(body.index, body.head(SAMPLE).to_numpy(), strict=False):
        if (kind := judge.kind(_stripped(row), {*kinds.values()})) == "data":
            break
        kinds[number] = kind
    return kinds


def _header_rows(body: pd.DataFrame, kinds: dict[int, str]) -> list[int]:
    """The rows that name the columns: none, one, or a few that are read together."""
    names = [number for number, kind in kinds.items() if kind in ("known names", "names")]
    if not names:
        return [number for number, kind in kinds.items() if kind == "perhaps names"][-1:]
    possible = [n for n, kind in kinds.items() if kind.endswith("names") and n <= names[-1]]
    filled = {number: sum(map(bool, _stripped(body.loc[number]))) for number in possible[-3:]}
    rows = names[-1:]
    for share in 0.5, 1:  # of the cells that a second row must fill, and a third
        above = rows[0] - 1
        if above not in filled or filled[above] < share * filled[rows[-1]]:
            break
        rows.insert(0, above)
    return rows


def _commented_header(comments: pd.DataFrame, first_row: int, judge: _Judge) -> list[int]:
    """The last comment above the data, if it has a word for each column: "#genotype,fitness"."""
    above = comments[comments.index < first_row]
    if len(above) and sum(map(bool, _stripped(above.to_numpy()[-1]))) == len(judge.data):
        return [above.index[-1]]
    return []
