import copy
import math
import pickle
from dataclasses import dataclass

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import brmlib as brm
from brmlib.kernels import generator
from brmlib.kernels.engine import Detectors
from tests.exact import agrees
from tests.reference import is_sequential, parallel_step, state_of

BOUNDARIES = [2, 3, 63, 64, 65, 127, 128, 129, 511, 512, 513, 1023, 1024, 1025]
ONE_OF_EACH = [
    brm.BusRoute(0.1),
    brm.BusRoute(0.1, update="random-sequential"),
    brm.ModelY(0.1),
    brm.ModelZ(0.1),
]

chance = st.sampled_from([0, 1]) | st.floats(0, 1)
rate = chance | st.sampled_from([7, math.inf])
models = st.one_of(
    st.builds(
        brm.BusRoute, rate, chance, chance, st.sampled_from(["parallel", "random-sequential"])
    ),
    st.builds(brm.ModelY, rate, chance, chance),
    st.builds(brm.ModelZ, rate, chance, chance, st.sampled_from(["positions", "empty-sites"])),
    st.builds(brm.NaSch, chance),
    st.builds(brm.TASEP, chance),
)
rings = st.builds(
    brm.Ring,
    models,
    st.sampled_from(BOUNDARIES) | st.integers(2, 200),
    chance,
    st.integers(0, 2**32),
    st.sampled_from(["random", "even", "jam"]),
)
seeded = settings(derandomize=True, deadline=None, max_examples=200, database=None)


@seeded
@given(rings)
def test_buses_are_conserved_and_never_overtake(ring):
    length, unwrapped = ring.length, ring.positions
    for _ in range(25):
        hops = ring.hops
        ring.run(1)
        now = ring.positions
        assert now.size == unwrapped.size
        assert (np.diff(now) > 0).all() and ((now >= 0) & (now < length)).all()
        assert not ring.passengers[now].any()
        if now.size:
            # Keeping their order, the buses' advances must add up to the hops counted.
            crossings, rest = divmod(unwrapped.sum() + ring.hops - hops - now.sum(), length)
            assert rest == 0
            order = np.arange(now.size) + crossings
            moved_to = now[order % now.size] + length * (order // now.size)
            assert (moved_to >= unwrapped).all()
            if not is_sequential(ring.model):
                assert (moved_to <= unwrapped + 1).all()
                assert (moved_to < np.append(unwrapped[1:], unwrapped[0] + length)).all()
            unwrapped = moved_to


@seeded
@given(rings, st.lists(st.integers(0, 40), max_size=5))
def test_cutting_a_run_changes_nothing(ring, cuts):
    twin = copy.deepcopy(ring)
    ring.run(sum(cuts))
    for steps in cuts:
        twin.run(steps)
    assert (ring.time, ring.hops, state_of(ring)) == (twin.time, twin.hops, state_of(twin))


@pytest.mark.parametrize("length", BOUNDARIES)
@pytest.mark.parametrize(
    "model",
    [
        brm.NaSch(1),
        brm.BusRoute(1, 0, 1),
        brm.BusRoute(0, 1, 0),
        brm.ModelY(1, 1, 1),
        brm.ModelZ(0, 1, 1),
    ],
    ids=repr,
)
def test_deterministic_rules_follow_the_reference_stop_by_stop(model, length):
    ring = brm.Ring(model, length, 0.55, seed=length)
    state = state_of(ring)
    for _ in range(70):
        before = ring.hops
        ring.run(1)
        state, hops = parallel_step(model, state, lambda p: p >= 1)
        if isinstance(model, brm.ModelY):
            state = tuple(stop if stop == "bus" else 0 for stop in state)
        assert (state_of(ring), ring.hops - before) == (state, hops)


@pytest.mark.parametrize("length", [63, 64, 65, 511, 512, 513, 1025])
def test_every_stop_has_the_same_odds_across_word_boundaries(length):
    frames = brm.space_time(
        brm.BusRoute(0.2, 0.9, 0.3), 0.3, length, steps=4_000, seed=1
    ).to_numpy()
    now, later = frames[:-1], frames[1:]
    ahead, behind = np.roll(now, -1, axis=1), np.roll(now, 1, axis=1)
    for situation, event, odds in [
        ((now == 1) & (ahead == 2), later == 0, 0.3),
        ((now == 1) & (ahead == 0), later == 0, 0.8 * 0.9 + 0.2 * 0.3),
        ((now == 0) & (behind != 1), later == 2, 0.2),
    ]:
        tries, successes = situation.sum(axis=0), (situation & event).sum(axis=0)
        error = np.sqrt(tries * odds * (1 - odds))
        assert agrees(successes, error, tries * odds)
        assert not agrees(successes, error, tries * (odds + 0.15))


@pytest.mark.parametrize("model", [brm.BusRoute(0.1), brm.ModelY(0.1), brm.ModelZ(0.1)], ids=repr)
@pytest.mark.parametrize(("length", "density"), [(5, 0.2), (64, 0.3), (100, 0.8)])
def test_detectors_log_exactly_the_headways_in_the_history(model, length, density):
    detectors, ring = Detectors.spaced(32, length), brm.Ring(model, length, density, seed=3)
    logged = np.concatenate([log for _ in range(6) for log in ring.bursts(100, detectors)])
    occupied = brm.space_time(model, density, length, steps=600, seed=3).to_numpy() == 1
    departures = (occupied[:-1] & ~occupied[1:]).T[detectors.places]
    seen = np.concatenate([np.diff(np.flatnonzero(stop)) for stop in departures])
    assert seen.size > 100 and sorted(logged) == sorted(seen)


@pytest.mark.parametrize("model", ONE_OF_EACH, ids=repr)
def test_counters_run_past_32_bits(model):
    def run(offset):
        ring, detectors = brm.Ring(model, 50, 0.3, seed=1), Detectors.spaced(4, 50)
        ring.engine.clock += offset
        if isinstance(model, brm.ModelY):
            ring.engine.last_held += offset
        logged = np.concatenate(list(ring.bursts(300, detectors))).tolist()
        return ring.time - offset, ring.hops - offset, state_of(ring), logged

    assert run(2**31 - 100) == run(2**32 - 100) == run(0)


def test_each_lane_is_numpys_sfc64():
    state, bits = generator.seeded(np.random.SeedSequence(5)), np.empty(800, np.uint64)
    generator.fill(bits, state)
    for lane, seed in enumerate(np.random.SeedSequence(5).spawn(8)):
        assert (bits[lane::8] == np.random.SFC64(seed).random_raw(100)).all()


def test_starts():
    def start(name, seed=1):
        return brm.Ring(brm.NaSch(), 12, 0.25, seed, name).positions.tolist()

    assert (start("even"), start("jam")) == ([0, 4, 8], [0, 1, 2])
    taken = np.bincount(np.concatenate([start("random", seed) for seed in range(400)]))
    assert agrees(taken, math.sqrt(400 * 0.25 * 0.75), 100)


def test_arrival_rates_above_one_act_as_one():
    one, many = (brm.space_time(brm.BusRoute(rate), seed=1) for rate in (1, math.inf))
    assert one.equals(many)


def test_a_new_gap_model_runs_and_is_stored(tmp_path):
    """The recipe on the book's page about the code."""

    from tests.exact import zero_range_velocity

    @dataclass(frozen=True)
    class Cautious(brm.GapModel):
        alpha: float = 0.9
        beta: float = 0.5

        def hop_probability(self, gap):
            return np.where(gap == 1, self.beta, self.alpha)

    h = brm.time_headways(Cautious(), 0.3, length=100, samples=16, seed=1)
    exact = zero_range_velocity(lambda n: 0.5 if n == 1 else 0.9, 100, 30)
    assert agrees(h.velocity, h.velocity_stderr, exact)
    brm.save(h, tmp_path / "cautious.csv")
    assert brm.load(tmp_path / "cautious.csv") == h


def future(ring, steps=50):
    ring.run(steps)
    return ring.time, ring.hops, state_of(ring)


@seeded
@given(rings, st.integers(0, 300))
def test_a_copy_has_the_same_future_and_shares_nothing(ring, steps):
    now = future(ring, steps)
    copies = [ring.copy(), ring.copy(ring.model), copy.copy(ring), pickle.loads(pickle.dumps(ring))]
    futures = [future(twin) for twin in copies]
    assert future(ring, 0) == now
    assert futures == [future(ring)] * 4


@pytest.mark.parametrize("second", [*ONE_OF_EACH, brm.NaSch()], ids=repr)
@pytest.mark.parametrize("first", ONE_OF_EACH, ids=repr)
def test_a_copy_carries_on_under_other_rules_or_luck(first, second):
    ring = brm.Ring(first, 200, 0.2, seed=1)
    ring.run(100)
    twin = ring.copy(second)
    assert (twin.model, twin.time, twin.hops) == (second, 100, ring.hops)
    assert (twin.positions == ring.positions).all()
    assert (twin.passengers == ring.passengers & isinstance(second, brm.BusRoute)).all()
    assert future(ring.copy(second, 2)) == future(ring.copy(second, 2)) != future(twin)


def test_a_copy_obeys_its_new_model():
    ring = brm.Ring(brm.NaSch(0), length=100, start=np.array([50, 2, 0, 1]))
    ring.run(5)
    moving = ring.copy(brm.ModelY(1e-9, alpha=1, beta=0))  # its stops have just been vacated
    moving.run(2)
    assert (ring.positions.tolist(), moving.positions.tolist()) == ([0, 1, 2, 50], [0, 2, 4, 52])


@pytest.mark.parametrize("update", ["parallel", "random-sequential"])
def test_writing_into_a_rings_array_warns_and_assigning_passengers_works(update):
    ring = brm.Ring(brm.BusRoute(0, alpha=1, beta=0, update=update), 600, start=[0], seed=1)
    with pytest.warns(UserWarning, match="assign that to ring.passengers"):
        ring.passengers[5] = True
    with pytest.warns(UserWarning, match="assign that to ring.passengers"):
        ring.passengers.fill(0)
    with pytest.warns(UserWarning, match="make a new Ring"):
        ring.positions[0] = 3
    for stop in (5, 550):
        ring.passengers = np.arange(600) == stop
        ring.run(2_000)
        assert ring.positions.tolist() == [stop - 1]
    for wrong, message in ((np.ones(600), "hold a bus"), ([True], "each of 600")):
        with pytest.raises(ValueError, match=message):
            ring.passengers = wrong
    assert type(ring.positions + 1) is np.ndarray and type(ring.passengers.sum()) is np.int64
