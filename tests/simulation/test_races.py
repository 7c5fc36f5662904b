"""Each race's winner and its time, against a race that draws every mutant."""

import numba
import numpy as np
import pytest
from scipy import stats

import adaptwalk as aw
from adaptwalk.simulation.races.common import run
from adaptwalk.simulation.sampler import Sampler
from helpers import ALARM

RACES, X = 50_000, 0.5  # from the hazard X


@numba.njit
def winners(race, rng, plan, f):
    return [run(race, rng, plan, X, f, plan.n, np.exp(-X)) for _ in range(RACES)]


@pytest.mark.parametrize("L", [2, 30])
@pytest.mark.parametrize("kind", ["pareto", "staircase", "banded"])
def test_the_winner_and_its_time(kind, L):
    if kind == "pareto":
        p, law = aw.Algebraic(4), stats.lomax(3)
    else:
        p, law = aw.StretchedExponential(0.7), stats.weibull_min(0.7)
    sampler, rng, f = Sampler(aw.Model(p, L), "fast"), np.random.default_rng(1), law.isf(np.exp(-X))
    race = sampler.new_race().otherwise if kind == "banded" else sampler.new_race()
    y, gain, time = np.transpose(winners(race, rng, sampler.plan, f))

    gains = np.maximum(law.rvs((RACES, L), random_state=rng) - f, 0)
    with np.errstate(divide="ignore"):
        times = rng.exponential(size=gains.shape) / gains
    first = np.arange(RACES), times.argmin(axis=1)
    assert stats.ks_2samp(gain * (y >= 0), gains[first]).pvalue > ALARM
    assert stats.ks_2samp(np.where(y >= 0, time, np.inf), times[first]).pvalue > ALARM
