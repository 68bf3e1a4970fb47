import io
import warnings
from functools import partial

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import brmlib as brm
from brmlib.paper.claims.kinetics import exponent
from tests.exact import agrees

ONE_CLUSTER = pytest.mark.filterwarnings("ignore:a ring of length")


def test_correlation_is_equation_16_summed_directly():
    k = brm.coarsening(brm.BusRoute(), 0.2, 101, times=[0, 300], samples=1, seed=4)
    seed = np.random.SeedSequence(4, spawn_key=(0,))
    bus = brm.space_time(brm.BusRoute(), 0.2, 101, steps=300, seed=seed).loc[300].to_numpy() == 1
    c = bus.mean()
    direct = [(np.mean(bus & np.roll(bus, -r)) - c * c) / (c * (1 - c)) for r in range(51)]
    assert k.correlation[300].to_numpy() == pytest.approx(direct)
    assert k.correlation.loc[0].tolist() == pytest.approx([1, 1])


@ONE_CLUSTER
def test_size_of_a_solid_block_is_interpolated():
    k = brm.coarsening(brm.NaSch(0), 22 / 90, 90, times=[0, 4, 9], samples=2, start="jam")
    zero = 22 * (1 - 22 / 90)  # 22 − r pairs at distance r
    assert k.size.R.tolist() == pytest.approx([zero] * 3)
    assert k.fit().value.tolist() == pytest.approx([zero, 0], abs=1e-9)


def test_the_fit_takes_the_times_from_since_on_and_has_jackknife_errors():
    times = np.array([10, 100, 400, 900, 1_600])
    k = brm.coarsening(brm.BusRoute(), 0.1, 2_000, times, samples=4, seed=1)

    def line(samples):
        sizes = [first_zero(g) for g in k.by_sample[2:, :, samples].mean(axis=2)]
        return np.polyfit(np.sqrt(times[2:]), sizes, 1)[::-1]

    errors = np.sqrt(3) * np.std([line(np.delete(range(4), one)) for one in range(4)], axis=0)
    fit = k.fit(since=400)
    assert fit.value.tolist() == pytest.approx(line(range(4)))
    assert fit.stderr.tolist() == pytest.approx(errors)
    assert k.correlation_stderr.loc[5, 900] == pytest.approx(k.by_sample[3, 5].std(ddof=1) / 2)


def first_zero(g, start=1):
    after = start + (g[start:] <= 0).argmax()
    return np.interp(0, g[[after, after - 1]], [after, after - 1])


@pytest.mark.parametrize(
    ("beta", "density", "length", "samples", "t", "size"),
    [
        (0.8, 0.1, 20_000, 12, 5_000, 55.9),
        (0.8, 0.1, 20_000, 12, 20_000, 111.2),
        (0.7, 0.3, 20_000, 6, 5_000, 242.8),
        (0.5, 0.45, 10_000, 4, 100_000, 1_053),
        (0.5, 0.5, 10_000, 4, 100_000, 1_029),  # G(3) is negative too
    ],
)
@ONE_CLUSTER
def test_size_is_the_zero_beyond_the_zigzag(beta, density, length, samples, t, size):
    k = brm.coarsening(brm.BusRoute(beta=beta), density, length, [t], samples, seed=1)
    g = k.correlation[t].to_numpy()
    assert g[1] < 0 and k.size.R[t] == pytest.approx(first_zero(g, start=10))
    assert k.size.R[t] == pytest.approx(size, rel=1e-3)
    if density == 0.1:  # leaving out a sample must not switch to the other zero
        assert k.size.stderr[t] < size / 20


@ONE_CLUSTER
def test_size_passes_a_zigzag_that_lasts_to_the_clusters_end():
    # Without randomness, a jam of 100 buses dissolves into 200 stops with a bus on every other.
    k = brm.coarsening(brm.NaSch(1), 0.01, 10_000, [100], samples=2, start="jam")
    assert (k.correlation[100][1:300:2] < 0).all()
    assert k.size.R[100] == pytest.approx(200, rel=0.1)


@pytest.mark.parametrize("length", [20, 300, 5_000])
@pytest.mark.parametrize(
    ("model", "density"),
    [(brm.BusRoute(), 0.7), (brm.NaSch(0.9), 0.5), (brm.NaSch(1), 0.45), (brm.BusRoute(1), 0.1)],
    ids=repr,
)
@pytest.mark.filterwarnings("error")
def test_without_clusters_size_is_the_first_zero_but_never_the_zigzags(model, density, length):
    k = brm.coarsening(model, density, length, range(0, 3_000, 100), 2, seed=1, max_distance=10)
    expected = [
        first_zero(g.to_numpy()) if g[1] > 1e-15 else np.nan for _, g in k.correlation.items()
    ]
    assert k.size.R.tolist() == pytest.approx(expected, nan_ok=True)
    assert k.size.R.isna().any() and k.size.stderr.isna().equals(k.size.R.isna())


def test_a_size_that_all_samples_find_has_an_error_although_some_would_miss_it():
    k = brm.coarsening(brm.TASEP(), 0.3, 300, range(0, 300, 10), 3, seed=1)
    without_one = k.by_sample[:, 1].sum(axis=1, keepdims=True) - k.by_sample[:, 1]
    is_close = k.size.R.notna().to_numpy() & (without_one < 0).any(axis=1)
    assert is_close.any() and np.isfinite(k.size.stderr[is_close]).all()


def test_weak_clusters_that_a_small_run_misses_have_no_size():
    run = partial(brm.coarsening, brm.BusRoute(beta=0.85), times=[500], seed=1, max_distance=100)
    assert run(length=2_000, samples=2).size.isna().all(axis=None)
    assert run(length=20_000, samples=64).size.R[500] > 8


@pytest.mark.filterwarnings("error")
def test_without_any_size_a_result_plots_and_says_why_it_cannot_be_fitted():
    k = brm.coarsening(brm.NaSch(), 0.5, 2_000, [100, 200, 400], 2, seed=1)
    ax = k.plot(Figure().subplots())
    ax.figure.savefig(io.BytesIO())
    assert ax.lines[0].get_xdata().size == 0 and "no clusters" in k._repr_html_()
    for fit in (k.fit, partial(exponent, k, 0)):
        with pytest.raises(ValueError, match=r"of the 3 times .* clusters at only 0"):
            fit()


def test_clusters_beyond_max_distance_are_not_mistaken_for_the_zigzag():
    k = brm.coarsening(brm.BusRoute(beta=0.8), 0.1, 20_000, [5_000], 4, seed=1, max_distance=30)
    with pytest.raises(ValueError, match="raise max_distance"):
        k.size.R.tolist()
    assert "beyond max_distance" in k._repr_html_()


@pytest.mark.parametrize("max_distance", [1, 8])
def test_too_few_distances_to_see_past_the_zigzag_are_named(max_distance):
    k = brm.coarsening(
        brm.BusRoute(beta=0.8), 0.1, 20_000, [3_000, 5_000], 4, 1, max_distance=max_distance
    )
    for ask in (lambda: k.size, k.fit):
        with pytest.raises(ValueError, match="raise max_distance to at least 9"):
            ask()


@pytest.mark.parametrize("seed", [1, 2, 3, 4])
def test_weak_clusters_are_found_whatever_the_seed(seed):
    k = brm.coarsening(brm.BusRoute(beta=0.85), length=20_000, times=[2_000], samples=12, seed=seed)
    assert 15 < k.size.R[2_000] < 30


@pytest.mark.slow
def test_the_error_of_the_size_covers_its_scatter_over_seeds():
    weak = partial(
        brm.coarsening, brm.BusRoute(beta=0.85), 0.1, 20_000, [5_000], 12, max_distance=200
    )
    sizes = pd.concat(weak(seed=seed).size for seed in range(40))
    assert ((sizes.R - sizes.R.median()).abs() > 3 * sizes.stderr).sum() <= 1  # a jackknife has 9
    assert sizes.stderr.median() < 2.5 * sizes.R.std()


def test_the_error_is_that_of_g_over_its_slope_or_else_a_jackknife():
    run = partial(brm.coarsening, brm.BusRoute(), 0.1, 5_000, [5_000], 4, seed=1)
    k = run()
    size, error = k.size.loc[5_000]
    r = np.arange(np.ceil(0.75 * size), 1.25 * size, dtype=int)
    slope, _ = np.polyfit(r, k.correlation[5_000][r], 1)
    assert error == pytest.approx(np.sqrt((k.correlation_stderr[5_000][r] ** 2).mean()) / -slope)
    without_one = [first_zero(np.delete(k.by_sample[0], one, 1).mean(axis=1)) for one in range(4)]
    no_room = run(max_distance=int(1.2 * size))
    assert no_room.size.stderr[5_000] == pytest.approx(np.sqrt(3) * np.std(without_one))


def test_where_g_is_flat_the_error_is_the_size_itself():
    times = [1_000, 2_000, 5_000, 10_000, 20_000]
    sizes = pd.concat(
        brm.coarsening(brm.BusRoute(0.2), 0.1, 1_000, times, 3, s).size for s in range(8)
    )
    assert (sizes.stderr / sizes.R).max() == 1


@ONE_CLUSTER
def test_a_fit_takes_only_the_times_with_clusters():
    times = [0, 10, 2_000, 10_000, 30_000, 100_000]
    k = brm.coarsening(brm.BusRoute(beta=0.8), 0.1, 20_000, times, 4, seed=1)
    assert np.isnan(k.size.R[10]) and k.fit().equals(k.fit(since=2_000))
    assert k.plot(Figure().subplots()).lines[0].get_xdata().tolist()[-4:] == times[-4:]
    assert 10 not in k.plot(Figure().subplots()).lines[0].get_xdata()
    assert exponent(k, since=0) == exponent(k, since=2_000)
    few = brm.coarsening(brm.BusRoute(beta=0.8), 0.1, 20_000, times[:3], 4, seed=1)
    with pytest.raises(ValueError, match=r"of the 3 times .* clusters at only 1"):
        few.fit()


def test_at_the_papers_parameters_size_is_the_first_zero():
    k = brm.stored("kinetics")
    expected = [first_zero(g.to_numpy()) for _, g in k.correlation.items()]
    assert k.size.R.tolist() == pytest.approx(expected)


@pytest.mark.slow
def test_a_ring_that_is_too_short_is_named():
    model, times = brm.BusRoute(0.02, 0.8, 0.4), [20_000, 50_000, 100_000, 200_000, 400_000]
    with pytest.warns(UserWarning, match="length 500 is too short") as caught:
        k = brm.coarsening(model, 0.2, 500, times, 16, 3)
    with pytest.warns(UserWarning, match="by t = 50,000.*fitted A") as caught_in_fit:
        assert k.fit(since=50_000).value.A < 0.1
    assert caught[0].filename == caught_in_fit[0].filename == __file__
    with warnings.catch_warnings(action="error"):  # 20 times the largest R, as the help says
        amplitude = brm.coarsening(model, 0.2, 5_500, times, 16, 3).fit().loc["A"]
    assert agrees(*amplitude, 0.35) and not agrees(*amplitude, 0.04)


def test_one_jam_on_a_crowded_ring_is_named_too():
    with pytest.warns(UserWarning, match="too short"):
        brm.coarsening(brm.BusRoute(), 0.55, 5_000, [20_000], 2, seed=1, start="jam")
