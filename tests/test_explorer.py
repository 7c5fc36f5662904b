"""The explorer's controls, without a browser."""

import pytest

import adaptwalk as aw
from adaptwalk.explorer import Explorer, picture


@pytest.fixture(scope="module")
def explorer():
    return Explorer()


@pytest.mark.parametrize(
    ("control", "value", "says"),
    [
        ("L", 10**12, ""),
        ("rule", "random", ""),
        ("blocks", 3, "blocks must divide"),
        ("blocks", 2, ""),
        ("rule", "kimura", "No exact curve"),
        ("start", "rank", "start_rank has no meaning"),
        ("blocks", 1, ""),
        ("level", 1, ""),
        ("level", 2.5, "whole number"),
        ("start", "lowest", ""),
        ("rule", "sswm", ""),
        ("family", "Algebraic", ""),
        ("parameter", 1, "delta must be"),
        ("parameter", 1.02, ""),
        ("family", "Bounded", ""),
        ("parameter", 0.001, ""),
        ("start", "fitness", ""),
        ("level", 1, ""),
        ("family", "StretchedExponential", ""),
        ("L", 1, ""),
    ],
)
def test_a_tour_of_the_controls(explorer, control, value, says):
    before = explorer.image.value
    getattr(explorer, control).value = value
    assert says in explorer.message.value
    if explorer.message.value.startswith("That cannot be drawn"):
        assert says and explorer.image.layout.display == "none"
    else:
        assert explorer.image.value != before


def test_the_python_shown_draws_the_view():
    explorer, names = Explorer(), {}
    explorer.rule.value = "greedy"
    exec(explorer.python().replace("\npicture(", "\nplot = picture("), names)
    assert names["model"].rule == "greedy"
    assert names["plot"].render(dpi=100) == explorer.image.value


@pytest.mark.parametrize(
    ("options", "key"),
    [
        ({}, ["simulation", "the paper's formula", "exact"]),
        ({"rule": "kimura"}, ["simulation", "exact"]),
        ({"rule": "kimura", "blocks": 2}, ["simulation"]),
    ],
)
def test_the_key_names_only_what_is_drawn(options, key):
    plot = picture(aw.Model(aw.Exponential(), 10, **options), walks=100, seed=1)
    assert [text.get_text() for text in plot.figure.legends[-1].texts] == key
