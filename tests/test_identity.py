"""Models that users write themselves."""

import tempfile
import warnings
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import brmlib as brm
from tests.exact import agrees
from tests.rules import moved
from tests.test_ring import future


def measured(model, **more):
    return brm.time_headways(model, 0.3, 100, 100, 500, samples=2, seed=1, **more)


class Ordinary(brm.GapModel):
    def __init__(self, slow):
        self._chances = np.array([0, slow, 0.9])

    def hop_probability(self, gap):
        return self._chances[np.minimum(gap, 2)]


class Extended(brm.ModelZ):
    def __init__(self, factor):
        super().__init__(0.1)
        self.factor = factor

    def hop_probability(self, gap):
        return self.factor * super().hop_probability(gap)


@dataclass(frozen=True)
class Tabled(brm.GapModel):
    chances: tuple
    reach: int = np.int64(2)
    notes: list = field(default_factory=lambda: [np.float32(0.5), {1: "one"}])

    def hop_probability(self, gap):
        return np.take(self.chances, np.minimum(gap, self.reach))


@pytest.mark.parametrize("make", [Ordinary, Extended, lambda p: Tabled((0, p, 0.9))])
def test_parameters_are_compared_saved_and_loaded(make, tmp_path):
    assert make(0.2) == make(0.2) != make(0.7) and "0.2" in repr(make(0.2))
    for p in (0.2, 0.7):
        result = measured(make(p), checkpoint=tmp_path)
        brm.save(result, tmp_path / "run.csv")
        loaded = brm.load(tmp_path / "run.csv")
        assert loaded == result == measured(make(p)) == measured(loaded.model)
        assert loaded.model == make(p)


def test_a_result_keeps_the_parameters_that_it_ran_with():
    model = Extended(0.5)
    result, model.factor = measured(model), 1
    assert result.model == Extended(0.5)


def test_a_parameter_that_cannot_be_saved_is_named(tmp_path):
    model = Extended(0.5)
    model.rule = print
    with pytest.raises(TypeError, match="the model's rule must be"):
        brm.save(measured(model), tmp_path / "run.csv")
    assert not list(tmp_path.iterdir())


def test_a_namesake_of_a_shipped_model_confuses_neither(tmp_path):
    class ModelZ(brm.ModelZ):
        def hop_probability(self, gap):
            return np.full(gap.shape, 0.3)

    assert type(brm.stored("headways-Z-c0.5-rate0.5").model) is brm.ModelZ
    for kind in (ModelZ, brm.ModelZ):
        brm.save(measured(kind()), tmp_path / "run.csv")
        assert type(brm.load(tmp_path / "run.csv").model) is kind


def test_a_missing_class_is_not_called_damage(tmp_path):
    kind = type("Fleeting", (brm.NaSch,), {})
    brm.save(measured(kind()), tmp_path / "run.csv")
    kind.__name__ = "Gone"
    with pytest.raises(ValueError, match="needs its model: define or import the class Fleeting"):
        brm.load(tmp_path / "run.csv")


@pytest.mark.parametrize("base", [brm.NaSch, brm.ModelY, brm.BusRoute, brm.TASEP])
@pytest.mark.parametrize(
    "use", [brm.Ring, measured, partial(brm.theory.exact_velocity, density=0.2)]
)
def test_a_hop_probability_that_would_be_ignored_is_refused(base, use):
    kind = type("Stopped", (base,), {"hop_probability": lambda self, gap: 0})
    with pytest.raises(TypeError, match="subclass GapModel"):
        use(kind())


def test_naschs_step_does_not_ignore_a_hop_probability_either():
    members = {"hop_probability": lambda self, gap: 0, "step": brm.NaSch.step}
    with pytest.raises(TypeError, match="subclass GapModel"):
        brm.Ring(type("Stopped", (brm.NaSch,), members)()).run(1)


def test_an_edited_rule_does_not_resume_the_old_one(tmp_path):
    results = []
    for p in (0.3, 0.8):
        kind = type("Edited", (brm.GapModel,), {"hop_probability": lambda self, gap, p=p: p})
        results.append(measured(kind(), checkpoint=tmp_path))
    assert results[1].velocity > 2 * results[0].velocity


@dataclass(frozen=True)
class Frozen(brm.GapModel):
    table: object

    def hop_probability(self, gap):
        return np.take(chances_in(self.table), gap - 1, mode="clip")


class Plain(brm.GapModel):
    def __init__(self, table):
        self.table = table

    hop_probability = Frozen.hop_probability


class Slotted(brm.GapModel):
    __slots__ = ("table",)
    __init__ = Plain.__init__
    hop_probability = Frozen.hop_probability


def chances_in(table):
    """The list or array that holds them, however deep it lies."""
    while isinstance(table, dict | tuple) and not isinstance(table[0], float):
        table = table[0]
    return table


HOLDERS = [list, np.array, lambda p: {0: list(p)}, lambda p: (np.array(p), "name")]
tables = st.lists(st.floats(0.2, 0.6), min_size=1, max_size=5)
makers = st.builds(
    lambda kind, holder: lambda p: kind(holder(p)),
    st.sampled_from([Frozen, Plain, Slotted]),
    st.sampled_from(HOLDERS),
)
MEASURES = [
    partial(brm.time_headways, density=0.2, warmup=10, steps=200),
    partial(brm.distance_headways, density=0.2, warmup=10, steps=200),
    partial(brm.fundamental_diagram, densities=[0.1, 0.5], warmup=10, steps=200),
    partial(brm.relaxation, density=0.2, times=[200]),
    partial(brm.coarsening, density=0.2, times=[200]),
]
quickly = settings(derandomize=True, deadline=None, max_examples=60, database=None)


@quickly
@given(makers, tables, st.sampled_from(MEASURES), st.sampled_from([1, None]))
@pytest.mark.filterwarnings(
    "error::UserWarning",
    "ignore::brmlib.SteadyStateWarning",
    "ignore:a ring of length",  # a drawn seed can leave this short ring with one cluster
)
def test_a_model_through_changing_measuring_saving_loading_and_resuming(make, p, measure, seed):
    measure = partial(measure, length=30, samples=2, workers=1)
    with tempfile.TemporaryDirectory() as folder:
        model = make(p)
        first = measure(model, seed=seed, checkpoint=folder)
        chances_in(model.table)[0] = chances_in(first.model.table)[0] = 0.95
        second = measure(model, seed=seed, checkpoint=folder)
        assert first.model == make(p) != second.model == model
        assert second == measure(make([0.95, *p[1:]]), seed=second.seed)

        brm.save(first, f"{folder}/first.csv")
        loaded = brm.load(f"{folder}/first.csv")
        assert loaded == first == measure(make(p), seed=first.seed)
        kept = set(Path(folder).glob("*/sample-*"))
        longer = measure(loaded.model, samples=3, seed=seed, checkpoint=folder)
        assert longer == measure(make(p), samples=3, seed=first.seed)
        assert len(set(Path(folder).glob("*/sample-*")) - kept) == 1


@quickly
@given(makers, tables)
def test_a_ring_holds_its_model_as_it_was(make, p):
    model = make(p)
    ring = brm.Ring(model, 50, seed=1)
    chances_in(model.table)[0] = chances_in(ring.model.table)[0] = 0.95
    assert ring.model == make(p)
    assert future(ring.copy(ring.model)) == future(ring.copy()) == future(ring)


def test_parameters_that_are_not_data_still_compare_and_resume(tmp_path):
    def make():
        model = Extended(0.5)
        model.things = (pd.Series([1, 2]), SimpleNamespace(a=np.ones(2)), chances_in, object())
        model.module = np
        return model

    assert measured(make(), checkpoint=tmp_path) == measured(make(), checkpoint=tmp_path)
    assert len(list(tmp_path.iterdir())) == 1


def test_a_default_that_would_be_ignored_is_refused():
    class Slow(brm.NaSch):
        q: float = 0.3

    @dataclass(frozen=True)
    class Untyped(brm.BusRoute):
        beta = 0.3

    @dataclass(frozen=True)
    class Right(brm.NaSch):
        q: float = 0.3

    with pytest.raises(TypeError, match=r"Slow sets q = 0\.3.*inherited 0\.9.*@dataclass"):
        Slow()
    with pytest.raises(TypeError, match=r"beta: float = 0\.3"):
        Untyped()
    assert Slow(0.3).q == Right().q == 0.3 and Right(0.9).q == 0.9


def test_a_rule_that_has_been_edited_is_noticed(tmp_path):
    class Edited(brm.GapModel):
        p = np.array([0.3])

        def hop_probability(self, gap):
            return self.p

    result, ring = measured(Edited()), brm.Ring(Edited(), 50, seed=1)
    Edited().p[0] = 0.9  # it belongs to the class, so no copy of the model holds it
    brm.save(result, tmp_path / "run.csv")
    with pytest.warns(UserWarning, match=r"run\.csv was measured with another hop_prob") as caught:
        assert brm.load(tmp_path / "run.csv") == result
    with pytest.warns(UserWarning, match="its model will not repeat them"):
        assert result.model == Edited()
    assert caught[0].filename == __file__ and future(ring.copy()) == future(ring)
    Edited.p[0] = 0.3
    with warnings.catch_warnings(action="error"):
        brm.load(tmp_path / "run.csv")
    Edited.hop_probability = lambda self, gap: self.gone
    with pytest.warns(UserWarning, match="another hop_probability"):
        brm.load(tmp_path / "run.csv")


def test_a_missing_rule_is_named():
    with pytest.raises(
        NotImplementedError, match=r"Bare must define hop_probability\(self, gap\)$"
    ):
        brm.Ring(type("Bare", (brm.GapModel,), {})())


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (lambda self, gap: 0.9 if gap > 2 else 0.5, "is given an array of gaps"),
        (lambda self, gap: None, "must return a number for each gap"),
        (lambda self, gap: [0.5, 0.9], "must return a number for each gap"),
    ],
)
def test_a_rule_of_the_wrong_form_is_named(rule, message):
    with pytest.raises(ValueError, match=message):
        measured(type("Wrong", (brm.GapModel,), {"hop_probability": rule})())


@pytest.mark.parametrize(
    "rule",
    [
        lambda self, gap: np.where(gap < gap.mean(), 0.3, 0.9),
        lambda self, gap: gap / gap.max(),
        lambda self, gap: np.where(gap > np.roll(gap, 1), 0.9, 0.3),
        lambda self, gap: np.where(gap == gap.min(), 0.3, 0.9),
        lambda self, gap: 1 - 1 / gap.size,
    ],
)
def test_a_rule_that_looks_at_the_other_gaps_is_pointed_to_step(rule):
    model = type("Nosy", (brm.GapModel,), {"hop_probability": rule})()
    for use in (brm.Ring, measured):
        with pytest.warns(UserWarning, match="never sees the gaps.*override step"):
            use(model)


@pytest.mark.slow
def test_the_rule_that_looks_at_the_mean_gap_works_as_a_step():
    class Nosy(brm.GapModel):
        def step(self, bus, waiting, rng):
            stops = np.flatnonzero(bus)
            gap = (np.roll(stops, -1) - stops - 1) % bus.size
            probability = np.zeros(bus.size)
            probability[stops] = np.where(gap < gap.mean(), 0.3, 0.9)
            return moved(bus, rng.random(bus.size) < probability), waiting

    h = brm.time_headways(Nosy(), 0.1, 1_000, 2_000, 1_000, samples=4, seed=1)
    error = np.hypot(h.velocity_stderr, 0.003)  # the expected value has two digits
    assert agrees(h.velocity, error, 0.74) and not agrees(h.velocity, error, 0.25)


def test_only_the_chances_and_rates_of_a_users_model_are_checked():
    @dataclass(frozen=True)
    class Mine(brm.GapModel):
        tau: float = 2.5
        distance: int = 3
        density: str = "high"
        seed: None = None
        length: float = 1e3
        alpha: float = 0.5

    assert list(vars(Mine()).values()) == [2.5, 3, "high", None, 1_000, 0.5]
    assert type(Mine().length) is type(Mine(tau=2.0).tau) is float
    with pytest.raises(ValueError, match="alpha must be a number from 0 to 1"):
        Mine(alpha=2)


@dataclass(frozen=True)
class Timetabled(brm.GapModel):
    times: object = range(1, 4)
    densities: object = frozenset({0.5, 0.25})

    def hop_probability(self, gap):
        return 0.5


def test_a_models_dict_may_have_any_keys():
    keys = {range(2): 1, frozenset({3}): 2, (4, 5): 3}
    assert Timetabled(keys) == Timetabled(keys.copy()) != Timetabled({})
