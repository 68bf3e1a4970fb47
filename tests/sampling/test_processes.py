"""A user's rule in other processes: always the present one, from a notebook or a bare script."""

import importlib
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_all_start_methods, get_context

import psutil
import pytest

from tests.marks import UNDER_STRESS
from tests.programs import run

pytestmark = pytest.mark.slow

RULES = """
import numpy as np
import brmlib as brm

def chance():
    return {chance}

class ByGap(brm.GapModel):
    def hop_probability(self, gap):
        return chance()

class ByStep(brm.NaSch):
    def step(self, bus, waiting, rng):
        hops = bus & ~np.roll(bus, -1) & (rng.random(bus.size) < chance())
        return (bus & ~hops) | np.roll(hops, 1), waiting

class InNumPy(brm.BusRoute):
    step = brm.BusRoute.step

def measure(kind, **how):
    return brm.time_headways(kind(), 0.1, 100, 100, 500, samples=2, seed=1, **how)
"""
EDITS_WITH_AN_OPEN_POOL = """
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

def check(pool):
    for kind in (ByGap, ByStep, InNumPy):
        assert measure(kind, executor=pool) == measure(kind), kind

if __name__ == "__main__":
    with ProcessPoolExecutor(1, get_context({method!r})) as pool:
        check(pool)
        exec({edited!r})
        check(pool)
        exec("def chance(): return 0.5")
        check(pool)
"""


@pytest.mark.parametrize(
    "method",
    [
        pytest.param(one, marks=UNDER_STRESS if k else ())
        for k, one in enumerate(get_all_start_methods())
    ],
)
def test_an_open_pool_runs_an_edited_class_or_helper(method, tmp_path):
    edits = EDITS_WITH_AN_OPEN_POOL.format(method=method, edited=RULES.format(chance=0.2))
    (tmp_path / "script.py").write_text(RULES.format(chance=0.9) + edits, encoding="utf-8")
    assert run(sys.executable, "script.py", cwd=tmp_path) == ""


@UNDER_STRESS
def test_a_worker_with_an_older_module_refuses_and_nothing_is_stored(tmp_path, monkeypatch):
    path = tmp_path / "my_rules.py"
    path.write_text(RULES.format(chance=0.9), encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    rules = importlib.import_module("my_rules")
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        rules.measure(rules.ByGap, executor=pool)
        path.write_text(RULES.format(chance=0.25), encoding="utf-8")
        importlib.reload(rules)
        for kind, folder in ((rules.ByGap, tmp_path / "kept"), (rules.ByStep, None)):
            with pytest.raises(RuntimeError, match=r"another rule for By.*start a new executor"):
                rules.measure(kind, executor=pool, checkpoint=folder)
    assert not list(tmp_path.glob("kept/*/sample-*"))


@UNDER_STRESS  # the tutorial, which test_manual.py runs, has two workers too
def test_two_workers_are_processes_even_in_a_script_without_a_guard(tmp_path):
    program = """
import os
class Signed(ByStep):
    def step(self, bus, waiting, rng):
        open(f"pid-{os.getpid()}", "w").close()
        return super().step(bus, waiting, rng)
assert measure(Signed, workers=2) == measure(Signed)
print("once")
"""
    (tmp_path / "script.py").write_text(RULES.format(chance=0.9) + program, encoding="utf-8")
    assert run(sys.executable, "script.py", cwd=tmp_path).split() == ["once"]
    assert len(list(tmp_path.glob("pid-*"))) > 1


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
@pytest.mark.parametrize("send", ["kill", "killpg"], ids=["as Jupyter does", "as a terminal does"])
@UNDER_STRESS
def test_ctrl_c_ends_the_processes(send, tmp_path, ctrl_c):
    program = """
import os, sys
class Signed(ByStep):
    def step(self, bus, waiting, rng):
        open(f"pid-{os.getpid()}", "w").close()
        return bus, waiting
try:
    brm.time_headways(Signed(), 0.1, 100, 0, 10**9, samples=9, workers=2)
except KeyboardInterrupt:
    print("stopped", flush=True)
    sys.stdin.read()
"""
    command = [sys.executable, "-c", RULES.format(chance=0.9) + program]
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen(command, cwd=tmp_path, start_new_session=True, **pipes) as process:
        while process.poll() is None and len(list(tmp_path.glob("pid-*"))) < 3:
            time.sleep(0.05)
        getattr(os, send)(process.pid, signal.SIGINT)
        assert process.stdout.readline() == b"stopped\n"
        pids = [int(path.name[4:]) for path in tmp_path.glob("pid-*")]
        alive = [pid for pid in pids if psutil.pid_exists(pid)]
        _, complaints = process.communicate(b"")
    assert alive == [process.pid] and complaints == b""
