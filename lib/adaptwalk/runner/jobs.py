"""What the command does with a notebook: run it for its figure, or refresh its outputs."""

import re
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from adaptwalk.runner import parameters
from adaptwalk.runner.kernel import execute
from adaptwalk.runner.notebooks import BUILD, RunError
from adaptwalk.runner.publishing import publish, scratch_folder


def run(notebook: Path, out: Path, text: str, verbatim: Sequence[str] = ()) -> None:
    """Run a notebook with these parameters. Its files reach `out` only if it succeeds."""
    defaults, began = parameters.defaults_of(notebook), time.monotonic()
    try:
        values = parameters.parse(text, defaults, verbatim)
    except ValueError as error:
        raise RunError(f"{notebook.stem}: {error}\n{parameters.describe(defaults)}") from None
    out.mkdir(parents=True, exist_ok=True)
    with scratch_folder() as scratch:
        result = scratch / notebook.name
        try:
            executed = execute(notebook, result, values | {"out": str(scratch / "out")}, None)
        except RunError as error:
            blamed = any(re.search(rf"(^|\s){name}( must|=)", str(error)) for name in defaults)
            valid = f"\n{parameters.describe(defaults)}" if blamed else ""
            raise RunError(f"{notebook.stem}: {error}{valid}") from None
        outputs = [output for cell in executed.cells for output in cell.get("outputs", [])]
        said = "".join(output.text for output in outputs if output.output_type == "stream")
        kinds = "pdf,png,csv,json"
        if values.get("path") and (scratch / "out").exists():  # a report's cautions are in words
            (scratch / "out" / f"{notebook.stem}.txt").write_text(said, "utf-8")
            kinds += ",txt"
        figure = {file: out / file.name for file in sorted(scratch.glob("out/*"))}
        publish({result: BUILD / f"{notebook.stem}.executed.ipynb", **figure})
    headline = f"{out / notebook.stem}.{{{kinds}}} in {time.monotonic() - began:.0f} s"
    lists = [
        f"{name} is the list {value}."  # L=2,500 may have been meant as one number
        for name, value in values.items()
        if isinstance(value, list) and len(value) > 1
    ]
    print("\n  ".join([headline, *lists, *said.splitlines()]), flush=True)


def refresh(notebook: Path) -> None:
    """Store a notebook's current outputs in it, without timings or anything of this machine."""
    import nbformat

    with scratch_folder() as scratch:
        executed = execute(notebook.resolve(), scratch / notebook.name, {}, scratch)
        executed.metadata = nbformat.read(notebook, 4).metadata
        for cell in executed.cells:
            cell.metadata = {"tags": cell.metadata.tags} if cell.metadata.get("tags") else {}
            if cell.cell_type == "code":
                cell.outputs = [output for output in cell.outputs if _worth_storing(output)]
        nbformat.write(executed, scratch / notebook.name)
        publish({scratch / notebook.name: notebook})
    print(f"refreshed {notebook}", flush=True)


def _worth_storing(output: Any) -> bool:
    """Warnings are shown instead, since they name this machine's paths."""
    output.get("data", {}).pop("application/vnd.jupyter.widget-view+json", None)  # it dies anyway
    if output.get("name") == "stderr":
        print(output.text, end="", file=sys.stderr)
    return output.get("name") != "stderr"
