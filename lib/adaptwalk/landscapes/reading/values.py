"""Each genotype's mean fitness, and its standard error."""

from contextlib import suppress

import numpy as np
import pandas as pd

from adaptwalk.arguments import Floats, Integers
from adaptwalk.landscapes.reading.ledger import Ledger
from adaptwalk.tables import design
from adaptwalk.tables.numbers import numbers
from adaptwalk.tables.table import Table, refuse


def means(values: pd.DataFrame, genotype: Integers) -> Floats:
    """The mean of all of a genotype's values. Row i of `values` is of genotype[i]."""
    return _by_genotype(values, genotype).mean().to_numpy()


def _by_genotype(values: pd.DataFrame, genotype: Integers) -> pd.api.typing.SeriesGroupBy:
    return pd.Series(values.to_numpy().ravel()).groupby(genotype.repeat(values.shape[1]))


def standard_errors(
    table: Table, column: int | None, values: pd.DataFrame, genotype: Integers, ledger: Ledger
) -> tuple[Floats | None, str]:
    """The errors, if there are any, and where they came from."""
    if column is not None:
        stated, origin = _positive(table, column, values.index), f"column {table.listing([column])}"
        if stated.isna().all():
            raise ValueError(f"error= names {origin}, which holds no numbers")
        if table.named(column, design.SPREAD) and not table.named(column, design.STANDARD_ERROR):
            origin += ", taken as standard errors though its name says otherwise"
    else:
        stated, origin = _from_gpmap(table, values.index)
    if stated.notna().any():
        rows = np.bincount(genotype)
        variances, remark = _filled(stated.to_numpy() ** 2, "rows with no error")
        ledger.warnings += [f"errors are from {origin}{remark}"] * (
            bool(remark) and column is not None
        )
        return np.sqrt(np.bincount(genotype, variances)) / rows, origin + remark
    if values.size == genotype.max() + 1:
        return None, ""
    groups = _by_genotype(values, genotype)
    counts = groups.count().to_numpy()
    if 2 * np.sum(counts > 1) < counts.size:
        return None, ""
    variances, remark = _filled(groups.var().to_numpy(), "genotypes measured once")
    return np.sqrt(variances / counts), "the scatter of replicates" + remark


def remarks_on_errors(table: Table, errors: Floats | None, unused: list[int]) -> str:
    """What a reader of the result could otherwise overlook."""
    if errors is not None:
        zeros = np.count_nonzero(errors == 0)
        return f"a fitness taken as exact where its error is zero ({zeros:,})" * bool(zeros)
    likely = [c for c in unused if table.named(c, design.STANDARD_ERROR) and table.is_numeric(c)]
    return f"no errors, though error= could name {table.listing(likely)}" * bool(likely)


def _positive(table: Table, column: int, rows: pd.Index) -> pd.Series:
    errors = numbers(table, column, "error", rows)
    refuse(errors < 0, table.cells(column), "a negative error")
    return errors


def _from_gpmap(table: Table, rows: pd.Index) -> tuple[pd.Series, str]:
    """gpmap's standard deviations over the root of its counts, or NaN if there are none."""
    spread, counts = (
        [c for c in table.columns if table.named(c, n)] for n in ("stdeviations", "n replicates")
    )
    with suppress(ValueError, IndexError):  # nobody asked for these, so they stop nothing
        n = _positive(table, counts[0], rows).fillna(1).clip(lower=1) if counts else 1
        origin = f"column{'s' * bool(counts)} {table.listing(spread[:1] + counts[:1])}"
        return _positive(table, spread[0], rows) / np.sqrt(n), origin
    return pd.Series([np.nan]), ""


def _filled(variances: Floats, what: str) -> tuple[Floats, str]:
    """The variances with their gaps filled, and a remark if there were any."""
    gaps = np.isnan(variances)
    remark = f", with the others' mean variance for the {what} ({gaps.sum():,})" * bool(gaps.any())
    return np.where(gaps, np.nanmean(variances), variances), remark
