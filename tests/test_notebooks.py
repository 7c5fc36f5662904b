"""The real notebooks in their smallest cases, and the checks that watch over them."""

import csv
import json
import os
import re
import subprocess
import sys

import nbformat
import pytest

from adaptwalk.plotting.record import digest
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


def printed(path):
    outputs = [o for cell in nbformat.read(path, 4).cells for o in cell.get("outputs", [])]
    return [o.text if "text" in o else o.data["text/plain"] for o in outputs]


def test_the_summaries_of_the_paper_follow_from_its_tables():
    path = ROOT / "notebooks/beyond/check_the_paper.ipynb"
    (tally,) = (text for text in printed(path) if text.startswith("Numbers: "))
    summary, readme = nbformat.read(path, 4).cells[0].source, (ROOT / "README.md").read_text()
    for kind, verdicts in (line.split(": ") for line in tally.splitlines()):
        assert f"| {kind} | {verdicts} |" in summary
    n = [int(number) for number in re.findall(r"\d+", tally)]
    assert (
        f"Of {sum(n[:3])} numbers, {n[0]} hold, {n[1]} hold roughly and {n[2]} fail. "
        f"Of {sum(n[3:5])} qualitative statements, {n[3]} hold. "
        f"Of {sum(n[5:])} formulas, {n[5]} have a misprint."
    ) in " ".join(readme.split())
    assert re.findall(r"[a-z ]+(?= \d)", tally) == [
        *(" holds", " holds roughly", " fails", " holds", " fails", " misprint", " right")
    ]
    failing = [row for text in printed(path) for row in text.splitlines() if row.endswith(" fails")]
    assert [row[:6] for row in failing] == ["Eq. 43", "Eq. 43", "Under "]


def test_all_the_notebooks_are_found():
    assert len(NOTEBOOKS) == 14


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_is_stored_with_its_outputs(path):
    cells = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    assert all(cell.execution_count for cell in cells)
    assert any("image/png" in output.get("data", {}) for cell in cells for output in cell.outputs)
    assert "NBVAL_" not in path.read_text()


@pytest.mark.parametrize("path", WITH_FIGURES, ids=lambda path: path.stem)
def test_a_stored_csv_is_what_the_notebook_draws(path):
    # nbval holds the notebook's stored digest to what it draws now.
    table = ROOT / "figures" / path.relative_to(ROOT / "notebooks").with_suffix(".csv")
    (text,) = (text for text in printed(path) if text.startswith("<Plot of"))
    assert text.splitlines()[1:] == digest(table.read_text("utf-8")) != []


@pytest.mark.parametrize("path", WITH_FIGURES, ids=lambda path: path.stem)
def test_a_stored_figure_has_the_default_parameters(path):
    record = ROOT / "figures" / path.relative_to(ROOT / "notebooks").with_suffix(".json")
    stored, defaults = json.loads(record.read_text())["parameters"], parameters.defaults_of(path)
    assert stored | {"start": ""} == defaults | {"start": ""}


@pytest.mark.slow
@pytest.mark.parametrize("name", [*(f"fig{n}" for n in range(1, 9)), "selection", "start"])
def test_one_walk_on_one_site(tmp_path, name):
    said = run(tmp_path, name, "walks=1 " + ("block_length=1" if name == "fig7" else "L=1"))
    assert len(list(tmp_path.glob(f"{name}*"))) == 4
    if name in ("fig2", "fig3", "fig5", "fig6", "fig8"):
        assert "Left out" in said


@pytest.mark.slow
def test_a_second_run_gives_the_same_bytes_despite_a_matplotlibrc(tmp_path):
    (tmp_path / "rc").write_text(
        "font.size: 30\nsavefig.bbox: tight\naxes.grid: True\nbackend: svg"
    )
    run(tmp_path / "a", "fig4", "walks=1e4 show_exact=false")
    run(tmp_path / "b", "fig4", "walks=1e4 show_exact=false", MATPLOTLIBRC=str(tmp_path / "rc"))
    a, b = ({path.name: path.read_bytes() for path in (tmp_path / d).glob("fig4*")} for d in "ab")
    assert len(a) == 4 and a == b
    assert b",exact," not in a["fig4_length_exponential.csv"]


@pytest.mark.slow
def test_text_from_a_users_file_stays_text(tmp_path):
    (tmp_path / "mine.csv").write_text("genotype,fitness\n=$\\x$,2\n0$\\x$,1\n00000,3")
    run(tmp_path, "your_landscape", "path=mine.csv shuffles=1")
    with open(tmp_path / "your_landscape.csv") as file:
        cells = {row["x"] for row in csv.DictReader(file)}
    assert {"'=$\\x$'", "'00000'"} <= cells
