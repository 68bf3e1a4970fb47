"""Large requests under a cap on memory: each is done within it, or is refused at once."""

import gzip
import subprocess
import sys
from dataclasses import replace

import pytest

import brmlib as brm
from tests.marks import UNDER_STRESS

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads its size from /proc")
CAPPED = """
import resource, numpy as np, pandas as pd, brmlib as brm
brm.plot_space_time(brm.space_time(m := brm.BusRoute())).savefig("small.png")
brm.coarsening(m, length=100, times=[1], samples=2)
size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (size + 600 * 2**20,) * 2)
for program in {!r}:
    try:
        exec(program)
        print("done")
    except ValueError as error:
        print(error)
"""


def capped(folder, *programs):
    command = [sys.executable, "-c", CAPPED.format(programs)]
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", timeout=300)
    assert done.returncode == 0, done.stderr[-2_000:]
    return done.stdout.splitlines()


@pytest.mark.slow
@UNDER_STRESS
def test_large_jobs_cost_what_they_need(tmp_path):
    programs = [
        "brm.plot_space_time(brm.space_time(m, 0.1, 10**4, steps=10**4)).savefig('large.png')",
        "brm.coarsening(m, 0.1, 10**6, times=[1, 2, 3, 4], samples=2, workers=1).size",
        "brm.coarsening(m, 0.1, 9_999_991, [1], samples=1, max_distance=99, workers=1).size",
    ]
    assert capped(tmp_path, *programs) == ["done"] * 3


@pytest.mark.slow
@UNDER_STRESS
def test_jobs_that_cannot_fit_are_refused(tmp_path):
    programs = {
        "samples × the number of times": "brm.relaxation(m, times=range(1, 10**5), samples=1000)",
        "max_distance": "brm.coarsening(m, 0.1, 10**7, times=range(20), samples=1)",
        "the number of buses": "brm.trajectories(m, 0.1, 10**5, steps=20_000)",
        "steps / every": "brm.space_time(m, 0.1, 10**5, steps=9_000)",
    }
    for cause, message in zip(programs, capped(tmp_path, *programs.values()), strict=True):
        assert f"{cause}" in message and "GB of memory" in message


@pytest.mark.slow
@UNDER_STRESS
def test_a_small_file_cannot_unpack_into_gigabytes(tmp_path):
    brm.save(brm.time_headways(brm.NaSch(), length=60, samples=2), tmp_path / "run.csv")
    sound = (tmp_path / "run.csv").read_bytes()
    fillers = [(b"", b"0"), (sound, b"0"), (sound, b"\n"), (sound, b"headway,1,1,1,1\n")]
    for number, (start, filler) in enumerate(fillers):
        bomb = gzip.compress(start) + 300 * gzip.compress(filler * (10**7 // len(filler)))
        (tmp_path / f"{number}.gz").write_bytes(bomb)
    messages = capped(tmp_path, *(f"brm.load('{number}.gz')" for number in range(4)))
    assert ["is damaged" in message for message in messages] == [True] * 4


def test_distance_never_averages_all_samples_for_each_one(monkeypatch):
    from brmlib.measurements import distance

    def counted(*given):
        return [replace(side, bins=side.bins.view(Counted)) for side in sides(*given)]

    class Counted(distance.np.ndarray):
        def mean(self, *args, **options):
            means.append(1)
            return self.view(distance.np.ndarray).mean(*args, **options)

    means, sides = [], distance.sides
    monkeypatch.setattr(distance, "sides", counted)
    brm.distance(*(brm.stored(f"headways-{name}-c0.5-rate0.5") for name in "YZ"))
    assert len(means) == 2
