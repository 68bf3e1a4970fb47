"""Files that the real LibreOffice Calc has opened and saved again."""

import shutil
import subprocess
from dataclasses import dataclass

import numpy as np
import pytest

import brmlib as brm
from book.builder import ROOT
from tests.programs import needs
from tests.storage.examples import MEASURE

PAIRS = ROOT / "tests" / "format1" / "libreoffice"


@dataclass(frozen=True)
class Wordy(brm.GapModel):
    title: str = 'a, "quoted", λ'
    nothing: str = ""
    numbers: tuple = (0.1, 0.30000000000000004, 1.0, 1e-5, True, None, 10**17 + 1, 0.5)
    words: tuple = ("x", "y z", "0.5", "=1+1", "-1+3", "@A1", "w")
    formula: str = "a,=1+1,b;=2+2;c,007,1/2,d"

    def hop_probability(self, gap):
        return 0.5


RESULTS = MEASURE | {
    "linspace": lambda: brm.fundamental_diagram(brm.NaSch(), np.linspace(0.1, 0.9, 9), 100, 0, 99),
    "drift": lambda: brm.fundamental_diagram(brm.BusRoute(), [0.1, 0.9], 2_000, 0, 2_000, 8, 1),
    "two_states": lambda: brm.time_headways(brm.ModelZ(), 0.446, 500, samples=2, seed=1),
    "own_model": lambda: brm.time_headways(Wordy(), length=60, samples=2),
    "stored": lambda: brm.stored("headways-BRMPU-c0.1-rate0.01"),
}
# The numbers are the delimiter, the quote and the encoding; 1031 is German.
AS_GERMAN = "csv:Text - txt - csv (StarCalc):59,34,76,1,,1031"
AS_TABS_IN_UTF16 = "csv:Text - txt - csv (StarCalc):9,34,65535"
ROUTES = {
    "default": ["csv"],
    "semicolons": [AS_GERMAN],
    "tabs": [AS_TABS_IN_UTF16],
    "through a workbook": ["xlsx", "csv"],
}


@pytest.mark.parametrize("name", ["coarse", "fd_linspace"])
def test_a_pair_from_version_7_4_loads_equal(name):
    assert brm.load(PAIRS / f"{name}.resaved.csv") == brm.load(PAIRS / f"{name}.csv")


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("originals")
    for name, measure in RESULTS.items():
        brm.save(measure(), folder / f"{name}.csv")
    return folder


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.slow
@pytest.mark.ci_only("a real spreadsheet program")
def test_what_calc_saves_loads_equal(route, originals, tmp_path):
    program = shutil.which("soffice") or needs("no LibreOffice: install libreoffice-calc")
    profile = f"-env:UserInstallation={(originals.parent / 'calc').as_uri()}"
    folder = originals
    for step, form in enumerate(ROUTES[route]):
        files, folder = list(folder.iterdir()), tmp_path / str(step)
        command = [program, profile, "--headless", "--convert-to", form, "--outdir", folder]
        subprocess.run([*command, *files], check=True, capture_output=True)
    for original in originals.iterdir():
        resaved = folder / original.name
        assert resaved.read_bytes() != original.read_bytes()
        again, before = brm.load(resaved), brm.load(original)
        assert again == before and again.unsteady == before.unsteady, original.name


def test_a_count_that_was_changed_in_calc_is_still_caught(tmp_path):
    text = (PAIRS / "coarse.resaved.csv").read_bytes()
    (tmp_path / "run.csv").write_bytes(text.replace(b"pairs,10,0,10,10", b"pairs,10,0,10,11"))
    with pytest.raises(ValueError, match=r"a count or a parameter was changed.*removed\)$"):
        brm.load(tmp_path / "run.csv")
