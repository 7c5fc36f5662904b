"""What the other columns say of an experiment: which rows are replicates, and which are not.

The patterns are for simplified names.
"""

import re
import shlex

import pandas as pd

from adaptwalk.tables.cells import is_blank, shown
from adaptwalk.tables.table import Table, marked

POSITION = r"(aa |residue |res )?(pos|position|site|residue|resi|resid|resnum)( number| num)? ?\d*"
MOLECULE = "chain|gene|protein|subunit|segment"  # each has positions of its own

# Never a genotype or a fitness.
BOOKKEEPING = (
    r"index|id|row|unnamed \d+|batch|plate|(n )?rep(licate)?s?|(note|remark|comment)s?"
    "|accession|library|barcodes?"
)
# Rows of one genotype that differ in such a column are still measurements of one thing.
REPLICATE = (
    rf"{BOOKKEEPING}|(.* )?(rep(licate|eat|lica)?s?|biorep|techrep|batch|plate|lib(rary)?"
    r"|well|run|trial|block|clone|colony|isolate|culture|barcode|tile|date|split|fold|codons?"
    r"|nt|flask|tube|operator)\d*( .*)?|set"
)
# So are rows that differ in one of these, if it only counts them off: 1, 2 or a, b.
COUNTED = "(measurement|experiment|assay|sample)( (no|number|id))?"
# And so are rows that differ in a number that describes the measurement.
STATISTIC = (
    r"(.* )?(n|nham|nmut|num|counts?|reads|sd|se|sem|std|stdev|stdeviations|err|error|sigma|var"
    r"|variance|weight|support)\d*( .*)?"
)
# Rows that differ in one of these are not.
CONDITION = (
    r"(.* )?(condition|environment|env|drug|antibiotic|medium|media|treatment|selection|ligand"
    r"|conc|concentration|dose|temp|temperature|ph|time|timepoint|generation|quantity)s?( .*)?"
)
# What may say how far a measurement is off. Only the first is a standard error.
STANDARD_ERROR = r"(.* )?(se|sem|stderr|err|error|sigma)\d*( .*)?"
SPREAD = r"(.* )?(sd|std|stdev|stddev|deviation|var|variance)\d*( .*)?"


def is_summary(cell: str) -> bool:
    """Whether a row with this label sums up the others, as at the foot of a spreadsheet."""
    return bool(re.fullmatch("(?i)(mean|median|average|(grand )?total|sum):?", cell))


def is_bookkeeping(table: Table, column: int) -> bool:
    """Whether a column is named like an index or a batch, or is an unnamed row counter."""
    if table.name(column) or not any(table.headers):
        return table.named(column, BOOKKEEPING)
    whole = all(cell.isdecimal() and cell == str(int(cell)) for cell in table.sample(column))
    return whole and table.cells(column).is_unique and column < table.columns[-1]


def refuse_mixed_rows(
    table: Table, genotype: pd.Series, others: list[int], noun: str = "genotype"
) -> None:
    """Raise an error if one of the `others` tells apart the rows of a repeated genotype.

    `noun` is the caller's word for one, and the argument that names its columns.
    """
    if genotype.is_unique:
        return
    suspects = [c for c in others if _separates(table, c, genotype)]
    if suspects:
        column = min(
            suspects, key=lambda c: (not table.named(c, CONDITION), table.cells(c).nunique())
        )
        values = [cell for cell in table.cells(column)[genotype.index].unique() if cell]
        raise ValueError(
            f"a {noun} has several rows that differ in column {table.listing([column])}, whose "
            f"values are {shown(values, 12)}. They were not averaged. Pick one with "
            f"{pick_one(table, column, values[0])}, or give a list of values there if they are "
            f"replicates. If that column is part of the {noun}, name it in {noun}="
        )


def _marks_replicates(table: Table, column: int) -> bool:
    counts_off = all(len(cell) == 1 or cell.isdecimal() for cell in table.values(column))
    return (
        table.named(column, REPLICATE)
        or is_bookkeeping(table, column)
        or (counts_off and table.named(column, COUNTED))
    )


def _separates(table: Table, column: int, genotype: pd.Series) -> bool:
    """Whether the column looks like a factor of the experiment, and varies within a genotype."""
    is_named = table.named(column, f"{CONDITION}|{POSITION}|chain")
    if not is_named and _marks_replicates(table, column):
        return False
    cells = table.cells(column)[genotype.index]
    blank = marked(cells, is_blank)
    # A blank that most genotypes have beside a value is a control. Any other is only a gap.
    has_both = {*genotype[blank]} & {*genotype[~blank]}
    if not (is_named or 2 * len(has_both) > genotype.nunique()):
        cells = cells[~blank]
    rows, levels, genotypes = len(cells), cells.nunique(), genotype[cells.index].nunique()
    pairs = len(set(zip(genotype[cells.index], cells, strict=True)))
    if pairs == genotypes:
        return False
    if is_named:
        return True
    if levels > rows / 2 and (levels == rows or table.is_numeric(column)):
        return False  # a label for each row, or another measurement
    if not table.is_numeric(column):
        return True
    # A numeric factor, such as a dose, is crossed with the genotypes or accounts for every repeat.
    crossed, accounts = pairs >= 0.75 * genotypes * levels, pairs == rows >= 1.5 * genotypes
    return (crossed or accounts) and not table.named(column, STATISTIC)


def pick_one(table: Table, column: int, value: str) -> str:
    """The `where=` that picks this value, for Python and for make."""
    key = table.name(column) or column
    return f"where={{{key!r}: {value!r}}} (with make, where={shlex.quote(f'{key}={value}')})"
