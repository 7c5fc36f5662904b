"""Timing, peak memory and the rows of the report."""

import math
import resource
import subprocess
import sys
import time
from collections.abc import Callable, Sequence


def best_times(*jobs: Callable[[], object], rounds: int = 7) -> list[float]:
    """Each job's least time. They take turns, so that a busy machine slows them alike."""
    best = [math.inf] * len(jobs)
    for _ in range(rounds):
        for i, job in enumerate(jobs):
            began = time.perf_counter()
            job()
            best[i] = min(best[i], time.perf_counter() - began)
    return best


def peak_megabytes(command: Sequence[str]) -> float:
    """The peak memory of the largest process that a command starts."""
    probe = subprocess.run([sys.executable, __file__, *command], capture_output=True, check=True)
    return float(probe.stdout.split()[-1])


def python(code: str) -> list[str]:
    return [sys.executable, "-c", f"import adaptwalk as aw\n{code}"]


def report(measure: str, value: float, least: float = 0, most: float = math.inf) -> None:
    """One row of a Markdown table."""
    target = f"≥ {least:,g}" if least else f"≤ {most:,g}" if most < math.inf else ""
    verdict = "" if not target else "met" if least <= value <= most else "MISSED"
    shown = f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
    print(f"| {measure} | {shown} | {target} | {verdict} |", flush=True)


if __name__ == "__main__":  # a small parent, so that the child inherits no large peak
    subprocess.run(sys.argv[1:], check=True)
    unit = 1 if sys.platform == "darwin" else 1024
    print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * unit / 1e6)
