import numpy as np
import pandas as pd
import pytest

import brmlib as brm
from brmlib.statistics import mean_and_error
from tests.exact import with_error


def shares(*headways):
    return pd.Series(headways).value_counts(normalize=True)


def test_distance_counts_the_tail():
    h = brm.time_headways(brm.NaSch(1), 0.25, 100, 100, start="even", samples=2)
    assert brm.distance(h, [0, 0, 0, 1]).value == brm.distance(h, h).value == 0
    with pytest.warns(UserWarning, match="could be up to 0.75 larger"):
        assert brm.distance(h, [0, 0.25]).value == 0.25
    with pytest.raises(ValueError, match="sum above 0"):
        brm.distance(h, [])
    assert brm.distance([0, 0.25, 0, 0.5], h).value == 0.5
    assert (h.tail(3).value, h.tail(4).value) == (1, 0)


@pytest.fixture(scope="module")
def nasch():
    return brm.time_headways(brm.NaSch(0.9), 0.5, 2_000, 10_000, samples=8, seed=1)


def test_distance_honours_an_index(nasch):
    table, exact = nasch.table, lambda tau: brm.theory.nasch_headways(tau, 0.5, 0.9)
    for itself in (table, table.probability, table.probability.loc[2:], table.probability[::-1]):
        assert brm.distance(nasch, itself).value < 1e-12
    with pytest.warns(UserWarning, match="could be up to"):
        assert brm.distance(table.probability.loc[3:5], table.probability.loc[2:]).value < 1e-12
    right = brm.distance(nasch, exact(range(1, 200))).value
    for tau in (range(200), range(2, 200)):
        assert brm.distance(
            nasch, pd.Series(exact(tau), tau).rename_axis("tau")
        ).value == pytest.approx(right)
    assert right < 0.002


@pytest.mark.parametrize("values", [[0, 0, 0.5, 0.5], [0, 1e-9, 0.5, 0.5]])
def test_pandas_default_index_is_refused_with_the_cure(values):
    cured = pd.Series(values).rename_axis("tau")
    for unnamed in (pd.Series(values), pd.DataFrame({"probability": values})):
        with pytest.raises(ValueError, match=r"default index.*rename_axis\("):
            brm.distance(unnamed, cured)
    assert brm.distance(cured, [0, 0.5, 0.5]).value < 1e-8


@pytest.mark.parametrize("first", [0, 2])
def test_distance_catches_a_shifted_array(nasch, first):
    shifted, proper = (brm.theory.nasch_headways(range(k, k + 200), 0.5, 0.9) for k in (first, 1))
    for sides in ((nasch, shifted), (shifted, nasch), (proper, shifted)):
        with pytest.warns(UserWarning, match=f"its shortest headway is {3 - first}, against 2"):
            brm.distance(*sides)


def test_distance_between_measurements_keeps_long_headways_apart():
    slow, slower = (
        brm.time_headways(brm.NaSch(1), c, 1_200, 10_000, samples=2, start="even")
        for c in (1 / 300, 1 / 400)
    )
    assert brm.distance(slow, slower).value == 1


@pytest.mark.parametrize(
    ("model", "density", "steps", "samples"),
    [
        (brm.NaSch(0.5), 0.3, 2_000, 4),
        (brm.BusRoute(), 0.1, 2_000, 4),  # bunched, with a long and sparse tail
        (brm.ModelZ(0.5), 0.05, 100, 2),  # most bins are empty
        (brm.TASEP(), 0.5, 300, 16),
    ],
)
@pytest.mark.slow
def test_the_noise_floor_is_the_mean_distance_between_runs(model, density, steps, samples):
    runs = [brm.time_headways(model, density, 200, steps, steps, samples, s) for s in range(120)]
    pairs = list(zip(runs[::2], runs[1::2], strict=True))
    mean, error = mean_and_error([brm.distance(*pair).value for pair in pairs])
    floor = np.mean([brm.noise_floor(*pair) for pair in pairs])
    assert abs(floor - mean) + 2 * error < 0.2 * mean


@pytest.mark.parametrize("samples", [2, 4])  # two samples underestimate their error by a fifth
def test_the_noise_floor_against_a_formula(samples):
    model = brm.NaSch(0.5)
    exact = brm.theory.nasch_headways(range(1, 201), 0.1, 0.5)
    runs = [brm.time_headways(model, 0.1, 2_000, 5_000, 1_000, samples, s) for s in range(40)]
    mean, error = mean_and_error([brm.distance(run, exact).value for run in runs])
    floor = np.mean([brm.noise_floor(run, exact) for run in runs])
    assert abs(floor - mean) + 2 * error < 0.1 * mean


def test_where_headways_hardly_ever_repeat_the_whole_distance_is_noise():
    """One slow bus takes about 20,000 steps for a lap, and seldom the same number twice."""
    size = dict(density=0.005, length=200, warmup=0, steps=40_000, samples=4)
    one, other = (brm.time_headways(brm.NaSch(0.01), **size, seed=seed) for seed in (1, 2))
    assert brm.noise_floor(one, other) == pytest.approx(brm.distance(one, other).value, rel=0.05)


def test_the_noise_floor_takes_what_distance_takes_and_ignores_a_true_difference(nasch):
    other = brm.time_headways(brm.NaSch(0.8), 0.5, 2_000, 10_000, samples=8, seed=2)
    floor = brm.noise_floor(nasch, other)
    assert type(floor) is float and floor == brm.noise_floor(other, nasch)
    assert 0 < floor < brm.distance(nasch, other).value / 50
    assert brm.noise_floor(nasch.table, other.table) == pytest.approx(floor, rel=0.1)
    assert brm.noise_floor([0.5, 0.5], [0.5, 0.25]) == 0
    assert np.isnan(brm.noise_floor(nasch, brm.time_headways(brm.NaSch(), warmup=0, samples=1)))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("digits", [2, 3, 4])
@pytest.mark.parametrize("kinds", [3, 6, 7])  # their shares round down, up, and either way
def test_rounding_moves_a_distance_by_no_more_than_itself(digits, kinds):
    one, other = (shares(*range(first, first + kinds)).round(digits) for first in (2, 20))
    assert brm.distance(one, other).value == pytest.approx(1, abs=kinds * 10**-digits)
    assert brm.distance(one, one).value == 0


def test_a_missing_share_hides_no_more_than_itself():
    one = pd.Series({2: 0.5, 3: 0.3})
    other = pd.Series({2: 0.2, 7: 0.05, 8: 0.45})  # its missing 0.3 can all be at τ = 3
    with pytest.warns(UserWarning, match="up to 0.50 larger"):
        assert brm.distance(one, other).value == pytest.approx(1 - 0.2 - 0.2 - 0.3)
    with pytest.warns(UserWarning, match="up to 0.10 larger"):
        assert brm.distance([0.6, 0.3], [0.2, 0.6]).value == pytest.approx(0.4)


def test_equation_3_as_printed_is_still_refused(nasch):
    with pytest.raises(ValueError, match="normalize=True"):
        brm.distance(nasch, brm.theory.two_cluster_headways(range(1, 201), 0.5, 0.01))


@pytest.mark.slow
def test_the_error_of_a_distance_is_its_scatter_between_runs():
    def run(q, seed):
        return brm.time_headways(brm.NaSch(q), 0.5, 200, 500, 1_000, samples=6, seed=seed)

    formula = brm.theory.nasch_headways(range(1, 201), 0.5, 0.7)
    pairs = [(run(0.5, seed), run(0.6, 100 + seed)) for seed in range(80)]
    for sides in (
        pairs,
        [(one, formula) for one, _ in pairs],
        [(formula, one) for one, _ in pairs],
    ):
        values, errors = np.transpose([with_error(brm.distance(*pair)) for pair in sides])
        # The scatter of 80 values is itself uncertain by 1/√158, which is 8%.
        assert np.sqrt(np.mean(errors**2)) == pytest.approx(values.std(ddof=1), rel=0.24)


@pytest.mark.filterwarnings("error")
def test_random_sequential_headways_without_their_index_are_doubted():
    run = brm.time_headways(brm.TASEP(), 0.5, 200, 500, 5_000, samples=4, seed=1)
    values = run.table.probability.to_numpy()
    assert run.table.index[0] == 0
    for unnamed in (values, values.tolist()):
        for other in (run, run.table):
            with pytest.warns(UserWarning, match="second is read from τ = 1.*against 0"):
                brm.distance(other, unnamed)
    assert brm.distance(run, pd.Series(values).rename_axis("tau")).value < 1e-12
    assert brm.distance(values, values).value < 1e-12


def test_numbers_that_a_user_gives_are_exact():
    one, other = [0.4, 0.3, 0.2, 0.1], [0.3, 0.3, 0.2, 0.2]
    assert brm.noise_floor(one, other) == 0
    assert brm.distance(one, other).value == pytest.approx(0.1)
    rounded = brm.stored("headways-Z-c0.1-rate0.5").table.probability.round(3)
    assert brm.noise_floor(rounded, rounded) == 0
