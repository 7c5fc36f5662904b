"""The real notebooks in their smallest cases, and the checks that watch over them."""

import csv
import json
import os
import re
import subprocess
import sys
from functools import partial

import nbformat
import numpy as np
import pytest
from scipy import stats

import adaptwalk as aw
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
        f"We found {n[5]} misprints."
    ) in " ".join(readme.split())
    assert re.findall(r"[a-z ]+(?= \d)", tally) == [
        *(" holds", " holds roughly", " fails", " holds", " fails", " misprint", " right")
    ]
    failing = [row for text in printed(path) for row in text.splitlines() if row.endswith(" fails")]
    assert [row[:6] for row in failing] == ["Eq. 43", "Eq. 43", "Unifor", "Under "]


def test_all_the_notebooks_are_found():
    assert len(NOTEBOOKS) == 16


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


def test_the_shuffle_test_raises_false_alarms_at_its_stated_rate():
    cells = nbformat.read(ROOT / "notebooks/beyond/your_landscape.ipynb", 4).cells
    names = {"np": np}
    exec(next(cell.source for cell in cells if "def shuffle_test" in cell.source), names)

    def alarms(generator, runs):
        landscapes = [generator(seed=seed) for seed in range(runs)]
        tests = [
            names["shuffle_test"](f, min(f, key=f.get), "sswm", range(19 * i, 19 * i + 19))
            for i, f in enumerate(landscapes, start=1000)
        ]
        return sum(p <= 0.05 for _, _, p in tests)

    assert (
        stats.binomtest(
            int(alarms(partial(aw.landscapes.house_of_cards, 5), 1000)), 1000, 0.05
        ).pvalue
        > 1e-3
    )
    assert alarms(partial(aw.landscapes.nk, 7, 0), 20) > 15


@pytest.mark.slow
def test_the_report_on_a_scan_with_no_errors(tmp_path):
    rows = [
        f"A{site}{new},{drug},{site + i / 4}"
        for site in range(1, 50)
        for i, new in enumerate("CDE")
        for drug in "xy"
    ]
    (tmp_path / "mine.csv").write_text("\n".join(["mutant,drug,score", *rows]))
    said = run(tmp_path, "your_landscape", "path=mine.csv where=drug=x wild_type=0 start=WT")
    assert "noise was not considered" in said and "several steps cannot be predicted" in said
    assert "slope" not in said and "evidence" not in said
    assert "several steps cannot be predicted" in (tmp_path / "your_landscape.txt").read_text()
    assert ",flow,WT to A49E," in (tmp_path / "your_landscape.csv").read_text()


@pytest.mark.slow
@pytest.mark.parametrize(("second_hump", "says"), [(0, "no sign of a bad fit"), (20, "fits badly")])
def test_the_tail_report_says_when_the_model_fits_badly(tmp_path, second_hump, says):
    values = np.random.default_rng(1).exponential(size=60) + second_hump * (np.arange(60) % 2)
    np.savetxt(tmp_path / "mine.csv", values)
    said = run(tmp_path, "your_experiment", "path=mine.csv checks=60")
    assert says in said and "No threshold was given" in said
    assert ("The tail index is" in said) == ("A walk takes" in said) == (not second_hump)


@pytest.mark.slow
def test_the_plan_names_a_number_of_lines_and_heeds_noise(tmp_path):
    plan = partial(run, tmp_path, "how_many_lines")
    assert "8 lines followed to their peaks were enough" in plan("lines=8 experiments=3")
    assert "8 lines followed to their peaks were too few" in plan("lines=8 experiments=3 error=0.5")
