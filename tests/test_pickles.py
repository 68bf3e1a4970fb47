"""A ring that any release has pickled runs on to the history that it would have had there."""

import copy
import gzip
import json
import pickle
import pickletools
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

import brmlib as brm

RINGS = Path(__file__).parent / "format1" / "rings"  # a folder for each version that wrote them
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
