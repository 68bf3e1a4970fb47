"""Without a warm-up, a measurement finds the steady state."""

import signal
import threading
from functools import partial

import numpy as np
import pytest

import brmlib as brm
from brmlib.sampling import pilots, progress
from tests.exact import agrees, with_error
from tests.marks import AT_THE_PAPERS_SCALE
from tests.rules import by_its_step

pytestmark = pytest.mark.filterwarnings("error")
MEASUREMENTS = [brm.time_headways, brm.distance_headways, brm.fundamental_diagram]


def chosen(result):
    return result.settings["start"], result.settings["warmup"]


@pytest.mark.parametrize(
    ("model", "density", "length", "samples", "wait", "error", "missed"),
    [
        (brm.BusRoute(), 0.1, 10_000, 8, 6_960, 10, 413),
        pytest.param(brm.BusRoute(), 0.5, 10_000, 8, 290, 2, 2, marks=AT_THE_PAPERS_SCALE),
        (brm.BusRoute(0.5), 0.1, 2_000, 8, 20.3, 0.1, 300),
        (brm.NaSch(0.99), 0.1, 2_000, 8, 8.7, 0.1, 120),
        pytest.param(
            brm.BusRoute(0.05), 0.1, 2_000, 100, 870, 30, 1_300, marks=AT_THE_PAPERS_SCALE
        ),
    ],
    ids=repr,
)
@pytest.mark.slow
def test_the_wait_is_that_of_long_runs(model, density, length, samples, wait, error, missed):
    """`missed` is about what the other start gives, with a short warm-up."""
    value = brm.time_headways(model, density, length, samples=samples, seed=1).mean_wait
    stderr = np.hypot(value.stderr, error)
    assert agrees(value, stderr, wait) and not agrees(value, stderr, missed)


@pytest.mark.slow
@AT_THE_PAPERS_SCALE
def test_a_diagram_takes_the_jam_that_one_density_needs_and_the_longest_warmup():
    diagram = partial(brm.fundamental_diagram, brm.BusRoute(), seed=1)
    both = diagram([0.5, 0.9])
    flux, error = both.table.loc[0.5, ["flux", "flux_stderr"]]
    assert agrees(flux, error, 0.25) and not agrees(flux, error, 0.3208)
    assert chosen(diagram([0.9]))[0] == "random"
    assert chosen(both) == chosen(diagram([0.9], start="jam"))


def test_a_slow_jam_passes_every_detector_before_the_measurement(monkeypatch):
    monkeypatch.setattr(pilots, "schedule", lambda *_: [10_000, 20_000, 40_000])
    h = brm.time_headways(brm.BusRoute(beta=0.1), 0.1, 5_000, samples=2, seed=1)
    lap = 5_000 / 0.1
    assert h.settings["start"] == "jam" and 0.85 * lap < h.settings["warmup"] < lap


@pytest.mark.parametrize("measure", MEASUREMENTS)
def test_the_settings_repeat_the_result_and_depend_on_no_other_argument(measure, tmp_path):
    call = partial(measure, brm.BusRoute(), length=300, steps=2_000)
    found = call(samples=3, seed=5)
    assert found == measure(brm.BusRoute(), **found.settings, samples=3, seed=5)
    assert call(samples=2, seed=6, workers=1).settings == found.settings
    brm.save(found, tmp_path / "run.csv")
    assert brm.load(tmp_path / "run.csv") == found


@pytest.mark.parametrize("measure", MEASUREMENTS)
def test_a_given_warmup_starts_at_random_and_runs_no_pilot(measure, monkeypatch):
    monkeypatch.setattr(pilots, "schedule", None)
    assert chosen(measure(brm.NaSch(), length=50, warmup=500, steps=500, seed=1)) == ("random", 500)


def test_a_given_start_gets_a_warmup_of_its_own():
    call = partial(brm.time_headways, brm.NaSch(0.99), 0.1, 500, samples=8, seed=1)
    free, jam, even = call(), call(start="jam"), call(start="even")
    assert [chosen(one)[0] for one in (free, jam, even)] == ["random", "jam", "even"]
    assert chosen(jam)[1] > 2 * chosen(free)[1]
    tau = np.arange(2_000)
    p = brm.theory.nasch_headways(tau, 0.1, 0.99)
    exact = tau**2 @ p / (2 * tau @ p)
    for result in (free, jam, even):
        value, stderr = with_error(result.mean_wait)
        assert agrees(value, stderr + exact / 50, exact)  # the formula is for an endless ring
        assert not agrees(value, stderr + exact / 50, 1.5 * exact)


def test_rings_that_stand_still_settle():
    assert brm.fundamental_diagram(brm.NaSch(), [1], 50).table.flux[1] == 0
    with pytest.warns(brm.SteadyStateWarning, match="different states"):  # each keeps its start
        frozen = brm.distance_headways(brm.NaSch(0), 0.1, 50, start="jam", samples=2)
    assert frozen.table.index[-1] == 45


@pytest.mark.parametrize(
    ("model", "length", "first", "last"),
    [
        (brm.BusRoute(), 100, 10_000, 320_000),
        (brm.BusRoute(), 2_000, 10_000, 5_120_000),
        (brm.BusRoute(), 10_000, 40_000, 1_280_000),
        (brm.BusRoute(), 100_000, 200_000, 800_000),
        (brm.ModelZ(), 10_000, 40_000, 1_280_000),
        (brm.TASEP(), 10_000, 20_000, 80_000),
        (by_its_step(brm.BusRoute()), 1_000, 4_000, 32_000),
    ],
    ids=repr,
)
def test_the_budget_suits_the_engine_and_stays_as_released(model, length, first, last):
    """Another schedule would change what a seed gives, and the names of checkpoint folders."""
    times = pilots.schedule(model, 0.1, length)
    assert (times[0], times[-1]) == (first, last)


@pytest.mark.slow
@pytest.mark.ci_only("a long run of a rule in NumPy")
def test_a_rule_of_ones_own_finds_its_jam():
    h = brm.time_headways(by_its_step(brm.BusRoute()), 0.1, 300, steps=3_000, samples=2, seed=1)
    assert h.mean_wait == pytest.approx((1 - 0.1 / 0.615) ** 2 * 300, rel=0.05)


def test_the_search_shows_progress_and_ctrl_c_ends_its_threads(monkeypatch, ctrl_c):
    ticks, tick = [], progress.Progress.tick

    def interrupting(bar, steps):
        tick(bar, steps)
        ticks.append(steps)
        if sum(ticks) - steps <= 100_000 < sum(ticks):
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(progress.Progress, "tick", interrupting)
    before = set(threading.enumerate())
    with pytest.raises(KeyboardInterrupt):
        brm.time_headways(brm.BusRoute(), length=50_000, workers=1)
    for thread in set(threading.enumerate()) - before:
        if "ThreadPool" in thread.name:
            thread.join()
    assert 100_000 < sum(ticks) < 1_000_000  # of 6,400,000
