"""Where the notebooks are, and where their runs are kept."""

from pathlib import Path

_PACKAGE = Path(__file__).parent.parent
# A wheel carries the notebooks inside the package. A checkout has them at its top.
INSTALLED = (_PACKAGE / "notebooks").is_dir()
NOTEBOOKS = (_PACKAGE if INSTALLED else _PACKAGE.parent.parent) / "notebooks"
BUILD = Path("build")


class RunError(Exception):
    """A failure that one or two lines explain."""


def find(name: str) -> Path:
    """A notebook by its path, its name, or the start of its name, such as fig3."""
    if name.endswith(".ipynb") and Path(name).is_file():
        return Path(name)
    known = sorted([*NOTEBOOKS.glob("*.ipynb"), *NOTEBOOKS.glob("beyond/*.ipynb")])
    found = [path for path in known if path.stem.startswith(name)]
    if len(found) != 1:
        raise RunError(f"{name!r} must name one of {', '.join(path.stem for path in known)}")
    return found[0]
