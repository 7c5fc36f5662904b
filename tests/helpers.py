"""Statistical comparisons, each with a false-alarm rate near 1e-6 or below."""

from pathlib import Path

import numpy as np
from scipy import stats

ROOT = Path(__file__).parent.parent
NOTEBOOKS = sorted([*ROOT.glob("notebooks/*.ipynb"), *ROOT.glob("notebooks/beyond/*.ipynb")])
ALARM = 1e-6


def same_distribution(a, b):
    """The p-value of a chi-square test on two sets of counts. Rare cells are pooled."""
    size = max(len(a), len(b))
    table = np.rint([np.pad(counts, (0, size - len(counts))) for counts in (a, b)])
    rare = table.sum(axis=0) * table.sum(axis=1).min() / table.sum() < 10
    table = np.column_stack([table[:, ~rare], table[:, rare].sum(axis=1)])
    table = table[:, table.sum(axis=0) >= 10]
    assert table.shape[1] > 1, "nothing to compare"
    return stats.chi2_contingency(table).pvalue


def counts(result):
    return result.length_pmf * result.walks
