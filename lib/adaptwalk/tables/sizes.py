"""The limits on a table's size."""

from adaptwalk.support import limits


def check_bytes(size: int) -> None:
    if size > limits.FILE_BYTES:
        raise ValueError(f"it holds {size:,} bytes, and the limit is {limits.FILE_BYTES:,}")


def check_rows(rows: int) -> None:
    if rows > limits.GENOTYPES + 1000:  # with room for a header and comments
        raise ValueError(f"it has {rows:,} rows, and the limit is {limits.GENOTYPES:,}")
