"""From the chosen columns of text to a `Landscape`, saying what was dropped or averaged."""

import warnings
from dataclasses import replace

import numpy as np
import pandas as pd

from adaptwalk.landscapes import mutations
from adaptwalk.landscapes.contents import contents_of
from adaptwalk.landscapes.genotypes import check_size
from adaptwalk.landscapes.landscape import Landscape
from adaptwalk.landscapes.reading.table import BLANKS, NUMBER, Table, allele
from adaptwalk.landscapes.reading.terms import DataWarning


def to_landscape(name: str, table: Table, sites: list[int], value: int) -> Landscape:
    def warn(rows: pd.Series, what: str) -> None:
        if count := int(rows.sum()):
            message = f"{name}: {what.format(f'{count:,} row' + 's' * (count > 1))}"
            warnings.warn(f"{message}, from row {rows.idxmax()}", DataWarning, stacklevel=4)

    if table.comments is not None:
        warn(table.comments[value].str.fullmatch(NUMBER), "dropped {} beginning with #")
    wild_type = None
    if len(sites) > 1:
        genotypes = _joined(table, sites)
    elif mutations.are_lists(table.sample(sites[0])):
        genotypes, wild_type = _from_lists(table.cells[sites[0]])
    else:
        genotypes = _strings(table.cells[sites[0]])
    warn(genotypes == "", "dropped {} with no genotype")
    genotypes = genotypes[genotypes != ""]
    fitness = _numbers(table.cells[value][genotypes.index], table.comma_is_decimal)
    warn(fitness.isna(), "dropped {} with no fitness")
    if (fitness := fitness.dropna()).empty:
        raise ValueError("no row has both a genotype and a fitness")
    genotypes = genotypes[fitness.index]
    warn(genotypes.duplicated(), "averaged {} into an earlier row of the same genotype")
    means = fitness.groupby(genotypes, sort=False).mean()
    contents = contents_of(dict(zip(means.index.tolist(), means.tolist(), strict=True)))
    source = (
        f"{name}, with the genotype in column{'s' * (len(sites) > 1)} {table.listing(sites)} "
        f"and the fitness in column {table.listing([value])}"
    )
    return Landscape(replace(contents, source=source, wild_type=wild_type))


def _refuse(bad: pd.Series, cells: pd.Series, problem: str) -> None:
    if bad.any():
        row = bad.idxmax()
        raise ValueError(f"row {row} has {cells[row]!r}, {problem}")


def _numbers(cells: pd.Series, comma_is_decimal: bool) -> pd.Series:
    """Floats, with NaN for the blanks."""
    filled = cells[~cells.str.lower().isin(BLANKS)]
    infinite = "an infinite fitness"
    _refuse(filled.str.fullmatch(r"(?i)[-+−]?(inf|infinity|∞)"), filled, infinite)
    _refuse(~filled.str.fullmatch(NUMBER), filled, "which is not a number, as its fitness")
    comma = filled.str.contains(",", regex=False)
    if comma.any():
        if filled.str.contains(".", regex=False).any():
            _refuse(comma, filled, "but other rows have a decimal point; use one mark throughout")
        if not comma_is_decimal and filled[comma].str.fullmatch(r"-?[1-9]\d{0,2},\d{3}").all():
            _refuse(comma, filled, "where the comma could mark decimals or thousands; use points")
    numbers = filled.str.replace(",", ".").str.replace("−", "-").map(float).astype(float)
    _refuse(np.isinf(numbers), filled, infinite)
    return numbers.reindex(cells.index)


def _strings(cells: pd.Series) -> pd.Series:
    """Whole genotypes. "NA" is a blank, unless it could be two amino acids."""
    cells = cells.str.replace(r"\s+", "", regex=True)
    three_letter = cells.str.match(r"(p\.)?[A-Z][a-z]{2}\d+[A-Z][a-z]{2}")
    _refuse(three_letter, cells, "but mutations need one-letter codes, as in A42G")
    _refuse(
        cells.str.fullmatch("[Mm]ean|[Mm]edian|[Aa]verage|[Tt]otal|Sum"), cells, "not a genotype"
    )
    lengths, blank = cells.str.len(), cells.str.lower().isin(BLANKS)
    if blank.all():
        return cells.where(~blank, "")
    usual = lengths[~blank].mode().max()
    digits = cells[~blank].str.isdecimal().all()
    blank &= digits | (lengths != usual) | ~cells.str.fullmatch("[A-Z-]+")
    if digits:
        usual = lengths[~blank].max()
    hint = "; a spreadsheet may have removed leading zeros, so save the column as text"
    _refuse(
        ~blank & (lengths != usual),
        cells,
        f"but other genotypes have {usual} sites{hint if digits else ''}",
    )
    _refuse(
        cells.str.fullmatch(r"-?\d*[.,]\d+(E\+\d+)?"), cells, f"a number, as its genotype{hint}"
    )
    return cells.where(~blank, "")


def _joined(table: Table, sites: list[int]) -> pd.Series:
    """Genotypes from one column per site. A row with a gap has none."""
    letters = []
    for site in sites:
        cells = table.cells[site]
        cells = cells.map({cell: allele(cell) for cell in cells.unique()}).astype(str)
        cells = cells.where((cells == "-") | ~cells.str.lower().isin(BLANKS), "")
        _refuse(cells.str.len() > 1, cells, f"not one letter, in column {table.listing([site])}")
        letters.append(cells)
    genotypes = letters[0].str.cat(letters[1:])
    return genotypes.where(genotypes.str.len() == len(sites), "")


def _from_lists(cells: pd.Series) -> tuple[pd.Series, dict[int, str]]:
    """The letters at every position that some row mutates, and the wild type there."""
    lists, wild_type = {}, dict[int, str]()
    for row, cell in cells.items():
        listed = mutations.parse(cell)
        if listed is None and cell.lower() in BLANKS:
            continue
        if listed is None:
            raise ValueError(f"row {row} has {cell!r}, not a list of mutations like A42G:E104K")
        if len({at for at, _, _ in listed}) < len(listed):
            raise ValueError(f"row {row} has {cell!r}, which mutates one position twice")
        for at, old, _ in listed:
            if wild_type.setdefault(at, old) != old:
                raise ValueError(
                    f"row {row} has {cell!r}, but an earlier row has {wild_type[at]} as the "
                    f"wild type at position {at}"
                )
        lists[row] = listed
    check_size(len(lists), len(wild_type))
    wild_type = dict(sorted(wild_type.items()))
    genotypes = {row: mutations.apply(wild_type, listed) for row, listed in lists.items()}
    return pd.Series(genotypes).reindex(cells.index, fill_value=""), wild_type
