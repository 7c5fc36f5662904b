"""`read_experiment`: a file of effects, or of replicate lines."""

import os
import warnings
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from adaptwalk.arguments import Floats
from adaptwalk.tables import Column, DataWarning

if TYPE_CHECKING:
    from pandas import DataFrame


def read_experiment(
    path: "str | os.PathLike[str] | DataFrame",
    *,
    fitness: Column | Sequence[Column] | None = None,
    line: Column | None = None,
    step: Column | None = None,
    mutant: Column | Sequence[Column] | None = None,
    where: Mapping[Column, Any] | None = None,
    sheet: str | None = None,
) -> Floats | list[Floats]:
    """Read a column of effects, or a table of line, step and fitness.

    path, where, sheet: as for `read_landscape`.
    fitness, line, step: the columns, if their names do not say. Step 0 is the ancestor, and one
        row for it will serve all the lines. A list as `fitness` holds replicates.
    mutant: in a screen, the column or columns that name each mutant, if their names do not say.
        A mutant's rows are averaged, unless they differ in a condition.

    Returns an array for `fit_effects`, or a list of arrays for `fit_lines`.

    >>> import pandas as pd
    >>> read_experiment(pd.DataFrame({"line": ["a", "a"], "step": [0, 1], "fitness": [1, 1.5]}))
    [array([1. , 1.5])]
    """
    from adaptwalk.inference import experiment_table  # these load pandas
    from adaptwalk.tables import files

    with files.naming_errors(path) as name:
        table = files.load(path, sheet, experiment_table.WORDS).where(where or {})
        data, remarks = experiment_table.read(table, fitness, line, step, mutant)
    for remark in remarks:
        warnings.warn(f"{name}: {remark}", DataWarning, stacklevel=2)
    return data
