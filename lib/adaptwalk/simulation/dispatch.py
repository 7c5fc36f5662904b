"""`simulate`: check a request, run its chunks and merge them."""

import os
import warnings
from concurrent.futures import Executor
from contextlib import suppress
from functools import reduce
from pathlib import Path

from adaptwalk import arguments
from adaptwalk.distributions import table_error
from adaptwalk.model import Model, need_model
from adaptwalk.results import AccuracyWarning
from adaptwalk.simulation import tally
from adaptwalk.simulation.sample import Simulation
from adaptwalk.simulation.sampler import Sampler
from adaptwalk.support.chunks import Run, cores


def simulate(
    model: Model,
    *,
    walks: int,
    seed: int,
    method: str = "fast",
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> Simulation:
    """Sample walks, each on a landscape of its own.

    seed: fixes the result, whatever `workers` and `executor` are.
    method: "fast", or "literal" for Appendix B to the letter. Both sample the same process.
    workers: the number of threads, by default one per core. With an executor, the number
        of its workers to keep busy, by default 32. Twice as many chunks are in flight.
    executor: any `concurrent.futures.Executor` on which to run the chunks.
    progress: whether to show a bar. By default a terminal or Jupyter shows one after 2 s.

    Returns `length_pmf`, `mean_length`, the means by step and the densities, each with an `_error`.

    >>> sample = simulate(Model(Exponential(), L=1000), walks=10**5, seed=1)
    >>> round(sample.mean_length, 1), round(sample.mean_length_error, 3)
    (4.7, 0.005)
    """
    need_model(model)
    arguments.choice("method", method, ("fast", "literal"))
    run = Run(walks, seed, workers, executor, progress)
    if method == "literal":
        _check_memory(model, min(run.walks, run.workers or cores()))
    if (error := model.blocks * table_error(model.distribution, model.L)) > 1e-3:
        warnings.warn(
            f"the table of {model.distribution!r} may bias the mean length by {error:.1g}",
            AccuracyWarning,
            stacklevel=2,
        )
    sampler = Sampler(model, method)
    return Simulation(
        model, sampler, run, reduce(tally.merge, run.map(sampler.sums, sampler.chunk))
    )


def _machine_memory() -> float:
    """Bytes of memory, or of the container's limit. Infinite if the system does not say."""
    found = [float("inf")]
    with suppress(AttributeError, ValueError, OSError):
        found.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    with suppress(ValueError, OSError):
        found.append(int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return min(found)


def _check_memory(model: Model, workers: int) -> None:
    numbers = model.L * (3 if model.start_rank else 1)
    if model.neighbours == "hypercube":
        numbers += model.blocks * 2 ** min(model.L // model.blocks, 60)
    needed, available = 8 * numbers * workers, _machine_memory()
    if needed > min(available, 2**60):
        raise ValueError(
            f"method='literal' needs at least {needed / 1e9:,.0f} GB of memory for L = {model.L:,} "
            f"on {workers} workers, and this machine has {available / 1e9:,.0f} GB; "
            "use method='fast', which samples the same process"
        )
