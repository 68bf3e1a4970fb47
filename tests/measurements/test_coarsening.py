import numpy as np
import pytest

import brmlib as brm


def test_correlation_is_equation_16_summed_directly():
    k = brm.coarsening(brm.BusRoute(), 0.2, 101, times=[0, 300], samples=1, seed=4)
    seed = np.random.SeedSequence(4, spawn_key=(0,))
    bus = brm.space_time(brm.BusRoute(), 0.2, 101, steps=300, seed=seed).loc[300].to_numpy() == 1
    c = bus.mean()
    direct = [(np.mean(bus & np.roll(bus, -r)) - c * c) / (c * (1 - c)) for r in range(51)]
    assert k.correlation[300].to_numpy() == pytest.approx(direct)
    assert k.correlation.loc[0].tolist() == pytest.approx([1, 1])


def test_size_of_a_solid_block_is_interpolated():
    k = brm.coarsening(brm.NaSch(0), 22 / 90, 90, times=[0, 4, 9], samples=2, start="jam")
    zero = 22 * (1 - 22 / 90)  # 22 − r pairs at distance r
    assert k.size.R.tolist() == pytest.approx([zero] * 3)
    assert k.fit().value.tolist() == pytest.approx([zero, 0], abs=1e-9)


def test_the_fit_takes_the_times_from_since_on_and_has_jackknife_errors():
    times = np.array([10, 100, 400, 900, 1_600])
    k = brm.coarsening(brm.BusRoute(), 0.1, 2_000, times, samples=4, seed=1)

    def size(g):
        after = (g <= 0).argmax()
        return np.interp(0, g[[after, after - 1]], [after, after - 1])

    def line(samples):
        sizes = [size(g) for g in k.by_sample[2:, :, samples].mean(axis=2)]
        return [*np.polyfit(np.sqrt(times[2:]), sizes, 1)[::-1], sizes[-1]]

    errors = np.sqrt(3) * np.std([line(np.delete(range(4), one)) for one in range(4)], axis=0)
    fit = k.fit(since=400)
    assert fit.value.tolist() == pytest.approx(line(range(4))[:2])
    assert [*fit.stderr, k.size.stderr[1_600]] == pytest.approx(errors)
    assert k.correlation_stderr.loc[5, 900] == pytest.approx(k.by_sample[3, 5].std(ddof=1) / 2)
