"""A plot's style, its text form and its files."""

import errno
from pathlib import Path

import matplotlib
import numpy as np
import pytest

from adaptwalk.plotting import Plot

X, Y = np.arange(1.0, 241), np.exp(-np.linspace(0, 12, 240))


def drawn(x=X, y=Y, error=Y / 10):
    plot = Plot()
    (ax,) = plot.axes
    plot.line(ax, "fixed", X, Y)
    plot.points(ax, "varied", x, y, error)
    ax.set(xlabel="$x$", title="title", yscale="log")
    ax.annotate("here", (1, 1))
    plot.inset(ax, 0.6, 0.6, 0.3, 0.3).plot([0, 1], label="own")
    plot.legend(simulation="simulation")
    return plot


def test_the_style_is_ours_and_the_users_settings_stay_theirs():
    usual = drawn().render(dpi=40)
    theirs = {"font.size": 30, "lines.linewidth": 5, "axes.grid": True, "savefig.bbox": "tight"}
    with matplotlib.rc_context(theirs):
        before = dict(matplotlib.rcParams)
        plot = drawn()
        assert plot.render(dpi=40) == usual
        assert dict(matplotlib.rcParams) == before
    assert plot.axes[0].xaxis.label.get_fontfamily() == ["STIXGeneral"]


@pytest.mark.parametrize("where", [slice(None), 0, 100, 239])
@pytest.mark.parametrize("factor", [1.01, 0.99])
def test_the_text_form_shows_a_change_of_one_per_cent(where, factor):
    y = Y.copy()
    y[where] *= factor
    assert repr(drawn(y=y)) != repr(drawn())


def test_the_text_form_shows_x_and_the_errors_but_not_rounding_noise():
    usual = repr(drawn())
    assert usual not in (repr(drawn(x=1.01 * X)), repr(drawn(error=Y / 9.9)))
    assert repr(drawn(y=Y * (1 + 1e-12) + 1e-17)) == usual
    assert repr(drawn(y=np.r_[Y[:-1], 1e-17])) == repr(drawn(y=np.r_[Y[:-1], 3e-16]))
    assert usual.splitlines()[1] == (
        "a | fixed | formula: 240 from (1, 1) to (240, 6.14e-06), Σ ln|y| = -1440.000"
    )


def test_an_infinite_error_gets_no_bar():
    plot = Plot()
    plot.points(plot.axes[0], "s", [1, 2], [1, 2], [np.inf, 0.5])
    bars = [bar for bar in plot.axes[0].collections[0].get_segments() if len(bar)]
    assert np.array(bars).tolist() == [[[2, 1.5], [2, 2.5]]]


def test_a_disk_that_fills_leaves_all_four_files_as_they_were(tmp_path, monkeypatch):
    drawn().save(tmp_path, "f", run=1)
    before, write = {path: path.read_bytes() for path in tmp_path.iterdir()}, Path.write_bytes

    def fill_up(path, data):
        write(path, data[:10] if ".csv" in path.name else data)
        if ".csv" in path.name:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fill_up)
    with pytest.raises(OSError, match="No space"):
        drawn(y=2 * Y).save(tmp_path, "f", run=2)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
