import math

import numpy as np
import pytest

import brmlib as brm
from brmlib import theory

M = brm.BusRoute()
SMALL = dict(length=100, warmup=10, steps=100, samples=2)
REFUSED = [
    (lambda: brm.BusRoute(arrival_rate=-1), "arrival_rate must be a number from 0 to inf; got -1"),
    (lambda: brm.BusRoute(alpha=math.nan), "alpha must be a number from 0 to 1; got nan"),
    (lambda: brm.ModelY(beta=np.float64(2)), "beta must be a number from 0 to 1; got 2.0"),
    (lambda: brm.ModelZ(distance="gap"), "distance must be one of 'positions', 'empty-sites'"),
    (
        lambda: brm.Ring(M, length=10.5),
        "length must be a whole number from 2 to 10,000,000; got 10.5",
    ),
    (lambda: brm.Ring(M, length=10**12), "length must be"),
    (lambda: brm.Ring(M, length=math.inf), "length must be"),
    (lambda: brm.Ring(M, seed=-1), "seed must be"),
    (lambda: brm.Ring(M).run(-1), "steps must be"),
    (
        lambda: brm.time_headways(M, samples=10**9),
        "samples must be a whole number from 1 to 100,000",
    ),
    (lambda: brm.time_headways(M, workers=0), "workers must be"),
    (lambda: brm.time_headways(M, density=0), "no buses"),
    (lambda: brm.time_headways(M, density=0.001, **SMALL), "no buses"),
    (lambda: brm.time_headways(M, density=1, **SMALL), "no hops"),
    (lambda: brm.time_headways(brm.NaSch(0), **SMALL), "no hops"),
    (lambda: brm.time_headways(M, 0.01, 100, 0, 5, 2, seed=1), "no detector saw two buses"),
    (lambda: brm.fundamental_diagram(M, [0.5, 0]), "no buses"),
    (lambda: brm.coarsening(M, density=1), "no hops"),
    (lambda: brm.coarsening(M, times=[]), "times must be"),
    (lambda: brm.coarsening(M, times=range(10**15)), "times must be"),
    (lambda: brm.coarsening(M, times=[5, -1]), "each of times must be"),
    (lambda: brm.coarsening(M, length=10**7, samples=100), "max_distance must be at most"),
    (
        lambda: brm.coarsening(M, 0.5, 100, [0], 2, start="jam", max_distance=5).size,
        "raise max_distance",
    ),
    (lambda: brm.relaxation(M, times=[0, 5]), "each of times must be a whole number from 1"),
    (lambda: brm.space_time(M, length=10**6, steps=10**6), "must be at most 1,000,000,000"),
    (
        lambda: theory.nasch_headways([2, 2.5]),
        "tau must be whole numbers from 0 to 100,000; got 2.5",
    ),
    (lambda: theory.nasch_headways(range(10**12)), "tau must be"),
    (lambda: theory.nasch_headways(2, q=0), "no hops"),
    (lambda: theory.mean_field_headways(2, density=0), "no buses"),
    (lambda: theory.two_cluster_headways(2, alpha=0, beta=0), "no hops"),
    (lambda: theory.follower_headways(2, beta=0), "no hops"),
    (lambda: brm.distance([0.7, 0.7], [0.5, 0.5]), "normalize=True"),
    (lambda: brm.distance([2, 3, 2, 17], [0, 1]), "look like observed headways"),
    (lambda: brm.noise_floor([0, 1], [2.5, 0.5]), "value_counts(normalize=True)"),
    (lambda: brm.trajectories(M, length=10**6, steps=10**6), "buses × (steps / every + 1) must be"),
    (lambda: brm.trajectories(M, every=0), "every must be"),
    (lambda: brm.figure(10), "figure number must be a whole number from 1 to 9; got 10"),
    (lambda: brm.figure(5, density=1), "density must be above 0 and below 1; got 1"),
    (lambda: brm.figure(5, density=[]), "density must be a number or a list of 1 to 5"),
    (lambda: brm.figure(2, arrival_rate=-1), "arrival_rate must be a number from 0 to inf"),
    (lambda: brm.figure(3, decay_rate=[1, 2, 3]), "must be equally long"),
    (lambda: brm.figure(5, scale="full"), "scale must be one of 'paper', 'quick'"),
    (lambda: brm.explore(5, beta=2), "beta must be a number from 0 to 1"),
    (lambda: brm.explore(0), "figure number must be"),
    (lambda: brm.Ring(M, 10, start=[1, 1]), "a list of different stops from 0 to 9"),
    (lambda: brm.Ring(M, 10, start=[10]), "a list of different stops from 0 to 9"),
    (lambda: brm.Ring(M, 10, start=range(10**12)), "a list of different stops from 0 to 9"),
    (lambda: brm.Ring(M, 10, 0.5, start=[1]), "density must be left out, or be the 0.1"),
    (lambda: theory.scaling_function(-1), "x must be numbers from 0 up"),
    (lambda: brm.stored("kinetic"), "such as kinetics"),
    (lambda: brm.explore("ring"), "name must be one of 'models'"),
]
MISTYPED = [
    (lambda: brm.NaSch("0.5"), "q must be a number from 0 to 1; got '0.5'"),
    (lambda: brm.TASEP(q=True), "q must be"),
    (lambda: brm.Ring(brm.BusRoute), "model must be"),
    (lambda: brm.coarsening(M, times=5), "times must be a list"),
    (lambda: brm.time_headways(M, executor=4), "executor must be"),
    (lambda: theory.nasch_headways("2"), "tau must be"),
    (lambda: theory.two_cluster_headways(2, normalize="no"), "normalize must be True or False"),
    (lambda: brm.figure(5, alpha=[0.5, 0.9]), "alpha must be a number from 0 to 1"),
    (lambda: brm.explore(5, gamma=1), "explore takes the keywords of figure; got gamma"),
    (lambda: brm.time_headways(M, checkpoint=True), "checkpoint must be a path"),
    (lambda: brm.Ring(M, 2, start=[True, False]), "a list of different stops"),
    (lambda: brm.time_headways(M, **SMALL).tail([5, 10]), "tau must be one whole number"),
    (lambda: brm.save("out.csv", "out.csv"), "measurement must be"),
]


@pytest.mark.parametrize(
    ("error", "call", "message"),
    [(ValueError, *case) for case in REFUSED] + [(TypeError, *case) for case in MISTYPED],
)
def test_the_error_names_the_cause(error, call, message):
    with pytest.raises(error) as raised:
        call()
    assert message in str(raised.value)


def test_floats_and_numpy_scalars_are_accepted():
    model = brm.BusRoute(np.float32(0.5), alpha=np.int64(1), beta=0.25)
    loose = brm.time_headways(model, np.float64(0.1), 1e2, np.int32(10), 1e2, 2.0, np.uint8(1))
    assert loose == brm.time_headways(brm.BusRoute(0.5, 1, 0.25), seed=1, **SMALL)


@pytest.mark.parametrize("chance", [1.5, math.nan])
def test_a_new_gap_model_must_give_probabilities(chance):
    class Broken(brm.GapModel):
        def hop_probability(self, gap):
            return np.full(gap.shape, chance)

    with pytest.raises(ValueError, match="hop_probability must be from 0 to 1"):
        brm.Ring(Broken())


def test_numbers_from_geomspace_and_linspace():
    powers = np.geomspace(1, 1024, 11)
    whole = [2**k for k in range(11)]
    assert (
        brm.relaxation(brm.NaSch(), length=20, times=powers, samples=1).table.index.tolist()
        == whole
    )
    assert (brm.theory.nasch_headways(powers) == brm.theory.nasch_headways(whole)).all()
    assert brm.Ring(brm.NaSch(), 2_000, start=powers).positions.tolist() == whole
    with pytest.raises(ValueError, match="whole number"):
        brm.Ring(brm.NaSch(), 7.999999)
    figure = brm.figure(4, decay_rate=np.linspace(0.1, 0.5, 5), density=0.1 + 0.2, alpha=0.1 * 7)
    (ax,) = figure.axes
    words = [ax.get_title("left"), figure.texts[0].get_text(), *ax.get_legend_handles_labels()[1]]
    assert "2-cluster, Λ = 0.3" in words and "00000" not in str(words)


@pytest.mark.parametrize(
    ("model", "density"),
    [
        (brm.BusRoute(), 1),
        (brm.BusRoute(), 0.99999),
        (brm.NaSch(0), 0.5),
        (brm.ModelY(alpha=0, beta=0), 0.5),
    ],
)
def test_a_ring_that_cannot_move_is_refused_before_it_is_simulated(model, density, monkeypatch):
    monkeypatch.setattr(brm.Ring, "bursts", None)
    with pytest.raises(ValueError, match=r"(density|model) must .* no hops"):
        brm.time_headways(model, density)
