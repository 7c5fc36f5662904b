"""The explorer's picture of one model, and the ipywidgets controls that choose the model."""

import contextlib
import html
import io
import warnings
from typing import Any

import ipywidgets as widgets
import numpy as np

from adaptwalk import theory
from adaptwalk.arguments import Floats
from adaptwalk.distributions import Bounded, StretchedExponential, hazard_scale
from adaptwalk.model import Model, lowest_fitness
from adaptwalk.plotting import COLOURS, Plot, whole_ticks
from adaptwalk.rules import RULES
from adaptwalk.simulation import simulate
from adaptwalk.solver import solve

# For each distribution: its parameter's symbol and first value, if it has one.
FAMILIES = {
    "Exponential": None,
    "Uniform": None,
    "Algebraic": ("δ", 6.0),
    "StretchedExponential": ("γ", 2.0),
    "Bounded": ("ν", 2.0),
}


def _step_approximation(model: Model) -> Any:
    """The paper's module for this distribution, if it has one."""
    p = model.distribution
    if isinstance(p, StretchedExponential) and p.gamma == 1:
        return theory.exponential
    return theory.uniform if isinstance(p, Bounded) and p.nu == 1 else None


def _length_formula(model: Model, size: int) -> Floats | None:
    if model.start_rank or lowest_fitness(model) != 0 or model.rule == "kimura":
        return None
    J, module = np.arange(size), _step_approximation(model)
    if model.rule == "greedy":
        pmf = theory.greedy.length_pmf(J)
    elif module := theory.random_walk if model.rule == "random" else module:
        pmf = module.length_pmf(J, model.L // model.blocks)
    else:
        return None
    return np.r_[theory.blocks.length_pmf(pmf, model.blocks), 0 * J][:size]


def _fitness_formula(model: Model, J: int, f: Floats) -> Floats | None:
    p, f0 = model.distribution, lowest_fitness(model)
    if model.start_rank or model.blocks > 1:
        return None
    if model.rule == "random" and f0 == 0:
        return p.pdf(f) * theory.random_walk.quantile_density(
            J, -np.expm1(-hazard_scale(p).hazard(f)), model.L
        )
    if model.rule == "sswm" and f0 == 0 and (module := _step_approximation(model)):
        return module.fitness_density(J, f, model.L)
    if model.rule == "sswm" and J == 1:
        with contextlib.suppress(ValueError):  # Eq. 34 says where it does not apply
            return theory.general.first_step_density(p, f, model.L, f0)
    return None


def picture(model: Model, *, walks: int, seed: int) -> Plot:
    """Sample walks, Q_J and P_J(f): simulated, exact and by the paper, where each exists.

    Returns a `Plot`, from that many `walks` with this `seed`.

    >>> len(picture(Model(Uniform(), L=10), walks=1000, seed=1).axes)
    3
    """
    sample = simulate(model, walks=walks, seed=seed)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "mean_")  # no mean by step is drawn
            exact = solve(model)
    except ValueError as reason:
        exact = None
        print(f"No exact curve: {reason}.")
    plot = Plot(columns=3, height=3.3)
    plot.figure.set_figwidth(9)
    plot.figure.set_layout_engine("none")  # fixed margins halve the drawing time
    left, middle, right = plot.axes
    for i, ax in enumerate(plot.axes):
        ax.set_position((0.07 + 0.332 * i, 0.24, 0.256, 0.58))
    has_formula = False
    paths = [np.minimum(path, 1e100) for path in sample.trajectories(min(walks, 200))]
    for path in paths[:12]:
        left.plot(path, ".-", color=COLOURS[-1], alpha=0.45, linewidth=0.8)

    steps = [J for J in (1, 2, 3) if J < sample.reached.size]
    seen = np.concatenate([path[:4] for path in paths])
    low, high = seen.min(), np.quantile(seen, 0.99)
    if wide := model.distribution.tail_index > 0.3 and (seen > 0).any():
        edges = np.geomspace(np.quantile(seen[seen > 0], 0.01) / 2, 2 * seen.max(), 31)
        decades = np.log10(1 + seen.max())  # keep the ticks at 0 and 1 apart, however many
        left.set_yscale("symlog", linscale=max(1, decades / 6))
        left.locator_params(axis="y", numticks=7)
        right.set(xscale="log", yscale="log")
    else:
        edges = np.linspace(low, min(low + 1.2 * (high - low), model.distribution.support[1]), 31)
    f = np.sqrt(edges[1:] * edges[:-1]) if wide else (edges[1:] + edges[:-1]) / 2
    for J in steps if (np.diff(edges) > 0).all() else []:
        density, error = sample.fitness_density(J, edges), sample.fitness_density_error(J, edges)
        plot.points(right, f"$J = {J}$", f, density, error, markersize=2.6)
        if exact and model.blocks == 1:
            plot.exact(right, f"$J = {J}$", f, exact.fitness_density(J, edges))
        if (formula := _fitness_formula(model, J, f)) is not None:
            plot.line(right, f"$J = {J}$", f, formula)
            has_formula = True

    lengths = np.arange(sample.length_pmf.size)
    plot.points(middle, "$Q_J$", lengths, sample.length_pmf, sample.length_pmf_error)
    if exact:
        plot.exact(middle, "$Q_J$", lengths, np.r_[exact.length_pmf, 0 * lengths][lengths])
    if lengths.size > 1 and (formula := _length_formula(model, lengths.size)) is not None:
        plot.line(middle, "$Q_J$", lengths, formula)
        has_formula = True

    mean = f"Mean length {sample.mean_length:.2f} ± {sample.mean_length_error:.2f}"
    left.set(title="Sample walks", xlabel="step $J$", ylabel="fitness")
    middle.set(title=mean, xlabel="length $J$", ylabel="$Q_J$")
    right.set(title="Fitness after $J$ steps", xlabel="fitness $f$", ylabel="$P_J(f)$")
    right.xaxis.get_offset_text().set_fontsize(7.5)  # clear of the label, when f is close to 1
    whole_ticks(left, middle)
    plot.legend(
        simulation="simulation",
        formula=has_formula and "the paper's formula",
        exact=bool(exact) and "exact",
    )
    return plot


class Explorer(widgets.VBox):
    """Controls, a picture, and the Python that draws it. The view is made by running that code.

    In a notebook, end a cell with `Explorer()`. `python()` gives the code as text:

    >>> print(Explorer().python().splitlines()[-2])
    model = aw.Model(aw.Exponential(), L=1_000)
    """

    def __init__(self) -> None:
        lengths = [(f"{10**k:,}" if k < 7 else f"1e{k}", 10**k) for k in range(13)]
        lazy = {"continuous_update": False}
        self.family = widgets.Dropdown(options=list(FAMILIES), description="p(f)")
        self.parameter = widgets.FloatText(1, step=0.5, description="parameter", disabled=True)
        self.L = widgets.SelectionSlider(options=lengths, value=1000, description="L", **lazy)
        self.rule = widgets.Dropdown(options=RULES, description="rule")
        self.start = widgets.Dropdown(options=["lowest", "fitness", "rank"], description="start")
        self.level = widgets.FloatText(0, description="at", disabled=True)
        self.blocks = widgets.IntSlider(1, 1, 10, description="blocks", **lazy)
        self.image = widgets.Image(format="png", layout={"max_width": "900px"})
        self.message, self.code = widgets.HTML(), widgets.HTML()
        rows = [
            [self.family, self.parameter],
            [self.start, self.level],
            [self.L, self.blocks],
            [self.rule],
        ]
        super().__init__([*map(widgets.HBox, rows), self.message, self.image, self.code])
        self._adjusting = False
        for row in rows:
            for control in row:
                control.observe(self._changed, "value")
        self._redraw()

    def python(self) -> str:
        """The code that reproduces the current view."""
        parameter = self.parameter.value if FAMILIES[self.family.value] else ""
        options = [f"aw.{self.family.value}({parameter})", f"L={self.L.value:_}"]
        if self.rule.value != "sswm":
            options.append(f'rule="{self.rule.value}"')
        if self.blocks.value > 1:
            options.append(f"blocks={self.blocks.value}")
        if self.start.value != "lowest":
            options.append(f"start_{self.start.value}={self.level.value:.15g}")
        return (
            "import adaptwalk as aw\nfrom adaptwalk.explorer import picture\n\n"
            f"model = aw.Model({', '.join(options)})\n"
            f"picture(model, walks={max(10_000 // self.blocks.value**2, 1000):_}, seed=1)"
        )

    def _changed(self, change: Any) -> None:
        if self._adjusting:
            return
        self._adjusting = True  # the controls set here must not each redraw
        if change.owner is self.family:
            known = FAMILIES[self.family.value]
            self.parameter.description, self.parameter.value = known or ("parameter", 1)
            self.parameter.disabled = known is None
        if change.owner is self.start:
            self.level.value = {"lowest": 0, "fitness": 0.5, "rank": 10}[self.start.value]
            self.level.disabled = self.start.value == "lowest"
        self._adjusting = False
        self._redraw()

    def _redraw(self) -> None:
        code, said = self.python(), io.StringIO()
        setup, last = code.rsplit("\n", 1)
        names: dict[str, Any] = {}
        try:
            with contextlib.redirect_stdout(said), warnings.catch_warnings(record=True) as caught:
                exec(setup, names)
                self.image.value = eval(last, names).render(dpi=100)
            notes = [*said.getvalue().splitlines(), *(str(w.message) for w in caught)]
            self.image.layout.display = None
        except (ValueError, TypeError) as error:
            notes, self.image.layout.display = [f"That cannot be drawn: {error}."], "none"
        self.message.value = "<br>".join(map(html.escape, notes))
        self.code.value = f'<pre style="line-height: 1.3">{html.escape(code)}</pre>'

    def __repr__(self) -> str:
        return "The controls appear here when this notebook runs in JupyterLab (make lab)."
