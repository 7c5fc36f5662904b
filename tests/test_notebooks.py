"""The real notebooks in their smallest cases, and the checks that watch over them."""

import csv
import json
import os
import re
import subprocess
import sys

import nbformat
import pytest

from adaptwalk.runner import parameters
from helpers import NOTEBOOKS, ROOT

WITH_FIGURES = [path for path in NOTEBOOKS if path.stem != "explorer"]


def run(folder, name, text, **variables):
    command = [sys.executable, "-m", "adaptwalk", "run", name, "--params", text]
    folder.mkdir(exist_ok=True)
    result = subprocess.run(
        command, cwd=folder, env=os.environ | variables, capture_output=True, text=True
    )
    assert result.returncode == 0, result.stderr
    assert "Warning: " not in result.stdout + result.stderr
    return result.stdout


def test_all_the_notebooks_are_found():
    assert len(NOTEBOOKS) == 14


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_is_stored_with_its_outputs(path):
    cells = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    assert all(cell.execution_count for cell in cells)
    assert any("image/png" in output.get("data", {}) for cell in cells for output in cell.outputs)
    assert "NBVAL_" not in path.read_text()


@pytest.mark.parametrize("path", WITH_FIGURES, ids=lambda path: path.stem)
def test_a_stored_figure_has_the_default_parameters(path):
    record = ROOT / "figures" / path.relative_to(ROOT / "notebooks").with_suffix(".json")
    stored, defaults = json.loads(record.read_text())["parameters"], parameters.defaults_of(path)
    assert stored | {"start": ""} == defaults | {"start": ""}


@pytest.mark.parametrize("name", [*(f"fig{n}" for n in range(1, 9)), "selection", "start"])
def test_one_walk_on_one_site(tmp_path, name):
    said = run(tmp_path, name, "walks=1 " + ("block_length=1" if name == "fig7" else "L=1"))
    assert len(list(tmp_path.glob(f"{name}*"))) == 4
    if name in ("fig2", "fig3", "fig5", "fig6", "fig8"):
        assert "Left out" in said


def test_a_second_run_gives_the_same_bytes_despite_a_matplotlibrc(tmp_path):
    (tmp_path / "rc").write_text(
        "font.size: 30\nsavefig.bbox: tight\naxes.grid: True\nbackend: svg"
    )
    run(tmp_path / "a", "fig4", "walks=1e4 show_exact=false")
    run(tmp_path / "b", "fig4", "walks=1e4 show_exact=false", MATPLOTLIBRC=str(tmp_path / "rc"))
    a, b = ({path.name: path.read_bytes() for path in (tmp_path / d).glob("fig4*")} for d in "ab")
    assert len(a) == 4 and a == b
    assert b",exact," not in a["fig4_length_exponential.csv"]


def test_text_from_a_users_file_stays_text(tmp_path):
    (tmp_path / "mine.csv").write_text("genotype,fitness\n=$\\x$,2\n0$\\x$,1\n00000,3")
    run(tmp_path, "your_landscape", "path=mine.csv shuffles=1")
    with open(tmp_path / "your_landscape.csv") as file:
        cells = {row["x"] for row in csv.DictReader(file)}
    assert {"'=$\\x$'", "'00000'"} <= cells


def test_nbval_fails_when_a_stored_number_is_altered(tmp_path):
    notebook = nbformat.read(ROOT / "notebooks/fig4_length_exponential.ipynb", 4)
    data = [o.data for c in notebook.cells for o in c.get("outputs", []) if "data" in o][-1]
    data["text/plain"] = re.sub(r"0\.\d{4}", "0.9999", data["text/plain"], count=1)
    nbformat.write(notebook, tmp_path / "altered.ipynb")
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "altered.ipynb"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 1 and "1 failed" in result.stdout and "0.9999" in result.stdout
