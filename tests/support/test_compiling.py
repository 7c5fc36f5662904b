"""The cache of compiled kernels."""

import os
import shutil
import subprocess
import sys

import numpy as np
import pytest

from helpers import ROOT

pytestmark = pytest.mark.slow


@pytest.fixture
def copy(tmp_path):
    """A copy of the library, and a way to see whether a kernel came from its cache."""
    shutil.copytree(ROOT / "lib", tmp_path / "lib", ignore=shutil.ignore_patterns("__pycache__"))
    code = (
        "import adaptwalk.rules as r, numpy as np\n"
        "print(r.log_weights(r.KIMURA, np.full((1, 1), -9.0), np.zeros(1))[0, 0])\n"
        "print(len(r.fill_log_weight.stats.cache_hits))"
    )

    def run(**variables):
        env = {"PATH": os.environ["PATH"], "PYTHONPATH": str(tmp_path / "lib"), **variables}
        value, hits = subprocess.check_output([sys.executable, "-c", code], env=env).split()
        return float(value), int(hits)

    return tmp_path / "lib/adaptwalk", run


def test_a_second_process_reuses_the_kernels_until_a_callee_changes(copy):
    package, run = copy
    (value, first), (again, second) = run(), run()
    assert (first, second, again) == (0, 1, value)
    laws = package / "distributions/laws.py"
    laws.write_text(laws.read_text().replace("x * x * (1 / 2", "x * x * (1 / 3"))
    changed, hits = run()
    assert hits == 0 and changed != value


def test_the_library_runs_where_no_cache_can_be_written(copy):
    package, run = copy
    for folder in [package, *(path for path in package.rglob("*") if path.is_dir())]:
        (folder / "__pycache__").touch()  # a file in the folder's place stops even root
    value, _ = run(HOME=str(package / "__pycache__"))
    assert value == pytest.approx(np.log(-np.expm1(-2 * np.exp(-9))))


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("kept", [0, 0.5])
def test_a_damaged_cache_is_compiled_again_and_mended(copy, suffix, kept):
    package, run = copy
    value, _ = run()
    (file,) = package.rglob(f"*.{suffix}")
    content = file.read_bytes()
    file.write_bytes(content[: int(kept * len(content))])
    assert [run(), run()] == [(value, 0), (value, 1)]
