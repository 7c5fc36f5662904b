"""`read_landscape`. Its three stages load pandas, so they are imported on first use."""

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

from adaptwalk.landscapes.landscape import Landscape
from adaptwalk.landscapes.reading.terms import Column

if TYPE_CHECKING:
    from pandas import DataFrame


def read_landscape(
    path: "str | os.PathLike[str] | DataFrame",
    *,
    fitness: Column | None = None,
    genotype: Column | Sequence[Column] | None = None,
    sheet: str | None = None,
) -> Landscape:
    """Read a CSV, TSV, xlsx, MAGELLAN .fl or gpmap JSON file, or a pandas DataFrame.

    fitness: a column's name, a unique part of it, or its position from 0.
    genotype: the same for a column of strings or mutation lists, or a list with one per site.
    sheet: the name of a workbook's sheet.

    Each is needed only where the file leaves a choice, and then the error lists the options.
    """
    from adaptwalk.landscapes.reading import columns, files, values

    name, table = files.load(path, sheet)
    try:
        chosen = columns.choose(table, fitness, genotype)
        return values.to_landscape(name, table, *chosen)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
