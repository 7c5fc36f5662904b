"""From a table to genotypes and their fitnesses: the steps of `read_landscape`, in order."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from adaptwalk.arguments import Floats
from adaptwalk.landscapes.genotypes import distinct_rows
from adaptwalk.landscapes.reading import columns, conditions, sideways, values
from adaptwalk.landscapes.reading.findings import Findings
from adaptwalk.landscapes.reading.ledger import Ledger
from adaptwalk.landscapes.reading.notations.spelling import Spelling
from adaptwalk.tables import design
from adaptwalk.tables.cells import is_number, shown
from adaptwalk.tables.numbers import numbers
from adaptwalk.tables.table import Table, marked, tidy


class Reading:
    """One table, with its rows picked and its columns chosen."""

    def __init__(
        self, table: Table, fitness: Any, genotype: Any, error: Any, where: Mapping[Any, Any]
    ) -> None:
        wide = sideways.with_genotypes_as_headers(table) if genotype is None else None
        table = wide or table
        picked = [] if wide else [table.look_up("where", key) for key in where]
        picks = table.where(where)
        self.table = sideways.turned(picks) if wide else picks
        self.ledger = Ledger(len(self.table.grid) if wide else len(table.grid))
        self.ledger.warnings += table.doubts
        if left_out := self.ledger.total - len(self.table.grid):
            self.ledger.dropped[f"by where={dict(where)!r}"] = left_out
        self._choose_columns(fitness, genotype, error, picked)

    def _choose_columns(self, fitness: Any, genotype: Any, error: Any, picked: list[int]) -> None:
        table = self.table
        self.fitness = table.look_up_all("fitness", fitness)
        self.error = None if error is None else table.look_up("error", error)
        sites = table.look_up_all("genotype", genotype)
        taken = [*self.fitness, *([] if self.error is None else [self.error])]
        if len({*sites, *taken}) < len(sites + taken):
            raise ValueError(
                f"genotype={genotype!r}, fitness={fitness!r} and error={error!r} "
                "name a column twice"
            )
        taken += picked
        self.guessed = not sites
        self.choice = (
            columns.recognise(table, sites)
            if sites
            else columns.find_genotype(table, taken, bool(self.fitness))
        )
        self.fitness = self.fitness or [columns.find_fitness(table, self.choice, taken)]
        used = {*taken, *self.fitness, *self.choice.columns}
        self.others = [c for c in table.columns if c not in used and table.sample(c)]

    def findings(self, name: str, wild_type: float | None, lower_is_better: bool) -> Findings:
        self._count_comments()
        spelling = self._spell()
        conditions.refuse_shared_positions(self.table, spelling, self.others)
        measured = pd.concat(
            [numbers(self.table, c, "fitness", spelling.rows) for c in self.fitness], axis=1
        )
        has_fitness = measured.notna().any(axis=1)
        self.ledger.drop(~has_fitness, "with no fitness")
        if not has_fitness.any():
            raise ValueError("no row has both a genotype and a fitness")
        measured = measured[has_fitness]
        codes, genotype = distinct_rows(spelling.codes[has_fitness.to_numpy()])
        by_row = pd.Series(genotype, measured.index)
        design.refuse_mixed_rows(self.table, by_row, self.others)
        self.ledger.warnings += conditions.mixed_without_repeats(
            self.table, by_row.index, self.others
        )
        self.ledger.average(by_row.duplicated())
        f = values.means(measured, genotype)
        errors, origin = values.standard_errors(
            self.table, self.error, measured, genotype, self.ledger
        )
        of_errors = [
            f"errors from {origin}" * bool(origin),
            values.remarks_on_errors(self.table, errors, self.others),
        ]
        spelling = spelling._replace(codes=codes)
        if wild_type is not None:
            spelling, f, errors = _with_wild_type(spelling, f, errors, wild_type)
        return Findings(
            spelling,
            0.0 - f if lower_is_better else f,
            errors,
            self._source(name, of_errors, wild_type, lower_is_better),
            any(self.table.named(c, r"(.* )?(log\d*|ln)( .*)?") for c in self.fitness),
            self.ledger.warnings,
            self._doubt_a_guess(spelling),
        )

    def _count_comments(self) -> None:
        if (comments := self.table.comments) is not None:
            with_fitness = marked(tidy(comments[self.fitness[0]]), is_number)
            self.ledger.total += int(with_fitness.sum())
            self.ledger.drop(with_fitness, "beginning with #")

    def _spell(self) -> Spelling:
        table, (notation, sites, _) = self.table, self.choice
        try:
            spelling = notation.read(table, sites, self.ledger)
        except ValueError:  # mixed rows would be the better explanation
            as_written = pd.Series([*zip(*map(table.cells, sites), strict=True)], table.grid.index)
            design.refuse_mixed_rows(table, as_written, self.others)
            raise
        if self.guessed and 2 * len(spelling.rows) < len(table.grid):
            lost = table.cells(self.fitness[0]).drop(spelling.rows)
            if marked(lost, is_number).sum() > len(spelling.rows):
                raise ValueError(
                    f"most rows have no genotype that can be used in {self._genotype_columns()}: "
                    f"{'; '.join(self.ledger.warnings)}. Give genotype= to choose another column, "
                    "or this one to read the rest all the same"
                )
        return spelling

    def _doubt_a_guess(self, spelling: Spelling) -> str:
        """Refuse letters that cannot be a genotype, or give the error for unrelated ones."""
        if not self.choice.by_shape or spelling.alphabet.isdecimal():
            return ""
        error = (
            f"no genotype was recognised: {self._genotype_columns()} has "
            f"{shown(self.table.sample(self.choice.columns[0]))}, which do not look like related "
            f"genotypes. Give genotype= from {self.table.listing(self.table.columns)}"
        )
        genotypes, sites = spelling.codes.shape
        one_column = len(self.choice.columns) == 1
        all_alike = genotypes == 1 < len(self.table.grid)
        # One or two letters beside a position are a mutation that we failed to make out.
        has_position = any(self.table.named(c, design.POSITION) for c in self.others)
        if (one_column and all_alike) or (has_position and sites <= 2):
            raise ValueError(error)
        return error if one_column else ""

    def _genotype_columns(self) -> str:
        return _columns(self.table, self.choice.columns)

    def _source(
        self, name: str, of_errors: list[str], wild_type: float | None, negated: bool
    ) -> str:
        parts = [
            f"the genotype in {self._genotype_columns()} as {self.choice.notation.NAME}",
            f"the fitness in {_columns(self.table, self.fitness)}{', negated' * negated}",
            *of_errors,
            f"the wild type given as {wild_type}" * (wild_type is not None),
        ]
        return f"{name}, with {'; '.join(filter(None, parts))}. It has {self.ledger}"


def _columns(table: Table, chosen: list[int]) -> str:
    return f"column{'s' * (len(chosen) > 1)} {table.listing(chosen)}"


def _with_wild_type(
    spelling: Spelling, f: Floats, errors: Floats | None, value: float
) -> tuple[Spelling, Floats, Floats | None]:
    """The spelling, fitnesses and errors with a row for the wild type, which is taken as exact."""
    if spelling.naming is None:
        raise ValueError(
            "wild_type= needs mutations or names, which say what the wild type is; add a row for it"
        )
    codes, place = distinct_rows(np.vstack([spelling.codes, spelling.wild_type_codes()]))
    if len(codes) == len(f):
        raise ValueError(f"wild_type={value} was given, but the wild type has a row; leave it out")
    return (
        spelling._replace(codes=codes),
        np.insert(f, place[-1], value),
        errors if errors is None else np.insert(errors, place[-1], 0),
    )
