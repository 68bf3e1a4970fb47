"""The checkpoint folders that each release wrote resume, and can be extended."""

import shutil

import pytest

import brmlib as brm
from brmlib.paper.catalogue import RUNS, path_of
from brmlib.paper.reproduce import compute
from tests import released_models
from tests.marks import AT_THE_PAPERS_SCALE
from tests.released_models import MORE_CALLS, WRITTEN
from tests.sampling.released import CALLS, REPRODUCED


@pytest.fixture
def released(tmp_path):
    """Each folder lacks its last sample."""
    return shutil.copytree(WRITTEN / "checkpoints", tmp_path / "released")


@pytest.mark.parametrize("name", CALLS)
def test_a_released_folder_resumes(name, released, runs):
    resumed = CALLS[name](checkpoint=released)
    assert runs == [2]
    runs += [None] * 2  # past the interruption
    whole = CALLS[name](seed=resumed.seed)
    assert resumed == whole and resumed.unsteady == whole.unsteady


@pytest.mark.slow
@AT_THE_PAPERS_SCALE
def test_a_released_folder_of_brm_reproduce_resumes(released, runs):
    runs += [None] * 3  # past the interruption
    assert compute(RUNS[REPRODUCED], path_of(REPRODUCED, released)) == brm.stored(REPRODUCED)
    assert runs[3:] == list(range(2, 100)) and not list(released.glob("unfinished-*"))


@pytest.mark.parametrize("name", CALLS)
def test_a_released_folder_is_extended_and_reused(name, released, runs):
    runs += [None] * 3  # past the interruption
    two, five, three = (CALLS[name](samples=n, checkpoint=released) for n in (2, 5, 3))
    assert runs[3:] == [2, 3, 4] and two.seed == five.seed == three.seed
    assert five == CALLS[name](samples=5, seed=five.seed)


@pytest.mark.parametrize(
    ("version", "name"),
    [
        ("1.1.0", "namesakes"),
        *(("1.4.0", name) for name in released_models.CALLS),
        *(("1.5.0", name) for name in released_models.CALLS | MORE_CALLS),
    ],
)
def test_a_finished_folder_gives_the_saved_result_and_runs_no_sample(version, name, runs, tmp_path):
    folder = shutil.copytree(WRITTEN / version / "checkpoint", tmp_path / "checkpoint")
    resumed = (released_models.CALLS | MORE_CALLS)[name](checkpoint=folder)
    assert resumed == brm.load(WRITTEN / "1.5.0" / f"{name}.csv") and runs == []


def test_the_folder_of_a_nasch_with_a_hop_probability_is_extended_by_a_gap_model(runs, tmp_path):
    rule = released_models.Hooked.hop_probability
    kind = type("Hooked", (brm.GapModel,), {"q": 0.9, "hop_probability": rule})

    folder = shutil.copytree(WRITTEN / "1.5.0" / "checkpoint", tmp_path / "checkpoint")
    settings = MORE_CALLS["hooked"].keywords | {"samples": 3}
    assert brm.time_headways(kind(), **settings, checkpoint=folder).samples == 3 and runs == [2]


@pytest.mark.parametrize("name", released_models.SEARCHING_CALLS)
def test_a_folder_with_the_default_warmup_resumes_and_equals_a_fresh_run(name, runs, tmp_path):
    call = released_models.SEARCHING_CALLS[name]
    folder = shutil.copytree(WRITTEN / "2.0.0" / "checkpoint", tmp_path / "checkpoint")
    saved = brm.load(WRITTEN / "2.0.0" / f"{name}.csv")
    assert call(checkpoint=folder) == saved and runs == []
    assert call() == saved and saved.versions["brmlib"] == "2.0.0"


def test_a_folder_whose_default_start_has_changed_resumes_with_the_random_start(runs, tmp_path):
    folder = shutil.copytree(WRITTEN / "2.0.0" / "checkpoint", tmp_path / "checkpoint")
    saved = brm.load(WRITTEN / "2.0.0" / "two_states.csv")
    assert released_models.TWO_STATES(start="random", checkpoint=folder) == saved and runs == []
    assert released_models.TWO_STATES(checkpoint=folder).settings["start"] == "jam"
    assert runs == [0, 1]
    # The run from the jam has left the old samples in place.
    assert released_models.TWO_STATES(start="random", checkpoint=folder) == saved
    assert runs == [0, 1]
