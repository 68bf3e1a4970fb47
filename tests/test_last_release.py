"""The files, checkpoints and pickled rings of version 1.4.0 open whole."""

import gzip
import json
import pickle
import shutil
from pathlib import Path

import pytest

import brmlib as brm
from brmlib.sampling import ensemble
from tests.released_models import CALLS, MODELS
from tests.test_pickles import future

WRITTEN = Path(__file__).parent / "format1" / "1.4.0"


@pytest.mark.parametrize("name", CALLS)
def test_a_file_and_a_checkpoint_equal_a_fresh_run(name, tmp_path, monkeypatch):
    fresh = CALLS[name]()
    loaded = brm.load(WRITTEN / f"{name}.csv")
    assert loaded == fresh and loaded.versions["brmlib"] == "1.4.0"
    monkeypatch.setattr(ensemble, "task", pytest.fail)  # no sample may be run again
    assert CALLS[name](checkpoint=shutil.copytree(WRITTEN / "checkpoint", tmp_path / "c")) == fresh


@pytest.mark.parametrize("name", MODELS)
def test_a_ring_runs_on_to_the_same_history(name):
    expected = json.loads((WRITTEN / "futures.json").read_bytes())[name]
    ring = pickle.loads(gzip.decompress((WRITTEN / f"{name}.pickle.gz").read_bytes()))
    assert ring.model == MODELS[name]
    for twin in (ring.copy(), pickle.loads(pickle.dumps(ring)), ring):
        assert future(twin) == expected
