"""A user's rule in other processes: always the present one, from a notebook or a bare script."""

import importlib
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from multiprocessing import get_all_start_methods, get_context

import cloudpickle
import psutil
import pytest

import brmlib as brm
from brmlib.sampling import processes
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


@pytest.fixture
def module(tmp_path, monkeypatch):
    """Writes a module of a user's and imports it, or reloads it."""
    names = set()

    def write(name, source):
        (tmp_path / f"{name}.py").write_text(source, encoding="utf-8")
        importlib.invalidate_caches()
        names.add(name)
        return importlib.reload(importlib.import_module(name))

    monkeypatch.syspath_prepend(tmp_path)
    yield write
    for name in names:
        del sys.modules[name]


def test_workers_run_a_module_as_it_is_in_the_session_even_without_its_file(module, tmp_path):
    rules = module("my_rules", "CHANCE = 0.9" + RULES.format(chance="CHANCE"))
    as_in_the_file = rules.measure(rules.ByStep)
    rules.CHANCE = 0.3
    (tmp_path / "my_rules.py").unlink()  # as after %cd
    assert rules.measure(rules.ByStep, workers=2) == rules.measure(rules.ByStep) != as_in_the_file


def test_an_executor_within_the_process_leaves_the_users_class_alone(module):
    class Inline(Executor):
        def submit(self, function, *arguments):
            future = Future()
            future.set_result(function(*arguments))
            return future

    rules = module("my_rules", "CHANCE = 0.9" + RULES.format(chance="CHANCE"))
    before = rules.measure(rules.ByStep, executor=Inline())
    rules.CHANCE = 0.3
    assert rules.measure(rules.ByStep).velocity < before.velocity / 2


@pytest.mark.parametrize("can_be_pickled", [True, False])
def test_only_a_users_modules_go_by_value_and_only_for_the_call(module, can_be_pickled):
    rules = module("my_rules", "CHANCE = 0.9" + RULES.format(chance="CHANCE"))
    more = module("more_rules", "import abc, my_rules\nclass Child(my_rules.ByStep, abc.ABC): pass")
    plan = rules.measure(more.Child).plan
    cloudpickle.register_pickle_by_value(more)  # the user's own choice
    if can_be_pickled:
        _, parcel = processes.task(plan).args
        assert b"CHANCE" in parcel and brm.NaSch.__doc__[:30].encode() not in parcel
        assert b"Helper class" not in parcel  # the docstring of abc.ABC
    else:
        rules.CHANCE = type("Locked", (float,), {"lock": threading.Lock()})(0.9)
        with pytest.raises(TypeError, match="cannot pickle"):
            processes.task(plan)
    assert cloudpickle.list_registry_pickle_by_value() == {"more_rules"}
    cloudpickle.unregister_pickle_by_value(more)


@UNDER_STRESS
def test_a_worker_with_another_second_module_refuses_and_nothing_is_stored(module, tmp_path):
    settings = module("my_settings", "CHANCE = 0.9")
    rules = module("my_rules", "import my_settings" + RULES.format(chance="my_settings.CHANCE"))
    settings.CHANCE = 0.25
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        for kind, folder in ((rules.ByGap, tmp_path / "kept"), (rules.ByStep, None)):
            with pytest.raises(RuntimeError, match=r"By.* a different rule.*any other module"):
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


@UNDER_STRESS
@pytest.mark.parametrize("steps", [10**9, 100], ids=["at work", "with a large result"])
def test_the_workers_of_a_terminated_script_exit(steps, tmp_path):
    program = f"""
import multiprocessing, os, time
class Signed(ByStep):
    def step(self, bus, waiting, rng):
        if multiprocessing.parent_process():
            open(f"pid-{{os.getpid()}}", "w").close()
            while not os.path.exists("terminated"):
                time.sleep(0.05)
        return bus, waiting
brm.coarsening(Signed(), 0.1, 100_000, [{steps}], samples=4, workers=2)
"""
    command = [sys.executable, "-c", RULES.format(chance=0.9) + program]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL) as script:
        while script.poll() is None and len(list(tmp_path.glob("pid-*"))) < 2:
            time.sleep(0.05)
        workers = [psutil.Process(int(path.name[4:])) for path in tmp_path.glob("pid-*")]
        workers[0].parent().terminate()  # nobody waits for it yet, so it stays as a zombie
        (tmp_path / "terminated").touch()
        deadline = time.monotonic() + 60
        while any(map(is_alive, workers)) and time.monotonic() < deadline:
            time.sleep(0.1)
        left = list(filter(is_alive, workers))
        for worker in left:
            worker.kill()
    assert len(workers) == 2 and not left


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@UNDER_STRESS
def test_the_bar_shows_before_any_worker_has_finished(tmp_path, monkeypatch):
    program = """
import multiprocessing, os, time
class Waiting(ByStep):
    def step(self, bus, waiting, rng):
        while multiprocessing.parent_process() and not os.path.exists("seen"):
            if time.time() > DEADLINE:
                raise TimeoutError
            time.sleep(0.05)
        return super().step(bus, waiting, rng)
DEADLINE = time.time() + 90
measure(Waiting, workers=2)
"""
    monkeypatch.delenv("TQDM_DISABLE")
    command = [sys.executable, "-c", RULES.format(chance=0.9) + program]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE) as script:
        shown = script.stderr.read(200)
        (tmp_path / "seen").touch()
        script.communicate()
    assert shown.count(b"time_headways   0%|") > 1 and script.returncode == 0
