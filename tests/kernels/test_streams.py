"""A seed gives the history that it gave in version 1.0, at every vector width."""

import hashlib
import json
import os
import subprocess
import sys

import pytest

import brmlib as brm
from benchmarks.widths import narrower_settings
from book.builder import ROOT

RINGS = ((97, 0.3), (512, 0.5), (5_000, 0.004))
VERSION_1_0 = [
    (brm.BusRoute(), "972a5f3252b6 314226204a21 ce87ee9a8b10"),
    (brm.BusRoute(0.3, 0.37, 0.81), "718f3ec8ba35 a3e544da9c07 05ff6888a3ed"),
    (brm.BusRoute(1, 1, 1e-5), "8abe1a279a1a 7493b3982b19 f4394353b2ac"),
    (brm.NaSch(0.7), "33dca837e854 943b905b71a5 12148336e604"),
    (brm.ModelY(0.1), "5d60cd79f81d c7dfe45d0b7f 385b0364a433"),
    (brm.ModelZ(0.1), "f44578768d30 a22c5436298e 557c5c279291"),
    (brm.TASEP(), "356ea78bf67f 9167f1a851d4 4d1a02eb59d2"),
    (brm.BusRoute(update="random-sequential"), "eb10a46da61c 40717bd3b848 dd42508ab9ed"),
]


def history(model, length, density):
    ring, digest = brm.Ring(model, length, density, seed=5), hashlib.sha256()
    for steps in (1, 300, 1_700):
        ring.run(steps)
        digest.update(repr((ring.hops, ring.positions.tolist(), ring.passengers.tolist())).encode())
    return digest.hexdigest()[:12]


def under(settings):
    command = [sys.executable, "-m", __name__]
    environment = os.environ | settings
    return subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)


COMPILES = pytest.mark.ci_only("kernels compiled afresh, and other vector widths")
NARROWER = [pytest.param(settings, marks=COMPILES) for settings in narrower_settings()]


@pytest.mark.parametrize("settings", [{}, *NARROWER], ids=str)
@pytest.mark.slow
def test_histories_are_those_of_version_1_0(settings):
    assert json.loads(under(settings).stdout) == [digests for _, digests in VERSION_1_0]


@pytest.mark.slow
@COMPILES
def test_the_kernels_scalar_indices_stay_within_their_arrays(tmp_path):
    done = under({"NUMBA_BOUNDSCHECK": "1", "NUMBA_CACHE_DIR": str(tmp_path)})
    assert done.returncode == 0, done.stderr


def test_numba_without_its_compiler_is_named():
    assert "unset NUMBA_DISABLE_JIT" in under({"NUMBA_DISABLE_JIT": "1"}).stderr.splitlines()[-1]


if __name__ == "__main__":
    print(json.dumps([" ".join(history(m, *ring) for ring in RINGS) for m, _ in VERSION_1_0]))
    for model, _ in VERSION_1_0[3:7]:  # each engine with its detectors, on a full-tilt ring
        brm.time_headways(model, 0.5, 32, 1_000, 1_000, samples=1, seed=1)
