"""Programs keep working: names, arguments, commands, make targets and copies of notebooks."""

import ast
import csv
import json
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from adaptwalk.runner.parameters import defaults_of
from helpers import NOTEBOOKS, ROOT
from released import surface

HERE = Path(__file__).parent
PINNED = [line for file in HERE.glob("surface-*.txt") for line in file.read_text().splitlines()]
COPIES = yaml.safe_load((HERE / "notebooks-0.1.0.yaml").read_text("utf-8"))
WITH_FIGURES = [name for name in COPIES if name != "explorer"]
TARGETS = """
    help figures beyond landscape test lint test-browser lab notebooks bench env clean
    fig1 fig2 fig3 fig4 fig5 fig6 fig7 fig8
    check_the_paper other_distributions selection_coefficients start_of_the_walk your_landscape
    tail test-fast calibration your_experiment how_many_lines
"""
COMMANDS = {
    "figures": ["--out", "--params", "--set"],
    "run": ["notebook", "--out", "--params", "--set"],
    "refresh": ["notebooks"],
    "lab": ["options"],
}


def parsed(signature):
    """The positional arguments in order, and every argument's default (None if it has none)."""
    found = ast.parse(f"def f{signature}: pass").body[0].args
    positional = [a.arg for a in found.args]
    required = [None] * (len(positional) - len(found.defaults))
    names = [*positional, *(a.arg for a in found.kwonlyargs)]
    values = [*required, *found.defaults, *found.kw_defaults]
    defaults = {k: v and ast.unparse(v) for k, v in zip(names, values, strict=True)}
    return positional, defaults | ({"**": "{}"} if found.kwarg else {})


def accepts_the_same_calls(then, now):
    (old_order, old), (order, new) = parsed(then), parsed(now)
    added = new.keys() - old.keys()
    return (
        order[: len(old_order)] == old_order
        and old.items() <= new.items()
        and all(new[name] is not None for name in added)
    )


@pytest.mark.parametrize(
    ("now", "same"),
    [
        ("(a, b=1, d=0, *, c=2, e=3)", True),
        ("(a, b=2, *, c=2)", False),
        ("(a, *, b=1, c=2)", False),
        ("(a, b=1)", False),
        ("(a, b=1, *, c=2, d)", False),
        ("(x, b=1, *, c=2)", False),
    ],
)
def test_only_an_optional_argument_may_be_added(now, same):
    assert accepts_the_same_calls("(a, b=1, *, c=2)", now) == same


def test_every_released_name_takes_its_released_arguments():
    owners = surface.owners()
    assert len(PINNED) > 100
    for line in PINNED:
        label, call = line.split(" ", 1)
        name = call.partition("(")[0]
        then, now = call.removeprefix(name), surface.signature(getattr(owners[label], name))
        assert then == now or accepts_the_same_calls(then, now), line


@pytest.mark.parametrize("command", COMMANDS)
def test_a_released_command_keeps_its_options(command):
    words = [sys.executable, "-m", "adaptwalk", command, "--help"]
    usage = subprocess.check_output(words, text=True).partition("\n\n")[0]
    assert [option for option in COMMANDS[command] if option not in usage] == []


def test_the_released_make_targets_have_rules():
    rules = subprocess.run(["make", "-pq", "help"], cwd=ROOT, capture_output=True, text=True).stdout
    assert [target for target in TARGETS.split() if f"\n{target}:" not in rules] == []


def released_parameters(name):
    values = {}
    exec(COPIES[name][0], {}, values)
    del values["out"]
    return values


@pytest.mark.parametrize("name", WITH_FIGURES)
def test_a_notebook_keeps_its_parameters_and_its_figure_keeps_its_keys(name):
    (notebook,) = (path for path in NOTEBOOKS if path.stem == name)
    released = released_parameters(name)
    assert released.items() <= defaults_of(notebook).items()
    assert_format_1(ROOT / "figures" / notebook.relative_to(ROOT / "notebooks"), released)


def test_the_parameters_added_in_0_2_0_stay():
    pinned = json.loads((HERE / "parameters-0.2.0.json").read_text())
    now = {path.stem: defaults_of(path) for path in NOTEBOOKS}
    assert [name for name in pinned if not pinned[name].items() <= now[name].items()] == []


def assert_format_1(figure, parameters):
    with open(figure.with_suffix(".csv"), encoding="utf-8") as file:
        assert next(csv.reader(file))[:6] == ["panel", "series", "kind", "x", "y", "error"]
    record = json.loads(figure.with_suffix(".json").read_text())
    assert record["figure"] == figure.stem
    assert record["parameters"].keys() >= parameters.keys()
    assert record["versions"].keys() >= {
        *("python", "adaptwalk", "matplotlib", "numba", "numpy", "scipy")
    }


@pytest.mark.slow
@pytest.mark.parametrize("name", COPIES)
def test_a_copy_of_a_released_notebook_still_runs(name, tmp_path):
    first, *rest = COPIES[name]
    script = tmp_path / "mine.py"
    script.write_text("\n".join([first, "walks = 2000", *rest]), "utf-8")
    subprocess.run([sys.executable, script], cwd=tmp_path, check=True)
    if name in WITH_FIGURES:
        assert_format_1(tmp_path / "build" / name, released_parameters(name))
