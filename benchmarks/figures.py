"""`make figures` against the cost of starting eight notebooks, and the explorer's redraw."""

import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import nbformat
import psutil
from measuring import best_times, report

from adaptwalk.explorer import FAMILIES, Explorer


def megabytes_at_once(command: list[str]) -> float:
    """The most memory that all of a command's processes held together."""
    peak = 0
    process = psutil.Popen(command, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        try:
            peak = max(peak, sum(p.memory_info().rss for p in process.children(recursive=True)))
        except psutil.NoSuchProcess:
            continue
        time.sleep(0.2)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return peak / 1e6


def main() -> None:
    for name in "MAKELEVEL", "MAKEFLAGS":  # as if typed at a shell, and not under `make bench`
        os.environ.pop(name, None)
    with tempfile.TemporaryDirectory() as folder:
        empty = Path(folder, "empty.ipynb")
        kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
        cells = [nbformat.v4.new_code_cell("")]
        nbformat.write(
            nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}), empty
        )
        papermill = [sys.executable, "-m", "papermill", str(empty), f"{folder}/out.ipynb"]
        make = ["make", "figures", f"OUT={folder}"]
        quietly = partial(subprocess.run, check=True, capture_output=True)
        quietly([*make, "PARAMS=walks=1"])  # compiles the kernels
        eight, seconds, in_turn = best_times(
            lambda: [quietly(papermill) for _ in range(8)],
            lambda: quietly(make),
            lambda: quietly([*make, "-j1"]),
            rounds=2,
        )
        megabytes = megabytes_at_once(make)
    measure = f"`make figures` over eight empty notebooks ({seconds:.0f} s and {eight:.0f} s)"
    report(measure, seconds / eight, most=2.3)
    report("The same with `-j1`, one notebook at a time", in_turn / eight)
    report("Memory for `make figures`, all processes, MB", megabytes, most=2000)

    redraws()


def redraws() -> None:
    views = [(family, rule) for family in FAMILIES for rule in ("sswm", "kimura")]
    explorers = [Explorer() for _ in views]
    for explorer, view in zip(explorers, views, strict=True):
        explorer.family.value, explorer.rule.value = view
    # Moving any control redraws. This one is idle while the start is the lowest.
    default, *others = best_times(*(partial(nudge, explorer) for explorer in explorers), rounds=5)
    report("The explorer's slowest redraw, over its default view", max(others) / default, most=1.5)
    report("The explorer's slowest redraw, seconds", max(others), most=1)


def nudge(explorer: Explorer) -> None:
    explorer.level.value += 1


if __name__ == "__main__":
    main()
