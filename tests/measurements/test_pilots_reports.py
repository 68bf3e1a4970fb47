"""What the pilots leave in doubt is reported, and stays with the result."""

import re
import warnings
from functools import partial

import numpy as np
import pytest

import brmlib as brm
from brmlib.measurements import warmup
from brmlib.sampling import pilots
from tests.exact import agrees, zero_range_velocity
from tests.marks import AT_THE_PAPERS_SCALE
from tests.rules import by_its_step

pytestmark = pytest.mark.filterwarnings("error")
IN_NUMPY = pytest.mark.ci_only("a long run of a rule in NumPy")
two_states = partial(brm.time_headways, brm.BusRoute(0.001), 0.3, 1_500, samples=4, seed=1)


def warned(call, *arguments, **keywords):
    """The result of a call that warns exactly once, and the warning's text."""
    with pytest.warns(brm.SteadyStateWarning) as caught:
        result = call(*arguments, **keywords)
    (warning,) = caught
    assert warning.filename == __file__
    return result, str(warning.message)


@pytest.fixture
def windows_end_at(monkeypatch):
    return lambda *times: monkeypatch.setattr(pilots, "schedule", lambda *_: list(times))


@pytest.fixture
def as_for_an_own_step(windows_end_at, monkeypatch):
    """A compiled model gets the budget that a rule in NumPy has on 2,000 stops."""
    windows_end_at(*pilots.schedule(by_its_step(brm.BusRoute()), 0.5, 2_000))
    monkeypatch.setattr(warmup, "has_own_step", lambda model: True)


@pytest.mark.parametrize(
    ("means", "noise", "is_one"),
    [
        ([0.5, 0.502, 0.504], 0, True),
        ([0.5, 0.502, 0.507], 0, False),
        ([0.5, 0.52, 0.54], 0.03, True),
        ([0.5, 0.52, 0.54], 0.01, False),
        ([0, 0, 0], 0, True),
    ],
)
def test_rings_are_in_one_state_if_close_or_within_their_noise(means, noise, is_one):
    velocities = np.add.outer(means, noise * np.array([1, -1] * 16))
    assert pilots.are_in_one_state(pilots.Window(1, velocities[None])) == is_one


def test_two_lasting_states_give_the_jam_and_the_call_for_the_other(tmp_path):
    jam, message = warned(two_states)
    assert message.startswith("BusRoute, λ = 0.001: at density 0.3, ")
    assert "This measures the jam" in message and "mixture" not in message
    advice = message.partition("repeat the call with ")[2]
    assert jam.velocity < 0.65 and eval(f"two_states({advice})").velocity > 0.8
    brm.save(jam, tmp_path / "run.csv")
    loaded = brm.load(tmp_path / "run.csv")
    assert message.endswith(loaded.unsteady) and "different states" in loaded._repr_html_()


@pytest.mark.parametrize(
    ("start", "measured", "other"),
    [
        ("jam", "the jam", "random"),
        ("random", "the random start", "jam"),
        ("even", "the even start", "jam"),
    ],
)
def test_a_given_start_is_kept_and_named(start, measured, other):
    result, message = warned(two_states, start=start)
    assert result.settings["start"] == start and (result.velocity < 0.65) == (start == "jam")
    assert f"This measures {measured}." in message and f'start="{other}"' in result.unsteady


def test_two_states_with_one_velocity_are_reported():
    assert "different states" in warned(brm.time_headways, brm.NaSch(1), 0.3, 300, samples=2)[1]


@pytest.mark.usefixtures("as_for_an_own_step")
def test_a_short_budget_finds_the_jam_beside_the_even_flow():
    h, message = warned(brm.time_headways, brm.BusRoute(), 0.5, 2_000, samples=16, seed=1)
    assert "different states" in message and agrees(h.mean_wait, h.mean_wait.stderr, 60)
    assert not agrees(h.mean_wait, h.mean_wait.stderr, 1.88)


@pytest.mark.usefixtures("as_for_an_own_step")
def test_a_short_budget_reports_pilots_that_have_not_met():
    h, message = warned(brm.time_headways, brm.BusRoute(0.05), 0.1, 2_000, samples=8, seed=1)
    assert re.search("still differed after 32,000 steps.*the jam.*shorter ring", message)
    assert message.endswith(h.unsteady)


@pytest.mark.slow
@IN_NUMPY
@pytest.mark.parametrize(
    ("rate", "density", "report"), [(0.01, 0.5, "different states"), (0.05, 0.1, "still differed")]
)
def test_a_rule_of_ones_own_gets_both_reports(rate, density, report):
    model = by_its_step(brm.BusRoute(rate))
    h, _ = warned(brm.time_headways, model, density, 2_000, steps=10_000, samples=1, seed=1)
    assert h.settings["start"] == "jam" and report in h.unsteady


@pytest.mark.slow
@AT_THE_PAPERS_SCALE
def test_a_jam_with_a_short_gap_is_not_taken_for_the_even_flow():
    h, message = warned(brm.time_headways, brm.BusRoute(), 0.57, samples=16, seed=1)
    assert "different states" in message and agrees(h.mean_wait, h.mean_wait.stderr, 31)
    assert not agrees(h.mean_wait, h.mean_wait.stderr, 1.93)


@pytest.mark.parametrize(("density", "start"), [(0.446, "jam"), (0.448, "random")])
def test_rings_that_switch_states_are_reported_as_a_mixture(density, start):
    """The jam is measured only if its own pilots agree."""
    h, _ = warned(brm.time_headways, brm.ModelZ(), density, 500, samples=2, seed=1)
    assert h.settings["start"] == start and "a mixture" in h.unsteady


@pytest.mark.slow
@AT_THE_PAPERS_SCALE
def test_across_the_edge_of_the_jam_a_velocity_is_right_or_reported():
    model = brm.ModelZ()
    quiet = 0
    for buses in range(210, 231):
        with warnings.catch_warnings(record=True, action="always") as caught:
            h = brm.time_headways(model, buses / 500, 500, seed=1)
        exact = zero_range_velocity(model.hop_probability, 500, buses)
        assert bool(caught) == bool(h.unsteady)
        if not h.unsteady:
            assert h.velocity == pytest.approx(exact, rel=0.05), buses
            quiet += 1
    assert quiet >= 3  # a report on every ring would say nothing


@pytest.mark.parametrize(
    ("q", "density", "length", "times"),
    [
        (0.9, 0.3, 20_000, (1_000, 2_000, 4_000)),  # the jam's velocity still doubles
        (0.1, 0.1, 2_000, (8_000, 16_000, 32_000)),  # it is 10% short of its end
    ],
)
def test_a_jam_that_is_still_spreading_is_no_second_state(
    q, density, length, times, windows_end_at
):
    windows_end_at(*times)
    with warnings.catch_warnings(action="ignore"):
        result = brm.fundamental_diagram(brm.NaSch(q), [density], length, steps=2_000, seed=1)
    assert result.settings["start"] == "random" and "states" not in (result.unsteady or "")
    exact = brm.theory.nasch_flux(density, q)
    assert result.table.flux[density] == pytest.approx(exact, rel=0.02)


def test_if_nothing_settles_it_warns_and_the_file_remembers(windows_end_at, tmp_path):
    windows_end_at(1_000, 2_000, 4_000)
    size = dict(steps=500, samples=2, seed=1)
    result, message = warned(brm.distance_headways, brm.BusRoute(), 0.1, 20_000, **size)
    assert re.search('still changing after 4,000 steps.*start="random" with a longer', message)
    brm.save(result, tmp_path / "run.csv")
    assert "still changing" in brm.load(tmp_path / "run.csv").unsteady


@pytest.mark.parametrize("start", [None, "random"])
def test_a_ring_too_long_for_a_jam_to_be_tried_says_so(start, windows_end_at):
    windows_end_at(1_000, 2_000, 4_000)
    size = dict(steps=500, seed=1, start=start)
    result, _ = warned(brm.fundamental_diagram, brm.NaSch(), [0.3], 20_000, **size)
    assert "too long to find out" in result.unsteady


def test_each_density_has_one_report_and_two_states_come_first(windows_end_at):
    windows_end_at(2_000, 4_000, 8_000)
    densities = [0.02, 0.3, 0.5]
    result, _ = warned(brm.fundamental_diagram, brm.BusRoute(), densities, 2_000, seed=1)
    reports = result.unsteady.split(". Also, ")
    assert reports[0].startswith("at density 0.5, ") and "different states" in reports[0]
    assert len({report.split(",")[0] for report in reports}) == len(reports) > 1


def test_the_runs_own_sign_follows_the_reports(windows_end_at):
    windows_end_at(100, 200, 400)
    result, message = warned(brm.time_headways, brm.BusRoute(), 0.1, 5_000, samples=8, seed=1)
    assert re.search("pilot rings.*Also, the velocity changed by", result.unsteady)
    start, found = result.settings["start"], result.settings["warmup"]
    assert f'start="{start}" and a warmup above {found:_}' in message
    assert "leave warmup out" not in message
