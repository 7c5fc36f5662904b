"""What the command does with a notebook: run it for its figure, or refresh its outputs."""

import time
from pathlib import Path

from adaptwalk.runner import parameters
from adaptwalk.runner.kernel import execute
from adaptwalk.runner.notebooks import BUILD, RunError
from adaptwalk.runner.publishing import publish, scratch_folder


def run(notebook: Path, out: Path, text: str) -> None:
    """Run a notebook with the parameters in `text`. Its files reach `out` only if it succeeds."""
    defaults, began = parameters.defaults_of(notebook), time.monotonic()
    with scratch_folder() as scratch:
        try:
            values = parameters.parse(text, defaults) | {"out": str(scratch / "out")}
            out.mkdir(parents=True, exist_ok=True)
            executed = execute(notebook, scratch / notebook.name, values, None)
        except (ValueError, RunError) as error:
            raise RunError(f"{notebook.stem}: {error}\n{parameters.describe(defaults)}") from None
        for file in sorted(scratch.glob("out/*")):
            publish(file, out / file.name)
        publish(scratch / notebook.name, BUILD / f"{notebook.stem}.executed.ipynb")
    outputs = [output for cell in executed.cells for output in cell.get("outputs", [])]
    said = "".join(output.text for output in outputs if output.output_type == "stream")
    headline = f"{out / notebook.stem}.{{pdf,png,csv,json}} in {time.monotonic() - began:.0f} s"
    print("\n  ".join([headline, *said.splitlines()]), flush=True)


def refresh(notebook: Path) -> None:
    """Store a notebook's current outputs in it, without timings or anything of this machine."""
    import nbformat

    with scratch_folder() as scratch:
        executed = execute(notebook.resolve(), scratch / notebook.name, {}, scratch)
        executed.metadata = nbformat.read(notebook, 4).metadata
        for cell in executed.cells:
            cell.metadata = {"tags": cell.metadata.tags} if cell.metadata.get("tags") else {}
            for output in cell.get("outputs", []):  # a widget dies with its kernel
                output.get("data", {}).pop("application/vnd.jupyter.widget-view+json", None)
        nbformat.write(executed, scratch / notebook.name)
        publish(scratch / notebook.name, notebook)
    print(f"refreshed {notebook}", flush=True)
