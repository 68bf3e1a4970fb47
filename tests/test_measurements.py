import numpy as np
import pytest
from exact import agrees

import brmlib as brm
from brmlib.statistics import jackknife, mean_and_error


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
    values, errors = np.transpose([run.table.loc[4] for run in runs])
    assert agrees(values.std(ddof=1) / np.sqrt(np.mean(errors**2)), 1 / np.sqrt(2 * 59), 1)


def test_jackknife_of_a_mean_is_its_standard_error():
    values = np.random.default_rng(1).random((3, 10))
    assert np.allclose(jackknife(lambda mean: mean, values), mean_and_error(values))


def test_correlation_is_equation_16_summed_directly():
    k = brm.coarsening(brm.BusRoute(), 0.2, 101, times=[0, 300], samples=1, seed=4)
    seed = np.random.SeedSequence(4, spawn_key=(0,))
    bus = brm.space_time(brm.BusRoute(), 0.2, 101, steps=300, seed=seed).loc[300].to_numpy() == 1
    c = bus.mean()
    direct = [(np.mean(bus & np.roll(bus, -r)) - c * c) / (c * (1 - c)) for r in range(51)]
    assert k.correlation[300].to_numpy() == pytest.approx(direct)
    assert k.correlation.loc[0].tolist() == pytest.approx([1, 1])


def test_size_of_a_solid_block_is_interpolated():
    k = brm.coarsening(brm.NaSch(0), 0.25, 90, times=[0, 4, 9], samples=2, start="jam")
    zero = 22 * (1 - 22 / 90)  # 22 − r pairs at distance r
    assert k.size.R.tolist() == pytest.approx([zero] * 3)
    assert k.fit().value.tolist() == pytest.approx([zero, 0], abs=1e-9)


def test_distance_counts_the_tail():
    h = brm.time_headways(brm.NaSch(1), 0.25, length=100, start="even", samples=2)
    assert brm.distance(h, [0, 0, 0, 1]).value == brm.distance(h, h).value == 0
    assert brm.distance(h, [0, 0.25]).value == 0.25
    assert brm.distance([0, 0.25, 0, 0.5], h).value == 0.5
    assert (h.tail(3).value, h.tail(4).value) == (1, 0)


def test_relaxation_follows_the_rings_of_time_headways():
    common = dict(model=brm.ModelY(0.1), density=0.3, length=200, samples=3, seed=2)
    h = brm.time_headways(warmup=100, steps=400, **common)
    r = brm.relaxation(times=[100, 500], **common)
    assert r.velocities.loc[500].tolist() == h.velocities.tolist()
    assert r.short_headways.probability[500] == pytest.approx(h.table.probability.loc[:4].sum())


# P(2), P(3), P(4) and the velocity from an independent scalar program, good to about 0.01.
@pytest.mark.parametrize(
    ("c", "rate", "expected"),
    [
        (0.1, 0.01, [0.355, 0.314, 0.161, 0.500]),
        (0.1, 0.5, [0.042, 0.057, 0.056, 0.475]),
        (0.5, 0.01, [0.397, 0.331, 0.152, 0.641]),
        (0.5, 0.1, [0.282, 0.251, 0.156, 0.454]),
        (0.5, 0.5, [0.110, 0.151, 0.148, 0.330]),
    ],
)
def test_stored_headways_match_an_independent_implementation(c, rate, expected):
    h = brm.stored(f"headways-BRMPU-c{c}-rate{rate}")
    velocity = np.median(h.velocities)  # at c = 0.5 a minority of samples leaves the even branch
    assert [*h.table.probability.loc[2:4], velocity] == pytest.approx(expected, abs=0.01)


def test_stored_sizes_match_an_independent_implementation():
    sizes = brm.stored("kinetics").size.R[[5_000, 10**5, 10**6, 3 * 10**6, 5 * 10**6]]
    assert sizes.tolist() == pytest.approx([49, 117, 264, 399, 513], rel=0.1)
