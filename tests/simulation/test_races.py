"""Each race's winner and its time, against a race that draws every mutant."""

import numba
import numpy as np
import pytest
from scipy import stats

import adaptwalk as aw
from adaptwalk.simulation.cohort import COHORT, new_cohort
from adaptwalk.simulation.races.common import run, run_all
from adaptwalk.simulation.sampler import Sampler
from helpers import ALARM

RACES, X = 50_000, 0.5  # from the hazard X


@numba.njit
def winners(race, rng, plan, f):
    return [run(race, rng, plan, X, f, plan.n, np.exp(-X)) for _ in range(RACES)]


@pytest.mark.parametrize("L", [2, 30])
@pytest.mark.parametrize("kind", ["exponential", "pareto", "staircase", "banded"])
def test_the_winner_and_its_time(kind, L):
    if kind == "exponential":
        p, law = aw.Exponential(), stats.expon()
    elif kind == "pareto":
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


@numba.njit
def race_together(race, rng, plan, cohort):
    run_all(race, rng, plan, cohort, COHORT, plan.n)


def test_walks_that_race_together_keep_to_their_own_mutants():
    """They stand at three hazards, one of them in a cell that is left to the banded race."""
    L, law, rng = 6, stats.weibull_min(0.7), np.random.default_rng(1)
    sampler, cohort = Sampler(aw.Model(aw.StretchedExponential(0.7), L), "fast"), new_cohort()
    race, hazards = sampler.new_race(), np.array([0.2, 1.0, 2.0])
    race.stairs.per_unit[16] = 0
    cohort.x[:] = np.resize(hazards, COHORT)
    cohort.p[:], cohort.f[:] = np.exp(-cohort.x), law.isf(np.exp(-cohort.x))
    found = []
    for _ in range(150):
        race_together(race, rng, sampler.plan, cohort)
        found.append(cohort.gain * (cohort.y >= 0))

    for x in hazards:
        gains = np.maximum(law.rvs((RACES, L), random_state=rng) - law.isf(np.exp(-x)), 0)
        winner = (gains / rng.exponential(size=gains.shape)).argmax(axis=1)
        ours = np.array(found)[:, cohort.x == x].ravel()
        assert stats.ks_2samp(ours, gains[np.arange(RACES), winner]).pvalue > ALARM
