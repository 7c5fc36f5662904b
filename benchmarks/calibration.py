"""How often the intervals cover a known truth. `make calibration` prints these tables.

Usage: python benchmarks/calibration.py [tails] [scipy] [landscapes] [means]
"""

import sys
import warnings
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from scipy import stats

import adaptwalk as aw
from adaptwalk.inference import simulate_lines

KAPPAS = -1.5, -1, -0.5, 0, 0.5
NOISE = 0.05  # in units of the scale
Interval = tuple[float, float]
Experiment = Callable[[float, int], Interval]  # from κ and a seed


def screen(n: int, kappa: float, seed: int, error: float = 0) -> np.ndarray:
    rng = np.random.default_rng(seed)
    return stats.genpareto.rvs(kappa, size=n, random_state=rng) + rng.normal(0, error, n)


def effects(n: int, error: float, kappa: float, seed: int) -> Interval:
    return aw.fit_effects(screen(n, kappa, seed, error), error=error).interval()


def lines(n: int, error: float, kappa: float, seed: int) -> Interval:
    walks = simulate_lines(kappa, 50, n, seed=seed, error=error)
    return aw.fit_lines(walks, finished=True, error=error).interval()


def first_steps(kappa: float, seed: int) -> Interval:
    return aw.fit_lines([line[:2] for line in simulate_lines(kappa, 20, 20, seed=seed)]).interval()


def measured_apart(n: int, kappa: float, seed: int) -> Interval:
    """Each line is measured on its own, so that shared mutations look different."""
    rng, walks = np.random.default_rng([seed, 1]), simulate_lines(kappa, 50, n, seed=seed)
    noisy = [np.r_[0, rng.normal(line[1:], NOISE)] for line in walks]
    return aw.fit_lines(noisy, finished=True, error=NOISE).interval()


def rounded(n: int, kappa: float, seed: int) -> Interval:
    """Fitness is rounded to a tenth of the scale, so that different mutations can look alike."""
    walks = [np.round(line, 1) for line in simulate_lines(kappa, 50, n, seed=seed)]
    return aw.fit_lines(walks, finished=True).interval()


def bootstrap(n: int, kappa: float, seed: int) -> Interval:
    """SciPy's estimate, with Student's interval from its spread over 20 resamples."""
    values, rng = screen(n, kappa, seed), np.random.default_rng([seed, 1])
    estimate, _, scale = stats.genpareto.fit(values, floc=0)
    again = [
        stats.genpareto.fit(v, estimate, floc=0, scale=scale)[0]
        for v in rng.choice(values, (20, n))
    ]
    return stats.t.interval(0.95, 19, estimate, np.std(again, ddof=1))


def attempt(experiment: Experiment, kappa: float, seed: int) -> Interval:
    """A refusal counts as a miss."""
    warnings.simplefilter("ignore")
    try:
        return experiment(kappa, seed)
    except ValueError:
        return np.nan, np.nan


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*cells: object) -> None:
    print()
    row(*cells)
    print("|" + "---|" * len(cells))


def coverage_table(rows: Iterable[tuple[str, Experiment, int, float]]) -> None:
    header(
        "Data",
        "Runs",
        *(f"κ = {kappa:g}".replace("-", "−") for kappa in KAPPAS),
        "Width at κ = 0",
        "Target",
    )
    with ProcessPoolExecutor() as pool:
        for name, experiment, runs, target in rows:
            covered, width = [], np.nan
            for i, kappa in enumerate(KAPPAS):
                seeds = range(1000 * i, 1000 * i + runs)
                low, high = np.transpose(
                    [*pool.map(partial(attempt, experiment, kappa), seeds, chunksize=10)]
                )
                covered.append(np.mean((low <= kappa) & (kappa <= high)))
                width = np.nanmedian(high - low) if kappa == 0 else width
            verdict = (
                f"≥ {target:.0%}, {'met' if min(covered) >= target else 'MISSED'}" if target else ""
            )
            row(name, runs, *(f"{share:.1%}" for share in covered), f"{width:.2f}", verdict)


def tails() -> None:
    coverage_table(
        [
            *((f"{n} effects", partial(effects, n, 0), 400, 0.91) for n in (10, 20, 50)),
            *((f"{n} noisy effects", partial(effects, n, NOISE), 400, 0.88) for n in (10, 20, 50)),
            *((f"{n} lines", partial(lines, n, 0), 200, 0.9) for n in (5, 10, 30)),
            *((f"{n} noisy lines", partial(lines, n, NOISE), 200, 0.88) for n in (5, 10, 30)),
            ("30 rounded lines", partial(rounded, 30), 200, 0),
            ("20 first steps", first_steps, 200, 0),
            *(
                (f"{n} noisy lines, measured apart", partial(measured_apart, n), 200, 0)
                for n in (10, 30)
            ),
        ]
    )


def scipy() -> None:
    coverage_table((f"{n} effects, by SciPy", partial(bootstrap, n), 100, 0) for n in (10, 20, 50))


def measure(truth: aw.Landscape, error: float, replicates: int, seed: int) -> aw.Landscape:
    """With replicates, the errors are not known but estimated from their scatter."""
    if not replicates:
        return aw.Landscape(truth, dict.fromkeys(truth, error)).noisy(seed=seed)
    rng, true = np.random.default_rng(seed), np.array(list(truth.values()))
    values = rng.normal(true, error * replicates**0.5, (replicates, len(truth)))
    means, errors = (dict(zip(truth, v, strict=True)) for v in (values.mean(0), stats.sem(values)))
    return aw.Landscape(means, errors)


def resampled(truth: aw.Landscape, noise: float, replicates: int, seed: int) -> list[bool | float]:
    """Whether the intervals from one noisy measurement hold the truth, and the path's fate."""
    measured = measure(truth, noise * float(np.std([*truth.values()])), replicates, 10**6 + seed)
    start = min(truth, key=truth.__getitem__)
    true, found = truth.solve(start), measured.resample(start, seed=seed)
    (end, chance), *_ = true.endpoints.items()
    pairs = (
        (true.mean_length, found.mean_length_interval),
        (chance, found.endpoint_intervals.get(end, (0, 0))),
    )
    same_path = true.likeliest_paths(1)[0][0] == measured.solve(start).likeliest_paths(1)[0][0]
    return [
        *(low - 1e-9 <= value <= high + 1e-9 for value, (low, high) in pairs),
        found.path_stability,
        same_path,
    ]


def landscapes() -> None:
    header(
        "Landscape",
        "Noise",
        "Mean length",
        "Likeliest endpoint",
        "`path_stability`",
        "Path is the true one",
    )
    kinds: dict[str, Callable[..., aw.Landscape]] = {
        "house of cards, 5 sites": partial(aw.landscapes.house_of_cards, 5),
        "rough Mount Fuji, 5 sites": partial(aw.landscapes.rough_mount_fuji, 5, 1),
        "additive, 5 sites": partial(aw.landscapes.nk, 5, 0),
        "additive, 8 sites": partial(aw.landscapes.nk, 8, 0),
    }
    cases = [(name, noise, 0) for name in kinds for noise in (0.02, 0.1, 0.5)]
    cases += [("rough Mount Fuji, 5 sites", 0.1, replicates) for replicates in (2, 3)]
    for name, noise, n in cases:
        runs = [resampled(kinds[name](seed=seed), noise, n, seed) for seed in range(300)]
        size = f"{noise}, from {n} replicates" if n else noise
        row(name, size, *(f"{share:.0%}" for share in np.mean(runs, axis=0)))


def means() -> None:
    header("p(f)", "`mean_length`", "`mean_fitness[2]`", "`mean_gain[2]`", "`mean_selection[4]`")
    for p in aw.Uniform(), aw.Exponential(), aw.Algebraic(6), aw.Algebraic(3.5), aw.Algebraic(3.1):
        exact = aw.solve(aw.Model(p, 100))
        runs = [aw.simulate(exact.model, walks=10**4, seed=seed) for seed in range(1000)]
        covered = [
            np.mean(
                [abs(r.mean_length - exact.mean_length) < 2 * r.mean_length_error for r in runs]
            )
        ]
        for name, J in ("mean_fitness", 2), ("mean_gain", 2), ("mean_selection", 4):
            z = [
                (getattr(r, name)[J] - getattr(exact, name)[J]) / getattr(r, f"{name}_error")[J]
                for r in runs
            ]
            covered.append(np.mean(np.abs(z) < 2))
        row(f"`{p}`", *(f"{share:.0%}" for share in covered))


if __name__ == "__main__":
    studies = {study.__name__: study for study in (tails, scipy, landscapes, means)}
    for name in sys.argv[1:] or studies:
        studies[name]()
