"""The results that each release saved open whole."""

import warnings

import pandas as pd
import pytest

import brmlib as brm
from tests.released_models import CALLS, MORE_CALLS, WRITTEN, Hooked, Loaded
from tests.sampling.released import Shy
from tests.storage.examples import MEASURE
from tests.test_identity import Timetabled


@pytest.mark.parametrize("kind", MEASURE)
def test_files_of_format_1_still_open(kind):
    """These files are frozen: every later version has to read them."""
    path = WRITTEN / f"{kind}.csv"
    loaded, plain = brm.load(path), pd.read_csv(path, comment="#")
    assert loaded.plan == MEASURE[kind]().plan
    assert loaded.counts.reset_index().to_numpy().tolist() == plain.to_numpy().tolist()


@pytest.mark.parametrize(
    ("version", "name"),
    [*(("1.4.0", name) for name in CALLS), *(("1.5.0", name) for name in [*CALLS, "namesakes"])],
)
def test_a_file_equals_a_fresh_run(version, name):
    loaded = brm.load(WRITTEN / version / f"{name}.csv")
    assert loaded == (CALLS | MORE_CALLS)[name]() and loaded.versions["brmlib"] == version


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("name", "model"), [("hooked", Hooked()), ("step", Loaded(0.1))])
def test_a_file_of_a_users_rule_has_its_model_and_counts(name, model):
    path = WRITTEN / "1.5.0" / f"{name}.csv"
    loaded, plain = brm.load(path), pd.read_csv(path, comment="#")
    assert loaded.model == model
    assert loaded.counts.reset_index().to_numpy().tolist() == plain.to_numpy().tolist()


def test_a_file_without_a_digest_of_its_rule_still_loads():
    with warnings.catch_warnings(action="error"):
        assert brm.load(WRITTEN / "own_model.csv").model == Shy()


@pytest.mark.parametrize("times", [range(1, 4), {3, 1, 2}], ids=repr)
def test_a_model_with_a_range_or_a_set_is_saved_as_version_1_2_saved_it(times, tmp_path):
    run = brm.time_headways(Timetabled(times), 0.5, 20, 10, 50, samples=2, seed=1)
    brm.save(run, tmp_path / "run.csv")
    released = brm.load(WRITTEN / "range_and_set.csv")
    assert brm.load(tmp_path / "run.csv") == run == released
