"""The documentation and the set-up files say what is true."""

import doctest
import itertools
import pkgutil
import re
import tomllib
from importlib import import_module

import pytest
import yaml
from packaging.requirements import Requirement
from scipy import stats

import adaptwalk as aw
from adaptwalk.support import limits
from helpers import ROOT
from released import surface

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
EXAMPLE = re.compile(r"```python\n(.*?)```(?:\s*```text\n(.*?)```)?", re.S)


def table_rows(page):
    lines = (ROOT / "docs" / page).read_text().splitlines()
    return [
        [cell.strip(" `") for cell in line.split("|")[1:-1]]
        for line in lines
        if line.startswith("| ")
    ]


def test_the_examples_are_found():
    assert sum(len(EXAMPLE.findall(page.read_text())) for page in PAGES) >= 8


@pytest.mark.parametrize(
    "page", [p for p in PAGES if EXAMPLE.search(p.read_text())], ids=lambda p: p.name
)
def test_each_example_prints_what_the_page_shows(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for code, printed in EXAMPLE.findall(page.read_text()):
        exec(code, names)
        assert capsys.readouterr().out == printed


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!http)([^)#]+)", page.read_text())
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_reference_has_every_public_name():
    text = (ROOT / "docs/reference.md").read_text()
    modules = [getattr(aw.theory, name) for name in aw.theory.__all__]
    formulas = [
        k for m in modules for k, v in vars(m).items() if getattr(v, "__module__", "") == m.__name__
    ]
    names = [
        *aw.__all__,
        *aw.landscapes.__all__,
        *aw.inference.__all__,
        *aw.theory.__all__,
        *formulas,
    ]
    assert [name for name in names if name[0] != "_" and not re.search(rf"\b{name}\b", text)] == []


def test_the_examples_in_help_are_true(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = [module.name for module in pkgutil.walk_packages(aw.__path__, "adaptwalk.")]
    modules = [import_module(name) for name in names if name != "adaptwalk.__main__"]
    results = [
        doctest.testmod(module, extraglobs={n: getattr(aw, n) for n in aw.__all__})
        for module in modules
    ]
    assert (
        sum(result.failed for result in results) == 0 < sum(result.attempted for result in results)
    )


def test_help_has_an_example_of_each_public_call():
    """A method's example may stand in its class's. The runner is shown at work in a shell."""
    bare = [
        f"{label} {name}"
        for label, owner in surface.owners().items()
        for name in surface.public_names(owner)
        if surface.signature(thing := getattr(owner, name))
        and ("For example" if label == "runner" else ">>>") not in (thing.__doc__ or "")
        and not re.search(rf">>> .*\.{name}\(", owner.__doc__)
    ]
    assert bare == []


def test_the_table_of_limits_is_the_code():
    stated = {row[0]: int(row[1].replace(",", "")) for row in table_rows("limits.md")[1:]}
    assert stated == {name: value for name, value in vars(limits).items() if name.isupper()}


ROUTES = [
    lambda model: aw.simulate(model, walks=20, seed=1),
    lambda model: aw.simulate(model, walks=20, seed=1, method="literal"),
    aw.solve,
    lambda model: aw.solve(model, kernel="recursion"),
]
CONDITIONS = {
    'neighbours="hypercube"': lambda o: o["neighbours"] == "hypercube",
    'neighbours="fixed"': lambda o: o["neighbours"] == "fixed",
    'rule="random"': lambda o: o["rule"] == "random",
    'rule="greedy"': lambda o: o["rule"] == "greedy",
    'rule="kimura"': lambda o: o["rule"] == "kimura",
    "start_fitness": lambda o: "start_fitness" in o,
    "start_rank": lambda o: "start_rank" in o,
    "blocks": lambda o: o["blocks"] > 1,
    'blocks` with `rule="kimura"': lambda o: o["blocks"] > 1 and o["rule"] == "kimura",
    "blocks` with `start_rank": lambda o: o["blocks"] > 1 and "start_rank" in o,
    "scipy.stats` distribution": lambda o: hasattr(o["distribution"], "dist"),
    'δ ≤ 2 with `rule="sswm"': lambda o: (
        o["distribution"] == aw.Algebraic(2) and o["rule"] == "sswm"
    ),
}


@pytest.mark.parametrize(
    "p", [aw.Uniform(), aw.Algebraic(2), stats.expon()], ids=["uniform", "heavy", "scipy"]
)
def test_every_combination_is_supported_or_refused_as_the_table_says(p):
    table = {row[0]: row[1:] for row in table_rows("model.md") if row[1] in ("yes", "no")}
    assert table.keys() == CONDITIONS.keys()
    starts = [{}, {"start_fitness": 0.5}, {"start_rank": 2}]
    for rule, neighbours, blocks, start in itertools.product(
        aw.rules.RULES, aw.model.NEIGHBOURS, (1, 2), starts
    ):
        options = {
            "distribution": p,
            "rule": rule,
            "neighbours": neighbours,
            "blocks": blocks,
            **start,
        }
        rows = [table[name] for name, applies in CONDITIONS.items() if applies(options)]
        for i, route in enumerate(ROUTES):
            if any(row[i] == "no" for row in rows):
                with pytest.raises(ValueError, match="(neighbours|rule|blocks|kernel)=.*use "):
                    route(aw.Model(L=4, **options))
            else:
                assert route(aw.Model(L=4, **options)).length_pmf.sum() == pytest.approx(1)


def test_conda_and_the_pins_agree_with_pyproject():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    wanted = {
        *project["dependencies"],
        *itertools.chain(*project["optional-dependencies"].values()),
    }
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert {*conda, *pip["pip"]} == wanted | {f"python{project['requires-python']}", "pip", "-e ."}
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    pins = dict(line.split(" ;")[0].split("==") for line in lines if not line.startswith("#"))
    assert all(pins[need.name] in need.specifier for need in map(Requirement, wanted))
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == aw.__version__
