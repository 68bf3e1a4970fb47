import warnings

import pytest

import brmlib as brm
from brmlib.measurements.steady import first_drift


@pytest.mark.parametrize(
    ("measure", "sign"),
    [
        (
            lambda: brm.time_headways(brm.BusRoute(), 0.1, 10_000, 0, 30_000, 2, 1, start="jam"),
            "flux",
        ),
        (lambda: brm.time_headways(brm.BusRoute(), 0.1, 2_000, 0, 2_000, 8, 1), "halves"),
        (lambda: brm.distance_headways(brm.BusRoute(), 0.1, 2_000, 0, 2_000, 8, 1), "halves"),
        (lambda: brm.fundamental_diagram(brm.BusRoute(), [0.1, 0.9], 2_000, 0, 2_000, 8, 1), "0.1"),
        (lambda: brm.time_headways(brm.BusRoute(), 0.46, 2_000, 30_000, 20_000, 8, 1), "samples"),
    ],
)
def test_an_unsteady_run_warns_and_says_what_to_change(measure, sign, tmp_path):
    with pytest.warns(brm.SteadyStateWarning, match=f"{sign}.*Raise warmup") as caught:
        result = measure()
    assert caught[0].filename == __file__
    message = str(caught[0].message)
    assert message.startswith("BusRoute, λ = 0.01: ") and "leave warmup out" in message
    assert message.count("at density 0.") == 1
    brm.save(result, tmp_path / "run.csv")
    assert brm.load(tmp_path / "run.csv").unsteady == result.unsteady


@pytest.mark.parametrize("samples", [1, 2, 8])
@pytest.mark.parametrize("model", [brm.NaSch(0.5), brm.BusRoute(), brm.TASEP()], ids=repr)
def test_a_steady_run_does_not_warn(model, samples):
    with warnings.catch_warnings(action="error"):
        for seed in range(10):
            assert not brm.time_headways(model, 0.1, 100, 5_000, 10_000, samples, seed).unsteady


def test_a_small_drift_that_dwarfs_the_error_is_not_silent():
    with pytest.warns(brm.SteadyStateWarning, match=r"changed by 1% between"):
        flow = brm.fundamental_diagram(brm.NaSch(0.9), [0.1], warmup=10_000, start="jam", seed=1)
    assert flow.table.velocity[0.1] < 0.85


@pytest.fixture(scope="module")
def steady_samples():
    plan = brm.fundamental_diagram(brm.NaSch(0.5), [0.3], 30, 300, 500, 1, seed=1).plan
    return plan.recipe, [plan.run_sample(index, None) for index in range(8_000)]


@pytest.mark.parametrize("samples", [2, 4, 8])
@pytest.mark.slow
def test_false_alarms_are_under_one_percent(steady_samples, samples):
    """With 1% of false alarms, 1,000 runs would have 10 ± 3; the rule aims at 4."""
    recipe, outcomes = steady_samples
    runs = [outcomes[first : first + samples] for first in range(0, 1_000 * samples, samples)]
    alarms = [run for run in runs if first_drift(recipe, run)]
    assert len(alarms) < 10
