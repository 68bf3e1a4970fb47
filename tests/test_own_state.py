"""A rule keeps its own state, and a user can read it."""

import pickle
from collections import deque

import numpy as np
import pytest
from matplotlib.figure import Figure

import brmlib as brm
from tests.exact import agrees
from tests.rules import Counting, Limited, by_its_step
from tests.test_manual import examples
from tests.test_ring import future


class Clocked(brm.BusRoute):
    def __init__(self, opening):
        super().__init__(0.1)
        self.opening = opening
        self.clock = 0
        self.log = []

    def step(self, bus, waiting, rng):
        self.clock += 1
        self.log.append(self.clock)
        if self.clock < self.opening:
            return bus, waiting
        return super().step(bus, waiting, rng)


def test_a_ring_shows_its_state_and_its_copies_carry_it_on():
    model = Clocked(20)
    ring = brm.Ring(model, 50, seed=1)
    ring.run(7)
    ring.model.log.clear()
    assert (model.clock, ring.model.clock, len(ring.model.log)) == (0, 7, 7)
    assert ring.copy(model).model.clock == 0
    twins = [ring.copy(), pickle.loads(pickle.dumps(ring))]
    assert [future(twin) for twin in twins] == [future(ring)] * 2


def test_a_result_has_the_model_as_given_and_no_state_in_its_legend(tmp_path):
    def measure(model):
        return brm.time_headways(model, 0.2, 50, 30, 100, samples=2, seed=1)

    result = measure(Clocked(20))
    (line,) = result.plot(Figure().subplots()).lines
    assert result.model.clock == 0 and line.get_label() == "Clocked, λ = 0.1, opening = 20, c = 0.2"
    brm.save(result, tmp_path / "run.csv")
    assert measure(brm.load(tmp_path / "run.csv").model) == result


@pytest.mark.parametrize(
    "model",
    [brm.BusRoute(0.3), brm.BusRoute(0.3, update="random-sequential"), brm.ModelZ()],
    ids=repr,
)
def test_waiting_is_the_passengers_of_a_compiled_model(model):
    ring = brm.Ring(model, 70, seed=1)
    ring.run(30)
    assert ring.waiting.dtype == bool and (ring.waiting == ring.passengers).all()
    with pytest.warns(UserWarning, match="changes a copy"):
        ring.waiting[3] = True


def test_waiting_is_the_times_of_model_y_however_it_runs():
    model = brm.ModelY(0, alpha=1)
    rings = [brm.Ring(one, 30, start=[0, 1, 9]) for one in (model, by_its_step(model))]
    for ring in rings:
        ring.run(12)
    assert rings[0].waiting.tolist() == rings[1].waiting.tolist() and rings[0].waiting.max() == 12


class Timed(brm.BusRoute):
    def step(self, bus, waiting, rng):
        if waiting.dtype == bool:
            waiting = np.zeros(bus.size, [("queue", int), ("timer", int)])
        waiting["timer"] += 1
        waiting["queue"][5] += 1
        return bus, waiting


def test_the_passengers_of_a_structured_array_are_its_first_field():
    ring = brm.Ring(Timed(), 10, start=[0])
    ring.run(3)
    assert np.flatnonzero(ring.passengers).tolist() == [5]
    ring.passengers = np.arange(10) == 7
    for one in (ring, ring.copy(), ring.copy(Timed())):
        assert one.waiting.tolist() == [(int(stop == 7), 3) for stop in range(10)]


def test_a_copy_gives_no_stop_a_phantom_load():
    ring = brm.Ring(Limited(0.5, capacity=2), 30, start=[0, 9], seed=1)
    ring.run(20)
    assert ring.copy().waiting.tolist() == ring.waiting.tolist()


def test_a_class_that_was_defined_again_keeps_the_counts():
    def cell():
        class Crowds(Counting):
            def step(self, bus, waiting, rng):
                return super().step(bus, waiting, rng)

        return Crowds

    ring = brm.Ring(cell()(0.3), 100, 0.05, seed=1)
    ring.run(200)
    assert ring.copy(cell()(0.3)).waiting.sum() == ring.waiting.sum() > 300
    assert ring.copy(Counting(0.3)).waiting.sum() == ring.passengers.sum()


def timed_waits(ring, rate, steps):
    """Each boarding passenger's wait, first come first served, and the mean queue over λ."""
    arrivals = np.random.default_rng(1)
    queues = [deque() for _ in range(ring.length)]
    waits, totals = [], []
    for t in range(steps):
        came = ring.engine.model.came = arrivals.random(ring.length) < rate
        for stop in np.flatnonzero(came):
            queues[stop].append(t)
        ring.run(1)
        for queue, left in zip(queues, ring.waiting.tolist(), strict=True):
            waits += [t - queue.popleft() for _ in range(len(queue) - left)]
        totals.append(ring.waiting.mean() / rate)
    return np.array(waits), np.mean(totals)


@pytest.mark.slow
def test_the_tutorials_real_wait_is_that_of_timed_passengers_and_ranks_the_capacities():
    names = {"brm": brm}
    (source,) = [block for block in examples("book/using.md") if "class Limited" in block]
    definition = source.partition("\nsmall =")[0]
    arrivals = "rng.random(bus.size) < self.arrival_rate"  # the test has to know who came
    exec(definition.replace(arrivals, "self.came"), names)
    real = {}
    for capacity in (3, 6):
        ring = brm.Ring(names["Limited"](0.02, capacity), 100, 0.1, seed=1)
        waits, real[capacity] = timed_waits(ring, 0.02, 8_000)
        # The queue is divided by the mean rate, and not by the number that happened to come.
        error = real[capacity] / np.sqrt(waits.size)
        assert agrees(waits.mean(), error, real[capacity])
        assert not agrees(waits.mean(), error, 1.1 * real[capacity])
        assert ring.model.load.max() <= capacity
    exec(definition, names)
    small, large = (
        brm.time_headways(names["Limited"](0.02, capacity), 0.1, 100, 1_000, 3_000, 2, 1)
        for capacity in (3, 6)
    )
    assert real[3] > real[6] and small.mean_wait < large.mean_wait
