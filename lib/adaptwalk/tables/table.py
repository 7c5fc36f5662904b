"""`Table`: named columns of text, which are tidied only when they are asked for."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from adaptwalk.tables.cells import PADDING, as_text, is_blank, is_number, mostly, shown, simplified

SAMPLE = 2000  # cells read to judge what a column holds


def each(cells: pd.Series, function: Callable[[Any], Any]) -> pd.Series:
    """The function of every cell, worked out once for each different one."""
    codes, different = pd.factorize(cells.to_numpy())
    results = np.fromiter(map(function, different), object, len(different))
    return pd.Series(results[codes], cells.index, dtype=object)


def marked(cells: pd.Series, test: Callable[[Any], object]) -> pd.Series:
    return each(cells, test).astype(bool)


def tidy(cells: pd.Series) -> pd.Series:
    """Cells without stray spaces or quotes."""
    texts = cells.tolist()
    joined = "".join(texts)
    if not any(mark in joined for mark in PADDING):
        return cells
    return pd.Series([text.strip(PADDING) for text in texts], cells.index, dtype=object)


def refuse(bad: pd.Series, cells: pd.Series, problem: str) -> None:
    """Raise an error that shows the first of the bad cells, if there are any."""
    if bad.any():
        row, others = bad.idxmax(), int(bad.sum()) - 1
        more = f" (and {others:,} more like it)" if others else ""
        raise ValueError(f"row {row} has {shown([cells[row]])}, {problem}{more}")


@dataclass
class Table:
    """`grid` is indexed by the row in the file, and by the column's position from 0."""

    grid: pd.DataFrame
    headers: list[list[str]]  # each column's header cells, from the top
    delimiter: str = ""  # if the cells come from a text file
    comments: pd.DataFrame | None = None  # the rows among the data that begin with #
    doubts: tuple[str, ...] = ()  # about the layout, for the reader to pass on
    _cells: dict[int, pd.Series] = field(default_factory=dict, init=False)
    _samples: dict[int, list[str]] = field(default_factory=dict, init=False)

    @property
    def columns(self) -> list[int]:
        return list(range(len(self.headers)))

    def name(self, column: int) -> str:
        return " ".join(self.headers[column])

    def named(self, column: int, pattern: str) -> bool:
        """Whether one of the column's header cells matches, once simplified."""
        return any(re.fullmatch(pattern, simplified(part)) for part in self.headers[column])

    def listing(self, columns: list[int]) -> str:
        return ", ".join(f"{c} ({self.name(c)!r})" if self.name(c) else str(c) for c in columns)

    def cells(self, column: int) -> pd.Series:
        if column not in self._cells:
            self._cells[column] = tidy(self.grid[column])
        return self._cells[column]

    def sample(self, column: int) -> list[str]:
        """Filled cells from all along the column."""
        if column not in self._samples:
            raw = self.grid[column].to_numpy()
            raw = raw[raw != ""]
            spread = (cell.strip(PADDING) for cell in raw[:: raw.size // SAMPLE + 1])
            self._samples[column] = [cell for cell in spread if cell]
        return self._samples[column]

    def values(self, column: int) -> list[str]:
        """The sample, without NA and its like."""
        return [cell for cell in self.sample(column) if not is_blank(cell)]

    def is_numeric(self, column: int) -> bool:
        return mostly(map(is_number, self.values(column)))

    def look_up(self, argument: str, key: object) -> int:
        """The column that `argument=key` means: by name, by position, or by a part of a name."""
        if isinstance(key, bool) or not isinstance(key, str | Integral):
            raise TypeError(f"{argument} must be a column's name or position, not {key!r}")
        text, names = str(key).strip(), {c: self.name(c) for c in self.columns}
        found = by_position = [c for c in names if str(c) == text]
        if isinstance(key, str) and text:
            found = (
                [c for c in names if names[c] == text]
                or [c for c in names if names[c].casefold() == text.casefold()]
                or by_position
                or [c for c in names if text in self.headers[c]]
                or [c for c in names if text.casefold() in names[c].casefold()]
                or [c for c in names if (simplified(text) or text) in simplified(names[c])]
            )
        if len(found) != 1:
            raise ValueError(
                f"{argument}={key!r} matches {len(found) or 'none'} of the columns; give a name or "
                f"position from {self.listing(found or self.columns)}"
            )
        return found[0]

    def look_up_all(self, argument: str, keys: object) -> list[int]:
        """The columns for one key, a list of them, or None."""
        if keys is None:
            return []
        listed = list(keys) if isinstance(keys, list | tuple | range) and keys else [keys]
        return [self.look_up(argument, key) for key in listed]

    def where(self, wanted: Mapping[Any, Any]) -> "Table":
        """The rows that have the given value, or one of a list of them, in each given column."""
        table = self
        for key, value in wanted.items():
            cells = table.cells(table.look_up("where", key))
            keep = pd.Series(False, cells.index)
            for option in value if isinstance(value, list | tuple | set) else [value]:
                if not (matches := _equal_to(cells, as_text(option).strip())).any():
                    raise ValueError(
                        f"where={{{key!r}: {option!r}}} matches no row; the values are "
                        f"{shown(cells, 12)}"
                    )
                keep |= matches
            table = replace(table, grid=table.grid[keep])
        return table


def _equal_to(cells: pd.Series, text: str) -> pd.Series:
    """The cells that are this number, or this text, or failing that, this word in any case."""

    def meaning(cell: str) -> object:
        return (
            float(cell.replace(",", ".").replace("−", "-")) if is_number(cell) else cell.casefold()
        )

    same = cells == text
    is_code = re.match(r"0\d", text) or not is_number(text)  # 01 is not 1
    return same if is_code and same.any() else each(cells, meaning) == meaning(text)
