"""A ring that any release has pickled runs on to the history that it would have had there."""

import copy
import gzip
import json
import pickle
import pickletools
import warnings
from dataclasses import dataclass

import numpy as np
import pytest

import brmlib as brm
from tests import released_models
from tests.released_models import MORE_MODELS, WRITTEN

RINGS = WRITTEN / "rings"  # a folder for each version that wrote them
MODELS = ["BRMPU", "BRMRSU", "Y", "Z", "NaSch", "TASEP", "own"]


@dataclass(frozen=True)
class Cautious(brm.GapModel):
    """The pickles of the model "own" name this class."""

    safe: int = 3

    def hop_probability(self, gap):
        return np.where(gap >= self.safe, 0.9, 0.5)


def loaded(version, name):
    return pickle.loads(gzip.decompress((RINGS / version / f"{name}.pickle.gz").read_bytes()))


def future(ring):
    ring.run(500)
    return [ring.time, ring.hops, ring.positions.tolist(), np.flatnonzero(ring.passengers).tolist()]


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("version", ["1.2", "1.3", "1.4"])
def test_a_released_pickle_runs_on_to_the_same_history(version, name):
    expected = json.loads((RINGS / version / "futures.json").read_bytes())[name]
    ring = loaded(version, name)
    assert (ring.time, ring.length, ring.seed) == (333, 70, 7)
    for twin in (ring.copy(), copy.deepcopy(ring), pickle.loads(pickle.dumps(ring)), ring):
        assert future(twin) == expected


@pytest.mark.parametrize(
    ("version", "name"),
    [
        *(("1.4.0", name) for name in released_models.MODELS),
        *(("1.5.0", name) for name in released_models.MODELS | MORE_MODELS),
    ],
)
def test_a_ring_of_a_later_release_has_its_model_and_its_history(version, name):
    expected = json.loads((WRITTEN / version / "futures.json").read_bytes())[name]
    ring = pickle.loads(gzip.decompress((WRITTEN / version / f"{name}.pickle.gz").read_bytes()))
    if name == "step":
        assert ring.model.clock == 333 and ring.waiting["timer"].any()
        expected.pop()  # that version took the timers for passengers
    else:
        assert ring.model == (released_models.MODELS | MORE_MODELS)[name]
    for twin in (ring.copy(), pickle.loads(pickle.dumps(ring)), ring):
        assert future(twin)[: len(expected)] == expected


def test_a_released_ring_keeps_the_state_on_its_model():
    folder = WRITTEN / "2.0.0"
    ring = pickle.loads(gzip.decompress((folder / "step.pickle.gz").read_bytes()))
    assert ring.model.clock == 333
    for twin in (ring.copy(), pickle.loads(pickle.dumps(ring)), ring):
        assert future(twin) == json.loads((folder / "futures.json").read_bytes())["step"]
        assert twin.model.clock == 833


@pytest.mark.parametrize("version", ["1.2", "1.3", "1.4"])
def test_a_released_pickle_keeps_its_kernel_whatever_its_class_has_now(version, monkeypatch):
    pickled = gzip.decompress((RINGS / version / "own.pickle.gz").read_bytes())
    expected = future(pickle.loads(pickled))
    monkeypatch.setattr(Cautious, "hop_probability", lambda self, gap: gone)  # noqa: F821
    assert future(pickle.loads(pickled)) == expected
    monkeypatch.setattr(Cautious, "step", released_models.Parked.step, raising=False)
    with warnings.catch_warnings(action="error"):
        ring = pickle.loads(pickled)
    for twin in (ring.copy(), pickle.loads(pickle.dumps(ring)), ring):
        assert future(twin) == expected


@pytest.mark.parametrize("name", MODELS)
def test_a_pickle_names_nothing_private(name):
    pickled = pickle.dumps(loaded("1.2", name))
    words = {word for _, word, _ in pickletools.genops(pickled) if isinstance(word, str)}
    assert {word for word in words if "brmlib" in word} <= {"brmlib.ring", "brmlib.models"}
    assert {word for word in words if word.startswith("_")} <= {"_frombuffer", "_reconstruct"}


def test_a_pickle_keeps_a_users_attribute_and_the_rule_as_it_was(monkeypatch):
    ring = loaded("1.3", "own")
    ring.label = "mine"
    pickled = pickle.dumps(ring)
    monkeypatch.setattr(Cautious, "hop_probability", lambda self, gap: 0.1)
    twin = pickle.loads(pickled)
    assert twin.label == "mine" and future(twin) == future(ring)
