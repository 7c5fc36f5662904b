"""The columns of an experiment's table, and the lines that its rows make."""

import re
from contextlib import suppress

import numpy as np
import pandas as pd

from adaptwalk.arguments import Floats
from adaptwalk.inference import screen_table
from adaptwalk.tables import Column, design
from adaptwalk.tables.cells import is_number, shown, simplified
from adaptwalk.tables.header import Vocabulary
from adaptwalk.tables.numbers import numbers
from adaptwalk.tables.table import Table, marked, refuse, tidy

LINE = "(line|lineage|population|walk)s?( id| number)?"
STEP = "(step|substitution)s?( number)?|j"
VALUE = "fitness(es)?|effects?"
ONE_ROW_A_STEP = (
    "A fit of lines needs the fitness after each single mutation: one measured at set times, or "
    "only at the end, cannot be fitted"
)
WORDS = Vocabulary(
    is_name=lambda cell: bool(re.fullmatch(f"{LINE}|{STEP}|{VALUE}", simplified(cell))),
    is_label=lambda cell: bool(re.fullmatch(LINE, simplified(cell))),
)


def read(
    table: Table, fitness: object, line: Column | None, step: Column | None, mutant: object
) -> tuple[Floats | list[Floats], list[str]]:
    """The effects or the lines, and what the user should be told of them."""
    lines, steps = _column(table, "line", line, LINE), _column(table, "step", step, STEP)
    mutants, values = table.look_up_all("mutant", mutant), table.look_up_all("fitness", fitness)
    if not values:
        named = _column(table, "fitness", None, VALUE)
        free = [c for c in table.columns if c not in (lines, steps, *mutants)]
        values = [_only_numbers(table, free) if named is None else named]
    f = pd.concat([numbers(table, c, "fitness") for c in values], axis=1).mean(axis=1)
    value, remarks = values[0], [*table.doubts, *_unused_errors(table, values)]
    if (
        table.comments is not None
        and (hidden := marked(tidy(table.comments[value]), is_number)).any()
    ):
        remarks.append(
            f"dropped the rows beginning with # ({hidden.sum():,}), from row {hidden.idxmax()}"
        )
    if lines is not None and steps is not None:
        refuse(f.isna(), table.cells(value), "but every step needs its fitness")
        return _lines(table, lines, steps, f), remarks
    if (alone := steps if lines is None else lines) is not None:
        raise ValueError(
            f"column {table.listing([alone])} suggests walks, whose steps are not an unbiased "
            "screen; give both line= and step=, or remove that column if these are screened "
            f"mutants. {ONE_ROW_A_STEP}"
        )
    if f.isna().all():
        raise ValueError(f"column {table.listing(values)} holds no numbers")
    if f.isna().any():
        remarks.append(
            f"dropped the rows with no fitness ({f.isna().sum():,}), from row {f.isna().idxmax()}"
        )
    effects, more = screen_table.effects(table, f.dropna(), mutants, values)
    return effects, remarks + more


def _column(table: Table, argument: str, key: Column | None, pattern: str) -> int | None:
    if key is not None:
        return table.look_up(argument, key)
    named = [c for c in table.columns if table.named(c, pattern)]
    if len(named) > 1:
        raise ValueError(
            f"several columns could be the {argument}; give {argument}= from {table.listing(named)}"
        )
    return named[0] if named else None


def _only_numbers(table: Table, columns: list[int]) -> int:
    numeric = [c for c in columns if table.is_numeric(c) and not design.is_bookkeeping(table, c)]
    if len(numeric) != 1:
        raise ValueError(
            "it is not clear where the fitness is; give fitness= from "
            f"{table.listing(numeric or table.columns)}"
        )
    return numeric[0]


def _unused_errors(table: Table, values: list[int]) -> list[str]:
    """A fit takes one error for all the values, so say what a column of them comes to."""
    remarks = []
    for c in table.columns:
        if c not in values and table.named(c, design.STANDARD_ERROR):
            with suppress(ValueError):  # nobody asked for it, so it stops nothing
                if (size := (numbers(table, c, "error") ** 2).mean() ** 0.5) > 0:
                    remarks.append(
                        f"column {table.listing([c])} was not used; if it holds standard errors, "
                        f"give the fit error={size:.2g}, their root mean square"
                    )
    return remarks


def _lines(table: Table, lines: int, steps: int, f: pd.Series) -> list[Floats]:
    J = numbers(table, steps, "step")
    refuse(~((J >= 0) & (J % 1 == 0)), table.cells(steps), "not a step counted from 0")
    rows = pd.DataFrame({"line": table.cells(lines), "J": J, "f": f})
    refuse((rows["line"] == "") & (J > 0), table.cells(lines), "as its line")
    refuse(
        rows.duplicated(["line", "J"]),
        table.cells(steps),
        "a step that its line already has; use where= to pick rows",
    )
    ancestors = f[J == 0]
    if ancestors.empty:
        raise ValueError("there is no row with step 0, which gives the ancestor's fitness")
    refuse(
        ancestors != ancestors.iloc[0],
        f.astype(str),
        f"but lines must share one ancestor, and an earlier row has {ancestors.iloc[0]}",
    )
    found = []
    for name, own in rows[J > 0].sort_values("J", kind="stable").groupby("line", sort=False):
        if own["J"].tolist() != list(range(1, len(own) + 1)):
            raise ValueError(
                f"line {name!r} has the steps {shown(table.cells(steps)[own.index], 8)}; they must "
                f"count its mutations 1, 2, 3 and so on, with no gap. {ONE_ROW_A_STEP}"
            )
        found.append(np.r_[ancestors.iloc[0], own["f"]])
    return found
