"""Moving finished files into place."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from adaptwalk.runner.notebooks import BUILD
from adaptwalk.support.files import replace_together


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A folder for unfinished files, on the same disk as the finished ones."""
    BUILD.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="unfinished-", dir=BUILD) as folder:
        yield Path(folder).resolve()


def publish(moves: dict[Path, Path]) -> None:
    """Copy each source to its target. If one cannot be written, no target changes."""
    replace_together({target: source.read_bytes() for source, target in moves.items()})
