"""Moving finished files into place."""

import errno
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from adaptwalk.runner.notebooks import BUILD


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A folder for unfinished files, on the same disk as the finished ones."""
    BUILD.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="unfinished-", dir=BUILD) as folder:
        yield Path(folder).resolve()


def publish(source: Path, target: Path) -> None:
    """Replace the target in one step, so that it is never seen half written."""
    try:
        os.replace(source, target)
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise
        beside = target.with_name(f".{target.name}.part")
        os.replace(shutil.copyfile(source, beside), target)
