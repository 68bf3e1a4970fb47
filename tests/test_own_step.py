"""A subclass that overrides `step` runs by it, everywhere."""

import copy
import inspect
import pickle
import random
from dataclasses import FrozenInstanceError, dataclass, fields

import numpy as np
import pytest
from scipy.stats import poisson

import brmlib as brm
from brmlib.sampling.sample import Sample
from tests.exact import agrees
from tests.rules import Counting, Holding, Limited, by_its_step, moved
from tests.test_identity import MEASURES
from tests.test_pickles import Cautious
from tests.test_ring import future

RULES = [Holding(0.1, longest=12), Counting(0.2), Limited(0.1), by_its_step(brm.ModelY(0.2))]


def with_step(step, base=brm.BusRoute):
    return type("Mine", (base,), {"step": step})


def stays(self, bus, waiting, rng):
    return bus, waiting


def small(model, **more):
    return brm.time_headways(model, 0.3, 40, 20, 150, samples=3, seed=1, **more)


@pytest.mark.slow
@pytest.mark.ci_only("a long run of a rule in NumPy")
def test_holding_has_the_values_of_an_independent_simulation():
    h = brm.time_headways(Holding(), 0.1, 1_000, 20_000, 10_000, samples=4, seed=1)
    error = np.hypot(h.velocity_stderr, 0.002)
    assert agrees(h.velocity, error, 0.750) and not agrees(h.velocity, error, 0.5)
    assert agrees(h.mean_wait.value, h.mean_wait.stderr + 0.01, 11.2)


@pytest.mark.parametrize("measure", MEASURES, ids=lambda measure: measure.func.__name__)
@pytest.mark.parametrize("base", [brm.BusRoute, brm.ModelY, brm.ModelZ, brm.NaSch, brm.GapModel])
@pytest.mark.filterwarnings("error::UserWarning", "ignore::brmlib.SteadyStateWarning")
def test_every_measurement_runs_the_rule_and_saves_it(base, measure, tmp_path):
    always = with_step(lambda self, bus, waiting, rng: (moved(bus, may_hop=True), waiting), base)
    always.__name__ = f"Always{base.__name__}"  # a file names its class
    result = measure(always(), length=30, samples=2, seed=1)
    assert result.counts.equals(measure(brm.NaSch(1), length=30, samples=2, seed=1).counts)
    brm.save(result, tmp_path / "run.csv")
    assert brm.load(tmp_path / "run.csv").counts.equals(result.counts)


@pytest.mark.parametrize("record", [brm.space_time, brm.trajectories])
def test_a_history_runs_the_rule(record):
    frames = record(with_step(stays)(), steps=5, seed=1).to_numpy()
    assert frames.any() and (frames == frames[0]).all()


def test_arrival_rates_may_differ_by_stop():
    rates = np.linspace(0, 0.5, 6).repeat(1_000)

    def step(self, bus, waiting, rng):
        return bus, waiting | (rng.random(bus.size) < rates)

    ring = brm.Ring(with_step(step)(), rates.size, density=0, seed=1)
    ring.run(2)
    found = ring.passengers.reshape(6, -1).mean(axis=1)
    expected = 1 - (1 - rates[::1_000]) ** 2
    error = np.sqrt(expected * (1 - expected) / 1_000)
    assert agrees(found, error, expected) and not agrees(found, error, expected.mean())


def test_passengers_may_be_counted():
    # One passenger comes in each step, so the third step brings the crowd that stops the bus.
    ring = brm.Ring(Counting(1, alpha=1, beta=0, crowd=3), 10, start=[0])
    ring.run(10)
    assert ring.positions.tolist() == [2] and ring.passengers.sum() == 9


def test_a_full_bus_leaves_passengers_behind():
    ring = brm.Ring(Limited(1, alpha=1, capacity=5), 10, start=[0])
    ring.run(6)
    waiting = ring.waiting
    assert waiting["load"].tolist() == [0, 0, 0, 0, 0, 0, 5, 0, 0, 0]
    assert waiting["queue"].tolist() == [6, 5, 4, 4, 6, 6, 6, 6, 6, 6]


@pytest.mark.parametrize("length", [50, 700])
def test_headways_are_timed_at_every_stop(length, tmp_path):
    model, seed = Counting(0.05), Sample(None, seed=1, index=0).seed()
    bus = brm.space_time(model, 0.2, length, steps=300, seed=seed).to_numpy() == 1
    departures = bus[:-1] & ~bus[1:]
    headways = np.concatenate([np.diff(np.flatnonzero(stop)) for stop in departures.T])
    h = brm.time_headways(model, 0.2, length, 0, 300, samples=1, seed=1)
    tau, counts = h.histogram()
    assert tau.repeat(counts[:, 0]).tolist() == sorted(headways)
    relaxing = brm.relaxation(model, 0.2, length, [300], samples=1, seed=1)
    assert relaxing.short_headways.probability[300] == np.mean(headways <= 4)
    brm.save(h, tmp_path / "run.csv")
    assert brm.load(tmp_path / "run.csv") == h


@pytest.mark.parametrize("model", RULES, ids=repr)
def test_the_seed_fixes_the_history_however_it_is_cut(model):
    whole, cut, other = (brm.Ring(model, 41, 0.3, seed) for seed in (1, 1, 2))
    for steps in (1, 0, 7, 92):
        cut.run(steps)
    assert future(cut, 0) == future(whole, 100) != future(other, 100)
    assert small(model) == small(model, workers=1)


@pytest.mark.parametrize("model", RULES[:3], ids=repr)
def test_copies_and_pickles_keep_the_whole_state(model):
    ring = brm.Ring(model, 41, 0.1, seed=1)
    now = future(ring, 33)
    copies = [ring.copy(), ring.copy(model), copy.deepcopy(ring), pickle.loads(pickle.dumps(ring))]
    futures = [future(twin) for twin in copies]
    assert future(ring.copy(seed=2)) == future(ring.copy(seed=2)) != futures[0]
    assert future(ring, 0) == now and futures == [future(ring)] * 4


def test_a_copy_shares_no_list_with_its_ring():
    def step(self, bus, waiting, rng):
        if waiting.dtype == bool:
            waiting = np.fromiter(([] for _ in bus), object)
        waiting[0].append("a passenger")
        return bus, waiting

    ring = brm.Ring(with_step(step)(), 5, start=[3])
    ring.run(1)
    ring.copy().run(5)
    assert ring.waiting[0] == ["a passenger"]
    assert ring.passengers.tolist() == [True, False, False, False, False]


@pytest.mark.parametrize("first", [brm.BusRoute(0.2), Holding(0.2), Counting(0.2)], ids=repr)
@pytest.mark.parametrize("second", [brm.BusRoute(0), Holding(0), Counting(0)], ids=repr)
def test_a_copy_carries_passengers_between_bus_routes(first, second):
    ring = brm.Ring(first, 60, 0.1, seed=1)
    now = future(ring, 30)
    twin = ring.copy(second)
    assert ring.passengers.any() and future(twin, 0) == now
    twin.run(1)
    assert not (twin.passengers & ~ring.passengers).any()
    assert not ring.copy(by_its_step(brm.ModelY())).waiting.any()


def test_a_copy_carries_times_between_models_y():
    kernel = brm.ModelY(0.1)
    ring = brm.Ring(kernel, 60, 0.1, seed=1)
    ring.run(40)
    there_and_back = ring.copy(by_its_step(kernel)).copy(kernel)
    last_held = [one.engine.state()["last_held"] for one in (ring, there_and_back)]
    assert np.ptp(last_held[0]) > 5 and (last_held[0] == last_held[1]).all()


def test_assigning_passengers_keeps_the_other_counts():
    ring = brm.Ring(Counting(1, alpha=0, beta=0), 4, start=[0])
    ring.run(5)
    ring.passengers = [False, True, False, True]
    assert ring.waiting.tolist() == [0, 5, 0, 5]


def test_ctrl_c_in_the_middle_of_a_step_changes_no_history():
    interruptions = [KeyboardInterrupt]

    class Interrupted(Counting):
        def step(self, bus, waiting, rng):
            after = super().step(bus, waiting, rng)
            if interruptions and ring.time == 17:
                bus[:] = waiting[:] = False
                raise interruptions.pop()
            return after

    ring = brm.Ring(Interrupted(0.2), 41, 0.3, seed=1)
    with pytest.raises(KeyboardInterrupt):
        ring.run(50)
    assert ring.time == 17
    assert future(ring, 33) == future(brm.Ring(Counting(0.2), 41, 0.3, seed=1))


def test_a_sample_reports_its_progress_in_short_bursts():
    ticks = []
    sample = Sample(Holding(), seed=1, index=0, tick=ticks.append)
    sample.run(sample.ring(0.1, 1_000, "random"), 200)
    assert sum(ticks) == 200 and max(ticks) <= 25


@pytest.mark.filterwarnings("error::UserWarning", "ignore::brmlib.SteadyStateWarning")
def test_an_own_step_comes_before_a_hop_probability():
    for base in (brm.GapModel, brm.BusRoute):
        both = type("Both", (base,), {"step": stays, "hop_probability": lambda self, gap: 1})
        assert future(brm.Ring(both(), 20))[1] == 0
    # The step makes hops, although these parameters would not.
    assert small(with_step(lambda _, bus, w, rng: (moved(bus, may_hop=True), w), brm.NaSch)(0)).flux


@pytest.mark.parametrize("base", [brm.BusRoute, brm.ModelY, brm.ModelZ, brm.NaSch, brm.GapModel])
def test_the_theory_refuses_an_own_step(base):
    model = with_step(stays, base)()
    with pytest.raises(TypeError, match="must not override step"):
        brm.theory.exact_headways([2], model, 0.3)
    with pytest.raises(TypeError, match="must not override step"):
        brm.theory.exact_velocity(model, [0.3])


def test_a_checkpoint_is_refused_with_the_reason(tmp_path):
    with pytest.raises(ValueError, match=r"checkpoint must be None.*edited"):
        small(Holding(), checkpoint=tmp_path / "runs")
    assert not list(tmp_path.iterdir())


def to(*stops):
    return lambda self, bus, waiting, rng: (np.isin(np.arange(bus.size), stops), waiting)


@pytest.mark.parametrize(
    ("step", "error", "message"),
    [
        (to(2, 3), ValueError, "step 1: the number of buses went from 3 to 2"),
        (to(2, 3, 7, 8), ValueError, "from 3 to 4"),
        (to(2, 3, 6), ValueError, "the bus at stop 7 went back"),
        (to(2, 3, 9), ValueError, "the bus at stop 7 went back, jumped"),
        (to(3, 4, 7), ValueError, "the bus at stop 2 .* a stop that was taken"),
        (lambda self, bus, waiting, rng: None, TypeError, "must return two arrays.*got NoneType"),
        (lambda self, bus, waiting, rng: bus, TypeError, "must return two arrays"),
        (lambda self, bus, waiting, rng: (bus, waiting, 0), TypeError, "ndarray, ndarray, int"),
        (lambda self, bus, waiting, rng: (bus, 0), TypeError, "must return two arrays"),
        (lambda self, bus, waiting, rng: (bus, waiting[1:]), ValueError, "each of the 10 stops"),
        (lambda self, bus, waiting, rng: (1 * bus, waiting), TypeError, "True and False"),
    ],
)
def test_a_wrong_step_is_refused_at_once(step, error, message):
    ring = brm.Ring(with_step(step)(), 10, start=[2, 3, 7])
    with pytest.raises(error, match=rf"Mine\.step .*{message}"):
        ring.run(10**9)
    assert (ring.time, ring.positions.tolist()) == (0, [2, 3, 7])


def test_random_sequential_updating_is_refused():
    with pytest.raises(ValueError, match="update must be 'parallel'"):
        small(Holding(update="random-sequential"))
    with pytest.raises(TypeError, match="subclass NaSch"):
        brm.Ring(with_step(stays, brm.TASEP)())


def test_a_wrong_model_is_pointed_to_step():
    with pytest.raises(TypeError, match=r"override step\(self, bus, waiting, rng\)"):
        small(stays)


def test_the_inherited_step_leaves_counts_as_they_are():
    bus, counts = np.arange(5) == 0, np.array([0, 2, 0, 4, 5])
    _, after = brm.BusRoute(1, beta=1).step(bus, counts, np.random.default_rng(1))
    assert after.tolist() == [0, 0, 1, 4, 5]


@pytest.mark.parametrize("step", [lambda self, gap: 0, lambda self, bus, waiting: (bus, waiting)])
@pytest.mark.parametrize("use", [small, brm.Ring])
def test_a_step_with_other_arguments_is_refused(step, use):
    with pytest.raises(TypeError, match=r"as step\(self, bus, waiting, rng\).*got step\([gb]"):
        use(with_step(step)())


@pytest.mark.parametrize("base", [brm.BusRoute, brm.ModelY, brm.ModelZ, brm.NaSch])
@pytest.mark.parametrize("name", ["Step", "advance"])
def test_a_class_with_methods_but_no_rule_is_told_so(base, name):
    parent = type("Parent", (base,), {name: stays})
    for kind in (parent, type("Child", (parent,), {})):
        with pytest.warns(UserWarning, match=f"defines {name}, but neither step.*its base class"):
            brm.Ring(kind())


def test_a_method_named_update_is_not_taken_for_the_rule():
    with pytest.warns(UserWarning, match="defines update, but neither"):
        brm.Ring(type("Mine", (brm.BusRoute,), {"update": stays})())


@pytest.mark.filterwarnings("error")
def test_special_methods_properties_and_an_inherited_rule_get_no_warning():
    harmless = {"__str__": lambda self: "", "_repr_html_": lambda self: "", "p": property(id)}
    brm.Ring(type("Plain", (brm.BusRoute,), harmless)())
    for parent in (Holding, Cautious):
        brm.Ring(type("Child", (parent,), {"helper": stays})())


def test_a_class_in_the_librarys_own_module_runs_by_its_step():
    kind = type("Mine", (brm.BusRoute,), {"step": stays, "__module__": "brmlib.models"})
    assert future(brm.Ring(kind(), 20))[1] == 0


GLOBAL_RNG = np.random.default_rng(1)


def drawing(draw, **attributes):
    def step(self, bus, waiting, rng):
        return moved(bus, draw(self, rng, bus.size)), waiting

    model = with_step(step)()
    vars(model).update(attributes)
    return model


@pytest.mark.parametrize("rare", [0.5, 1e-9])
@pytest.mark.parametrize(
    "source", [np.random.random, GLOBAL_RNG.random, lambda size: random.random()]
)
def test_randomness_from_elsewhere_is_refused(source, rare):
    with pytest.raises(ValueError, match=r"the seed does not fix.*rng\.random"):
        small(drawing(lambda self, rng, size: source(size) > rare))


def test_a_fresh_generator_in_each_step_is_refused():
    with pytest.raises(ValueError, match="the seed does not fix"):
        small(drawing(lambda self, rng, size: np.random.default_rng().random(size) < 0.5))


@pytest.mark.parametrize("kept", [np.random.default_rng(1), {"a": [random.Random(1)]}])
def test_a_generator_on_the_model_is_refused(kept):
    with pytest.raises(ValueError, match=r"keeps a random generator in self\.luck"):
        small(drawing(lambda self, rng, size: True, luck=kept))


def test_a_frozen_scipy_distribution_is_refused_with_a_line_that_works():
    def frozen(self, rng, size):
        return self.arrivals.rvs(size, random_state=rng) > 0

    with pytest.raises(ValueError, match="frozen SciPy distribution") as caught:
        small(drawing(frozen, arrivals=poisson(0.01)))
    line = str(caught.value).partition("and write ")[2]

    def advised(self, rng, size):
        return eval(line, {"poisson": poisson, "rng": rng, "bus": np.zeros(size)}) == 0

    assert 0.9 < small(drawing(advised)).velocity < 1


def test_a_step_that_sets_an_inherited_parameter_is_told_what_to_do():
    def step(self, bus, waiting, rng):
        self.arrival_rate = 0.1

    ring = brm.Ring(with_step(step)(), 20)
    with pytest.raises(FrozenInstanceError, match=r"'arrival_rate'.*fixed.*ring\.copy.*afresh"):
        ring.run(1)


def test_a_repeated_step_is_a_plain_function():
    """Python 3.14 cannot unpickle a partialmethod."""
    assert inspect.isfunction(vars(type(by_its_step(brm.BusRoute())))["step"])


def test_a_rule_may_keep_its_rng_or_use_none():
    def keeping(self, rng, size):
        self.rng = rng
        return self.rng.random(size) < 0.5

    assert 0.2 < small(drawing(keeping)).velocity < 0.5
    assert small(drawing(lambda self, rng, size: True)).velocity == 1


@pytest.mark.parametrize(
    "step", [staticmethod(lambda bus, waiting, rng: (bus, waiting)), lambda s, *a, b=1: a[:2]]
)
def test_any_method_that_takes_the_three_arguments_is_a_rule(step):
    inheriting = type("Child", (with_step(step),), {})
    assert future(brm.Ring(inheriting(), 20))[1] == 0


@pytest.mark.parametrize("slots", [False, True])
@pytest.mark.filterwarnings("error::UserWarning", "ignore::brmlib.SteadyStateWarning")
def test_a_field_named_step_is_only_a_parameter(slots, tmp_path):
    @dataclass(frozen=True, slots=slots)
    class Stairs(brm.GapModel):
        step: int
        low: float

        def hop_probability(self, gap):
            return np.where(gap >= self.step, 0.9, self.low)

    assert [field.name for field in fields(Stairs)] == ["step", "low"]
    with pytest.raises(TypeError, match="'step'"):
        Stairs(low=0.5)
    result = small(Stairs(3, 0.5), checkpoint=tmp_path)
    assert result.counts.equals(small(Cautious()).counts)
    brm.save(result, tmp_path / "run.csv")
    assert brm.load(tmp_path / "run.csv").model.step == 3


@pytest.mark.parametrize("step", [2, property(lambda self: 2)])
@pytest.mark.filterwarnings("error::UserWarning", "ignore::brmlib.SteadyStateWarning")
def test_a_constant_named_step_is_no_rule(step):
    assert small(with_step(step)()).counts.equals(small(brm.BusRoute()).counts)
