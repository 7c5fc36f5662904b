"""Writing several files so that they change together."""

import os
from contextlib import suppress
from pathlib import Path


def replace_together(contents: dict[Path, bytes]) -> None:
    """Write every file in full beside its target, and only then rename them all.

    A full disk therefore leaves all of the earlier files as they were.
    """
    parts = {path: path.with_name(f".{path.name}.{os.getpid()}.part") for path in contents}
    try:
        for path, part in parts.items():
            part.write_bytes(contents[path])
        for path, part in parts.items():
            os.replace(part, path)
    finally:
        for part in parts.values():
            with suppress(OSError):
                part.unlink()
