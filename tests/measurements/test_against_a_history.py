"""Each number that a measurement reports, worked out again from its rings' whole histories."""

import numpy as np
import pytest

import brmlib as brm
from tests.exact import with_error

MODEL, DENSITY, LENGTH, SAMPLES, WARMUP, STEPS = brm.BusRoute(0.1), 0.25, 32, 3, 100, 600
SIZES = dict(length=LENGTH, warmup=WARMUP, steps=STEPS, samples=SAMPLES, seed=2)
pytestmark = pytest.mark.filterwarnings("ignore::brmlib.SteadyStateWarning")


@pytest.fixture(scope="module")
def paths():
    """The buses' positions by sample, time and bus."""
    seeds = [np.random.SeedSequence(2, spawn_key=(k,)) for k in range(SAMPLES)]
    histories = [brm.trajectories(MODEL, DENSITY, LENGTH, 0, WARMUP + STEPS, s) for s in seeds]
    return np.array(histories)


def mean_with_error(values):
    return pytest.approx([np.mean(values), np.std(values, ddof=1) / np.sqrt(len(values))])


def ratio_with_error(tops, bottoms):
    ratio = np.sum(tops) / np.sum(bottoms)
    error = np.std(np.array(tops) - ratio * np.array(bottoms), ddof=1) / np.sqrt(len(tops))
    return pytest.approx([ratio, error / np.mean(bottoms)])


def velocities(paths, since, until):
    return (paths[:, until] - paths[:, since]).mean(axis=1) / (until - since)


def gaps(paths):
    return (np.roll(paths, -1, axis=-1) - paths - 1) % LENGTH


def headways(path, since, until):
    """Those that end after `since`, at every stop: a ring of 32 has a detector at each."""
    steps, buses = np.nonzero(np.diff(path[: until + 1], axis=0))
    stops = path[steps, buses] % LENGTH
    departures = [steps[stops == stop] + 1 for stop in range(LENGTH)]
    return np.concatenate([np.diff(times)[times[1:] > since] for times in departures])


def test_time_headways(paths):
    h = brm.time_headways(MODEL, DENSITY, **SIZES)
    taus = [headways(path, WARMUP, WARMUP + STEPS) for path in paths]
    counts = [tau.size for tau in taus]
    assert [h.velocity, h.velocity_stderr] == mean_with_error(velocities(paths, WARMUP, 700))
    assert h.flux == pytest.approx(DENSITY * h.velocity)
    assert list(h.table.loc[3]) == ratio_with_error([(tau == 3).sum() for tau in taus], counts)
    assert list(with_error(h.tail(5))) == ratio_with_error(
        [(tau > 5).sum() for tau in taus], counts
    )
    squares, spans = [(tau**2).sum() for tau in taus], [2 * tau.sum() for tau in taus]
    assert list(with_error(h.mean_wait)) == ratio_with_error(squares, spans)


def test_distance_headways(paths):
    d = brm.distance_headways(MODEL, DENSITY, every=50, **SIZES)
    seen = gaps(paths[:, WARMUP + 50 :: 50])
    assert list(d.table.loc[1]) == mean_with_error((seen == 1).mean(axis=(1, 2)))


def test_relaxation(paths):
    r = brm.relaxation(MODEL, DENSITY, LENGTH, [WARMUP, 400], SAMPLES, seed=2)
    last = r.table.loc[400]
    assert [last.velocity, last.velocity_stderr] == mean_with_error(velocities(paths, WARMUP, 400))
    longest = gaps(paths[:, 400]).max(axis=1)
    assert [last.longest_gap, last.longest_gap_stderr] == mean_with_error(longest)
    taus = [headways(path, WARMUP, 400) for path in paths]
    short = ratio_with_error([(tau <= 4).sum() for tau in taus], [tau.size for tau in taus])
    assert list(r.short_headways.loc[400]) == short


def test_fundamental_diagram():
    f = brm.fundamental_diagram(MODEL, [0.26], **SIZES | dict(length=LENGTH * 25))
    (row,) = f.table.itertuples()
    hops = f.counts.loc["hops"].iloc[0].to_numpy()
    assert [row.velocity, row.velocity_stderr] == mean_with_error(hops / (208 * STEPS))
    assert [row.flux, row.flux_stderr] == mean_with_error(hops / (800 * STEPS))
