"""`read_landscape`. Its stages load pandas, so they are imported on first use."""

import os
import warnings
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from adaptwalk import arguments
from adaptwalk.landscapes.landscape import Landscape
from adaptwalk.tables import Column, DataWarning

if TYPE_CHECKING:
    from pandas import DataFrame


def read_landscape(
    path: "str | os.PathLike[str] | DataFrame",
    *,
    fitness: Column | Sequence[Column] | None = None,
    genotype: Column | Sequence[Column] | None = None,
    sheet: str | None = None,
    error: Column | None = None,
    where: Mapping[Column, Any] | None = None,
    wild_type: float | None = None,
    lower_is_better: bool = False,
) -> Landscape:
    """Read a table of genotypes and fitnesses. What is not recognised is refused.

    path: a CSV, TSV, xlsx, MAGELLAN .fl or gpmap JSON file, perhaps compressed, or a DataFrame.
    fitness: a column's name, a unique part of it, or its position from 0. A list of columns
        holds replicates, which are averaged and give the errors.
    genotype: the same for the genotype's column, or a list if it has several.
    sheet: the name of a workbook's sheet.
    error: a column of standard errors.
    where: picks rows, as in {"drug": "AMP"}. A list of values pools them as replicates.
    wild_type: the fitness of a wild type that has no row.
    lower_is_better: negate the values, as for a doubling time.

    An option is needed only where the file leaves a choice, and then the error names it.
    Returns a `Landscape`, whose `source` says what was read and what became of each row.

    >>> import pandas as pd
    >>> table = pd.DataFrame({"mutant": ["WT", "A1G", "K2E"], "score": [1.0, 1.2, 0.5]})
    >>> landscape = read_landscape(table)
    >>> [landscape.label(peak) for peak in landscape.peaks]
    ['A1G']
    """
    from adaptwalk.landscapes.reading.assembly import Reading
    from adaptwalk.landscapes.reading.formats import other_formats
    from adaptwalk.landscapes.reading.vocabulary import WORDS
    from adaptwalk.tables import files

    if not (where is None or isinstance(where, Mapping)):
        raise TypeError(f"where must be a dict such as {{'drug': 'AMP'}}, not {where!r}")
    if not isinstance(lower_is_better, bool):
        raise TypeError(f"lower_is_better must be True or False, not {lower_is_better!r}")
    if wild_type is not None:
        wild_type = arguments.number("wild_type", wild_type)
    with files.naming_errors(path) as name:
        reading = Reading(
            files.load(path, sheet, WORDS, other_formats), fitness, genotype, error, where or {}
        )
        findings = reading.findings(name, wild_type, lower_is_better)
        del reading  # its text makes way for the lists of neighbours
        landscape = Landscape(findings.contents())
    for message in findings.warnings:
        warnings.warn(f"{name}: {message}", DataWarning, stacklevel=2)
    return landscape
