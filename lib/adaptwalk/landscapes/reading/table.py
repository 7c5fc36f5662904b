"""Finding the header and the data in a grid of text cells."""

import re
from dataclasses import dataclass

import pandas as pd

from adaptwalk.landscapes import mutations

NUMBER = r"[-+−]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+−]?\d+)?"
BLANKS = ("", "na", "n/a", "nan", "null", "none", "nd", "n.d.", "#n/a", "<na>", "-", "–", "—", "?")
GENOTYPE_NAMES = "genotypes?"
SEQUENCE_NAMES = "(aa |nt )?(sequences?|seqs?|binary)"
VARIANT_NAMES = "(aa )?(variants?|mutants?|mutations?|substitutions)"
FITNESS_NAMES = "fitness(es)?|phenotypes?"
_KNOWN_NAMES = re.compile(f"{GENOTYPE_NAMES}|{SEQUENCE_NAMES}|{VARIANT_NAMES}|{FITNESS_NAMES}")
_LOOK = 2000  # rows read to judge what a column holds, or to find the header


def simplified(name: str) -> str:
    """Lower-case words, without punctuation."""
    return " ".join(re.findall(r"[^\W_]+", name.casefold()))


def is_number(cell: str) -> bool:
    return re.fullmatch(NUMBER, cell) is not None


def is_blank(cell: str) -> bool:
    return cell.lower() in BLANKS


def allele(cell: str) -> str:
    """A site's cell, without what a spreadsheet adds to 0 and 1."""
    return {"true": "1", "false": "0"}.get(cell.lower(), cell.removesuffix(".0"))


def mostly(verdicts: list[bool]) -> bool:
    return 2 * sum(verdicts) > len(verdicts)


@dataclass
class Table:
    """Text cells, indexed by their row in the file, and each column's header cells."""

    cells: pd.DataFrame
    headers: list[list[str]]
    comma_is_decimal: bool = False  # known to be so, from a semicolon between the fields
    comments: pd.DataFrame | None = None  # the rows among the data that begin with #

    def name(self, column: int) -> str:
        return " ".join(self.headers[column])

    def named(self, column: int, pattern: str) -> bool:
        return any(re.fullmatch(pattern, simplified(part)) for part in self.headers[column])

    def listing(self, columns: list[int]) -> str:
        return ", ".join(f"{c} ({self.name(c)!r})" if self.name(c) else str(c) for c in columns)

    def sample(self, column: int) -> list[str]:
        """Filled cells from all along the column."""
        cells = self.cells[column]
        cells = cells[cells != ""]
        return cells.iloc[:: len(cells) // _LOOK + 1].tolist()


def tidied(grid: pd.DataFrame) -> pd.DataFrame:
    """Cells without stray spaces or quotes, and with no empty rows or empty last columns."""
    grid = grid.set_axis(range(grid.shape[1]), axis=1)
    grid = grid.apply(lambda column: column.str.strip(" \t\r\n\xa0\u200b\ufeff'\"‘’“”"))
    filled = grid != ""
    return grid.loc[filled.any(axis=1), : max(grid.columns[filled.any()], default=0)]


def _fits(cell: str, column: list[str]) -> bool | None:
    """Whether a cell looks like its column's data. None if either says nothing."""
    if is_blank(cell) or not column:
        return None
    if mostly([is_number(other) for other in column]):
        return is_number(cell)
    if mutations.parse(cell) is not None and mostly([bool(mutations.parse(c)) for c in column]):
        return True
    if _KNOWN_NAMES.fullmatch(simplified(cell)):
        return False
    alike = [len(other) == len(cell) and other.isupper() == cell.isupper() for other in column]
    return mostly(alike) or mutations.is_wild_type(cell)


def _header_rows(grid: pd.DataFrame, comment: pd.Series) -> list[int]:
    """The rows that name the columns: none, one, or two that are read together."""
    body = grid[~comment]
    late = body.tail(_LOOK // 5)
    with_numbers = late[late.map(is_number).any(axis=1)]
    late = late if with_numbers.empty else with_numbers
    late = late.iloc[len(late) // 2 :]
    columns = [[cell for cell in late[c] if not is_blank(cell)] for c in late]
    usual = [c for c, cells in enumerate(columns) if 2 * len(cells) > len(late)]
    numeric = [c for c in usual if mostly([is_number(cell) for cell in columns[c]])]
    wordy: list[int] = []  # rows of names only
    mixed: list[int] = []  # rows in which some cells could be data
    for row, *cells in body.head(_LOOK).itertuples():
        fits = [_fits(cells[c], columns[c]) for c in usual]
        known = any(_KNOWN_NAMES.fullmatch(simplified(cell)) for cell in cells)
        text_for_number = any(fits[usual.index(c)] is False for c in numeric)
        convincing = False not in fits or fits.count(True) > 1 or wordy or mixed
        if convincing and any(fits) and not known and all(is_number(cells[c]) for c in numeric):
            break  # the data has begun
        if False not in fits or (sum(map(bool, cells)) < 2 and not known):
            continue  # a title, or a row with gaps
        if known or not any(fits):
            wordy.append(row)
        elif text_for_number and not (
            fits[0] and len(cells[usual[0]]) > 1 and fits.count(False) < 2
        ):
            mixed.append(row)
    if wordy:
        filled = (grid.loc[wordy] != "").sum(axis=1)
        two_rows = wordy[-1] - 1 in wordy and 2 * filled[wordy[-1] - 1] >= filled[wordy[-1]]
        return wordy[-2:] if two_rows else wordy[-1:]
    if mixed:
        return mixed[-1:]
    above = grid[comment & (grid.index < body.index[0])].tail(1)  # perhaps "#genotype,fitness"
    return [row for row, *cells in above.itertuples() if sum(map(bool, cells)) == len(usual)]


def find_table(grid: pd.DataFrame, comma_is_decimal: bool = False) -> Table:
    """Split off the comments, the titles and the header."""
    grid = tidied(grid)
    comment = pd.Series(False, grid.index)
    if not grid.empty:
        comment = grid[0].str.startswith("#") & (grid[0].str.lower() != "#n/a")
    if comment.all():
        raise ValueError("there are no rows of data")
    rows = _header_rows(grid, comment)
    headers = [[cell for cell in grid.loc[rows, c] if cell] for c in grid]
    cells = grid[~comment & (grid.index > max(rows, default=0))]
    below = grid[comment & (grid.index > min(cells.index, default=0))]
    return Table(cells, headers, comma_is_decimal, below)
