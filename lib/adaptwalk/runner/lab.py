"""Opening the explorer in JupyterLab."""

import json
import os
import shutil
import sys
from pathlib import Path

from adaptwalk.runner.notebooks import BUILD, INSTALLED, NOTEBOOKS, RunError


def lab(options: list[str]) -> None:
    """Become JupyterLab on the explorer, with this Python as its python3 kernel."""
    kernel = BUILD.resolve() / "jupyter/kernels/python3"
    kernel.mkdir(parents=True, exist_ok=True)
    argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    spec = {"argv": argv, "display_name": "Python 3", "language": "python"}
    (kernel / "kernel.json").write_text(json.dumps(spec))
    paths = [str(kernel.parent.parent), os.environ.get("JUPYTER_PATH", "")]
    os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, paths))
    root = Path("notebooks").resolve() if INSTALLED else NOTEBOOKS
    explorer = root / "beyond/explorer.ipynb"
    if not root.exists():  # an installed package's own copies are not for editing
        shutil.copytree(NOTEBOOKS, root)
    if not explorer.exists():
        raise RunError(f"{root} exists but does not hold the explorer; start in another folder")
    options = [f"--ServerApp.root_dir={root}", *options, str(explorer)]
    os.execv(sys.executable, [sys.executable, "-m", "jupyterlab", *options])
