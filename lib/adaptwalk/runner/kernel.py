"""Executing a notebook under papermill, on a kernel of our own."""

import logging
import os
import shutil
import tempfile
from pathlib import Path
from typing import Any

from adaptwalk.runner.notebooks import BUILD, RunError


def execute(notebook: Path, result: Path, values: dict[str, Any], cwd: Path | None) -> Any:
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
