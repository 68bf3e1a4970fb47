import subprocess
import sys
import time
from functools import partial
from pathlib import Path
from subprocess import PIPE
from types import SimpleNamespace

import pytest

import brmlib as brm
from brmlib._helpers import files
from brmlib.paper import scales
from tests.marks import UNDER_STRESS

# With some drawn seeds, these short rings are left with one cluster.
pytestmark = pytest.mark.filterwarnings("ignore:a ring of length")

MEASUREMENTS = [
    brm.time_headways,
    brm.distance_headways,
    brm.fundamental_diagram,
    brm.relaxation,
    brm.coarsening,
]


@pytest.mark.parametrize("seed", [1, None])
@pytest.mark.parametrize("measure", MEASUREMENTS)
def test_the_same_call_carries_on(measure, seed, runs, tmp_path):
    call = partial(measure, brm.BusRoute(0.1), length=60, samples=3)
    with pytest.raises(KeyboardInterrupt):
        call(seed=seed, checkpoint=tmp_path)
    resumed = call(seed=seed, checkpoint=tmp_path)
    assert resumed == call(seed=seed, checkpoint=tmp_path) and runs == [0, 1, 2, 2]
    assert resumed == call(seed=resumed.seed)
    assert call(seed=2, checkpoint=tmp_path) == call(seed=2) != resumed


@pytest.mark.slow
@UNDER_STRESS
def test_a_killed_measurement_carries_on(tmp_path):
    call = (
        "brm.time_headways(brm.BusRoute(0.5), 0.5, samples=30, seed=1, workers=1, checkpoint={!r})"
    )
    program = "import brmlib as brm; " + call.format(str(tmp_path))
    with subprocess.Popen([sys.executable, "-c", program]) as process:
        while process.poll() is None and len(list(tmp_path.glob("*/sample-*"))) < 3:
            time.sleep(0.01)
        process.kill()
    kept = {path: path.stat().st_mtime_ns for path in tmp_path.glob("*/sample-*")}
    assert 3 <= len(kept) < 30
    assert eval(call.format(str(tmp_path))) == eval(call.format(None))
    assert all(path.stat().st_mtime_ns == written for path, written in kept.items())


def test_a_paper_scale_figure_resumes_in_its_folder(runs, tmp_path, monkeypatch):
    monkeypatch.setattr(scales, "PAPER_HEADWAYS", scales.PAPER_HEADWAYS._replace(samples=3))
    call = partial(brm.figure_data, 5, tmp_path, density=0.6, arrival_rate=0.2, scale="paper")
    with pytest.raises(KeyboardInterrupt):
        call()
    data = call()
    assert data.equals(call()) and runs == [0, 1, 2, 2]
    assert "Paper scale: L = 10,000" in data.attrs["notes"][0]
    assert [brm.load(path).samples for path in tmp_path.iterdir()] == [3]


@pytest.mark.parametrize("seed", [1, None])
@pytest.mark.parametrize("measure", MEASUREMENTS)
def test_more_samples_extend_a_run_and_fewer_reuse_it(measure, seed, runs, tmp_path):
    runs += [None] * 3  # past the interruption
    call = partial(measure, brm.BusRoute(0.1), length=60)
    four, eight, two = (call(samples=n, seed=seed, checkpoint=tmp_path) for n in (4, 8, 2))
    assert runs[3:] == list(range(8))
    for result in (four, eight, two):
        assert result == call(samples=result.samples, seed=four.seed)


RACER = """
import sys
from brmlib import NaSch, time_headways
print("ready", flush=True)
for folder in sys.stdin:
    size = dict(length=20, warmup=0, steps=50, samples=2)
    print(time_headways(NaSch(), **size, checkpoint=folder.strip()).seed, flush=True)
"""


@pytest.mark.slow
@UNDER_STRESS
def test_processes_that_start_together_agree_on_the_seed(tmp_path):
    command, pipes = [sys.executable, "-c", RACER], dict(stdin=PIPE, stdout=PIPE, text=True)
    with subprocess.Popen(command, **pipes) as one, subprocess.Popen(command, **pipes) as other:
        assert one.stdout.readline() == other.stdout.readline() == "ready\n"
        for attempt in range(30):
            for process in (one, other):
                print(tmp_path / str(attempt), file=process.stdin, flush=True)
            assert int(one.stdout.readline()) == int(other.stdout.readline())
    assert not list(tmp_path.glob("*/.*"))


def test_a_damaged_seed_is_named_and_can_be_deleted(tmp_path):
    call = partial(brm.time_headways, brm.NaSch(), length=20, samples=1, checkpoint=tmp_path)
    first = call()
    (path,) = tmp_path.glob("seed-*/*")
    path.write_bytes(b"?")
    with pytest.raises(ValueError, match=r"seed\.txt is damaged"):
        call()
    path.unlink()
    assert call() == call() != first


def test_a_file_that_windows_holds_for_a_moment_is_waited_for(tmp_path, monkeypatch):
    refusals, replace = [PermissionError(13, "in use")] * 2, Path.replace

    def busy_at_first(draft, target):
        if refusals:
            raise refusals.pop()
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", busy_at_first)
    monkeypatch.setattr(files, "sys", SimpleNamespace(platform="win32"))
    files.write_text(tmp_path / "a.txt", ["whole"])
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"whole"]


@pytest.mark.parametrize("system", ["win32", "linux"])
def test_a_file_that_stays_locked_on_windows_may_be_open_elsewhere(system, tmp_path, monkeypatch):
    def refuse(draft, target):
        raise PermissionError(13, "Access denied")

    monkeypatch.setattr(Path, "replace", refuse)
    monkeypatch.setattr(files, "sys", SimpleNamespace(platform=system))
    monkeypatch.setattr(files, "_PAUSES", ())
    with pytest.raises(PermissionError, match=r"Access denied.*a\.csv") as caught:
        files.write_text(tmp_path / "a.csv", ["whole"])
    assert ("another program" in str(caught.value)) == (system == "win32")


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows locks a file that is open")
def test_saving_onto_an_open_file_says_so_and_keeps_it(tmp_path):
    path = tmp_path / "run.csv"
    path.write_bytes(b"as it was")
    with path.open("rb"), pytest.raises(PermissionError, match="may have the file open"):
        brm.save(brm.stored("headways-Z-c0.5-rate0.5"), path)
    assert [one.read_bytes() for one in tmp_path.iterdir()] == [b"as it was"]


SHARING = """
import sys
import brmlib as brm

for line in sys.stdin:
    run = brm.time_headways(
        brm.NaSch(), 0.3, 50, 100, 500, 8, seed=1, checkpoint=line.strip(), progress=False
    )
    print(run.velocity, flush=True)
"""


@pytest.mark.slow
@UNDER_STRESS
def test_two_processes_share_a_folder_round_after_round(tmp_path):
    command = [sys.executable, "-c", SHARING]
    pipes = dict(stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, bufsize=1)
    with subprocess.Popen(command, **pipes) as one, subprocess.Popen(command, **pipes) as other:
        for folder in range(100):
            for process in (one, other):
                print(tmp_path / str(folder), file=process.stdin)
            assert float(one.stdout.readline()) == float(other.stdout.readline())
