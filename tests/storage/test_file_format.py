import gzip
import json

import pandas as pd
import pytest

import brmlib as brm
from brmlib import cli
from tests.storage.examples import MEASURE, SMALL


@pytest.fixture
def saved(tmp_path):
    brm.save(MEASURE["time_headways"](), tmp_path / "run.csv")
    return tmp_path / "run.csv"


@pytest.mark.parametrize("suffix", [".csv", ".csv.gz"])
@pytest.mark.parametrize("kind", MEASURE)
def test_round_trip_and_plain_pandas(kind, suffix, tmp_path):
    result, path = MEASURE[kind](), tmp_path / "é λ" / f"run{suffix}"
    brm.save(result, path)
    loaded = brm.load(str(path))
    assert loaded == result and loaded.versions == result.versions
    assert type(loaded) is type(result)
    plain = pd.read_csv(path, comment="#")
    assert plain.columns.tolist() == ["quantity", "t", "x", "0", "1", "2"]
    assert (plain.iloc[:, 3:].to_numpy() == result.counts.to_numpy()).all()


@pytest.mark.parametrize(
    "harmless",
    [
        lambda b: b.replace(b"\n", b"\r\n"),
        lambda b: b"\xef\xbb\xbf" + b,
        lambda b: b + b"\n",
        gzip.compress,
    ],
)
def test_a_resaved_file_opens(saved, harmless):
    before = brm.load(saved)
    saved.write_bytes(harmless(saved.read_bytes()))
    assert brm.load(saved) == before


def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    result = brm.time_headways(brm.NaSch(), steps=300, checkpoint="~/kept", **SMALL)
    brm.save(result, "~/kinetics.csv.gz")
    assert brm.load("~/kinetics.csv.gz") == brm.stored("kinetics", "~") == result
    assert cli.main(["figures", "2", "--out=~/out"]) == 0
    assert [path.name for path in tmp_path.iterdir()] == ["home"]


@pytest.mark.parametrize(
    "damage",
    [
        lambda b: b"",
        lambda b: b[:40],
        lambda b: b[: b.rindex(b"\n", 0, -1) + 1],
        lambda b: b[:-2],
        lambda b: b[:-1] + b"7\n",
        lambda b: b.replace(b'"alpha": 0.9', b'"alpha": 0.8'),
        lambda b: b.partition(b"\n")[2],
        lambda b: gzip.compress(b)[:-20],
        lambda b: bytes(range(256)),
    ],
)
def test_a_damaged_file_is_named(saved, damage):
    saved.write_bytes(damage(saved.read_bytes()))
    with pytest.raises(ValueError, match=r"run\.csv is damaged"):
        brm.load(saved)


def test_a_newer_format_is_named(saved):
    saved.write_text("# " + json.dumps({"format": 2}) + "\n", encoding="utf-8")
    with pytest.raises(ValueError, match=r"run\.csv has format 2.*upgrade brmlib"):
        brm.load(saved)


def test_a_failed_write_keeps_the_old_file(saved, monkeypatch):
    def disk_full(descriptor):
        raise OSError("disk full")

    before = saved.read_bytes()
    monkeypatch.setattr("os.fsync", disk_full)
    with pytest.raises(OSError, match="disk full"):
        brm.save(MEASURE["coarsening"](), saved)
    assert saved.read_bytes() == before and list(saved.parent.iterdir()) == [saved]
