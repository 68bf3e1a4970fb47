import numpy as np
import pandas as pd
import pytest

import brmlib as brm
from brmlib.statistics import mean_and_error
from tests.exact import agrees, with_error


@pytest.mark.parametrize("model", [brm.BusRoute(), brm.ModelY(), brm.TASEP()], ids=repr)
def test_no_long_headway_is_dropped(model):
    # One jam laps in about 2,000 steps, so its long headway often straddles the window's start.
    h = brm.time_headways(model, 0.1, 1_000, 4_000, steps=1_500, samples=48, seed=1, start="jam")
    counts = h.counts.loc["headway"]
    covered = counts.index.get_level_values("x").to_numpy() @ counts.to_numpy() / (32 * 1_500)
    assert agrees(*mean_and_error(covered), 1)
    assert h.table.probability.sum() == pytest.approx(1)


def test_stated_errors_match_the_scatter_between_seeds():
    runs = [brm.time_headways(brm.NaSch(0.5), 0.3, 200, 500, 2_000, 8, seed) for seed in range(60)]
    values, errors = pd.DataFrame([run.table.loc[4] for run in runs]).to_numpy().T
    assert agrees(values.std(ddof=1) / np.sqrt(np.mean(errors**2)), 1 / np.sqrt(2 * 59), 1)


def test_relaxation_follows_the_rings_of_time_headways():
    common = dict(model=brm.ModelY(0.1), density=0.3, length=200, samples=3, seed=2)
    h = brm.time_headways(warmup=100, steps=400, **common)
    r = brm.relaxation(times=[100, 500], **common)
    assert r.velocities.loc[500].tolist() == h.velocities.tolist()
    assert r.short_headways.probability[500] == pytest.approx(h.table.probability.loc[:4].sum())


def test_the_mean_wait_is_that_of_the_exact_headways():
    def exact(q):
        tau = np.arange(1_000)
        p = brm.theory.nasch_headways(tau, 0.3, q)
        return p @ tau**2 / (2 * p @ tau)

    wait = brm.time_headways(
        brm.NaSch(0.5), 0.3, 4_000, 10_000, 10_000, samples=16, seed=1
    ).mean_wait
    assert agrees(wait, wait.stderr, exact(0.5)) and not agrees(wait, wait.stderr, exact(0.51))
    regular = brm.time_headways(brm.NaSch(1), 0.25, 100, 100, samples=2, start="even")
    assert with_error(regular.mean_wait) == (2, 0)


def test_the_mean_waits_error_matches_the_scatter_between_seeds():
    runs = [brm.time_headways(brm.NaSch(0.5), 0.3, 200, 500, 2_000, 8, seed) for seed in range(60)]
    values, errors = np.transpose([with_error(run.mean_wait) for run in runs])
    assert agrees(values.std(ddof=1) / np.sqrt(np.mean(errors**2)), 1 / np.sqrt(2 * 59), 1)
