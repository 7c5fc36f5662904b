"""The account of what became of each row, for `landscape.source` and the warnings."""

import pandas as pd

from adaptwalk.tables.cells import shown


def rows(count: int) -> str:
    return f"{count:,} row" + "s" * (count != 1)


class Ledger:
    def __init__(self, total: int) -> None:
        self.total, self.averaged = total, 0
        self.dropped: dict[str, int] = {}
        self.warnings: list[str] = []

    def drop(self, gone: pd.Series, reason: str, cells: pd.Series | None = None) -> None:
        """Count the rows marked in `gone`. With `cells`, show one of them as an example."""
        if count := int(gone.sum()):
            first = gone.idxmax()
            example = "" if cells is None else f", such as {shown([cells[first]])}"
            self.dropped[reason + example] = count
            self.warnings.append(f"dropped {rows(count)} {reason}{example}, from row {first}")

    def average(self, repeats: pd.Series) -> None:
        self.averaged = int(repeats.sum())
        if self.averaged:
            self.warnings.append(
                f"averaged {rows(self.averaged)} into an earlier row of the same genotype, "
                f"from row {repeats.idxmax()}"
            )

    def __str__(self) -> str:
        used = self.total - sum(self.dropped.values())
        dropped = [f"{count:,} dropped {reason}" for reason, count in self.dropped.items()]
        averaged = f", of which {self.averaged:,} averaged into an earlier row" * (
            self.averaged > 0
        )
        return f"{rows(self.total)}: " + "; ".join([f"{used:,} used{averaged}", *dropped])
