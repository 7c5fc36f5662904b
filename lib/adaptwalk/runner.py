"""The `adaptwalk` command: a thin layer over papermill, which make calls too."""

import argparse
import errno
import json
import logging
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from adaptwalk import parameters

_PACKAGE = Path(__file__).parent
# A wheel carries the notebooks inside the package. A checkout has them at its top.
_INSTALLED = (_PACKAGE / "notebooks").is_dir()
NOTEBOOKS = (_PACKAGE if _INSTALLED else _PACKAGE.parent.parent) / "notebooks"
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


@contextmanager
def _scratch() -> Iterator[Path]:
    """A folder for unfinished files, on the same disk as the finished ones."""
    BUILD.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="unfinished-", dir=BUILD) as folder:
        yield Path(folder).resolve()


def _execute(notebook: Path, result: Path, values: dict[str, Any], cwd: Path | None) -> Any:
    """Run a notebook on this very Python, whatever kernels and start-up files the user has."""
    import papermill
    from jupyter_client.kernelspec import KernelSpecManager
    from jupyter_client.manager import AsyncKernelManager

    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    with tempfile.TemporaryDirectory() as private:

        class OwnKernel(AsyncKernelManager):
            def __init__(self, **options: Any) -> None:
                super().__init__(**options, kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
                if os.name == "posix":  # parallel runs can collide on TCP ports
                    self.transport, self.ip = "ipc", f"{private}/kernel"

        os.environ.update(IPYTHONDIR=private, TQDM_DISABLE="1")
        try:
            executed = papermill.execute_notebook(
                notebook,
                result,
                values,
                kernel_name="python3",
                kernel_manager_class=OwnKernel,
                progress_bar=False,
                shutdown_kernel="immediate",
                request_save_on_cell_execute=False,
                cwd=cwd,
            )
        except (papermill.PapermillExecutionError, RuntimeError) as error:
            kept = BUILD / f"{notebook.stem}.failed.ipynb"
            shutil.copyfile(result, kept)
            reason = getattr(error, "evalue", "") or getattr(error, "ename", error)
            raise RunError(f"{reason}\nThe failed notebook is {kept}") from None
    if any(cell.metadata.papermill.status != "completed" for cell in executed.cells):
        raise KeyboardInterrupt  # which papermill swallows
    (BUILD / f"{notebook.stem}.failed.ipynb").unlink(missing_ok=True)
    return executed


def _publish(source: Path, target: Path) -> None:
    """Replace the target in one step, so that it is never seen half written."""
    try:
        os.replace(source, target)
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise
        beside = target.with_name(f".{target.name}.part")
        os.replace(shutil.copyfile(source, beside), target)


def run(notebook: Path, out: Path, text: str) -> None:
    """Run a notebook with the parameters in `text`. Its files reach `out` only if it succeeds."""
    defaults, began = parameters.defaults_of(notebook), time.monotonic()
    with _scratch() as scratch:
        try:
            values = parameters.parse(text, defaults) | {"out": str(scratch / "out")}
            out.mkdir(parents=True, exist_ok=True)
            executed = _execute(notebook, scratch / notebook.name, values, None)
        except (ValueError, RunError) as error:
            raise RunError(f"{notebook.stem}: {error}\n{parameters.describe(defaults)}") from None
        for file in sorted(scratch.glob("out/*")):
            _publish(file, out / file.name)
        _publish(scratch / notebook.name, BUILD / f"{notebook.stem}.executed.ipynb")
    outputs = [output for cell in executed.cells for output in cell.get("outputs", [])]
    said = "".join(output.text for output in outputs if output.output_type == "stream")
    headline = f"{out / notebook.stem}.{{pdf,png,csv,json}} in {time.monotonic() - began:.0f} s"
    print("\n  ".join([headline, *said.splitlines()]), flush=True)


def refresh(notebook: Path) -> None:
    """Store a notebook's current outputs in it, without timings or anything of this machine."""
    import nbformat

    with _scratch() as scratch:
        executed = _execute(notebook.resolve(), scratch / notebook.name, {}, scratch)
        executed.metadata = nbformat.read(notebook, 4).metadata
        for cell in executed.cells:
            cell.metadata = {"tags": cell.metadata.tags} if cell.metadata.get("tags") else {}
            for output in cell.get("outputs", []):  # a widget dies with its kernel
                output.get("data", {}).pop("application/vnd.jupyter.widget-view+json", None)
        nbformat.write(executed, scratch / notebook.name)
        _publish(scratch / notebook.name, notebook)
    print(f"refreshed {notebook}", flush=True)


def lab(options: list[str]) -> None:
    """Become JupyterLab on the explorer, with this Python as its python3 kernel."""
    kernel = BUILD.resolve() / "jupyter/kernels/python3"
    kernel.mkdir(parents=True, exist_ok=True)
    argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    spec = {"argv": argv, "display_name": "Python 3", "language": "python"}
    (kernel / "kernel.json").write_text(json.dumps(spec))
    paths = [str(kernel.parent.parent), os.environ.get("JUPYTER_PATH", "")]
    os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, paths))
    root = Path("notebooks").resolve() if _INSTALLED else NOTEBOOKS
    explorer = root / "beyond/explorer.ipynb"
    if not root.exists():  # an installed package's own copies are not for editing
        shutil.copytree(NOTEBOOKS, root)
    if not explorer.exists():
        raise RunError(f"{root} exists but does not hold the explorer; start in another folder")
    options = [f"--ServerApp.root_dir={root}", *options, str(explorer)]
    os.execv(sys.executable, [sys.executable, "-m", "jupyterlab", *options])


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("adaptwalk", description="Run the adaptwalk notebooks.")
    commands = parser.add_subparsers(dest="command", required=True)
    figures = commands.add_parser("figures", help="redraw the eight figures of the paper")
    one = commands.add_parser("run", help="run one notebook")
    one.add_argument("notebook", help="a path, or a name such as fig3 or your_landscape")
    for command in figures, one:
        command.add_argument("--out", type=Path, default=Path(), help="default: this folder")
        command.add_argument("--params", default="", help='such as "walks=1e5 seed=2"')
    stored = commands.add_parser("refresh", help="store current outputs in notebooks")
    stored.add_argument("notebooks", nargs="+", type=Path)
    explore = commands.add_parser("lab", help="open the explorer in JupyterLab")
    explore.add_argument("options", nargs="*", help="after --, passed on to JupyterLab")
    return parser


def main() -> None:
    options = _parser().parse_args()
    if not (find_spec("papermill") and find_spec("ipykernel")):
        sys.exit('This command needs the notebooks extra: pip install ".[notebooks]" in a clone')
    try:
        if options.command == "lab":
            lab(options.options)
        elif options.command == "refresh":
            for notebook in options.notebooks:
                refresh(notebook)
        elif options.command == "run":
            run(find(options.notebook), options.out, options.params)
        else:
            for notebook in sorted(NOTEBOOKS.glob("fig*.ipynb")):
                run(notebook, options.out, options.params)
    except (RunError, OSError) as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit("Interrupted. The earlier files are whole.")
