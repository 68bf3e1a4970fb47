import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest

import brmlib as brm
from brmlib.sampling import ensemble
from tests.marks import UNDER_STRESS

headways = partial(brm.time_headways, brm.BusRoute(), 0.2, 300, 100, 2_000, samples=5, seed=7)
kinetics = partial(brm.coarsening, brm.ModelY(), 0.2, 300, [10, 500], samples=5, seed=7)


def test_the_seed_alone_fixes_the_result():
    assert headways(workers=1) == headways(workers=3) == headways()
    assert not headways(seed=8).counts.equals(headways().counts)
    drawn = headways(seed=None)
    assert drawn == headways(seed=drawn.seed) and drawn.seed != headways(seed=None).seed


def test_samples_differ_and_do_not_depend_on_how_many_there_are():
    five = kinetics().counts
    assert not five[0].equals(five[1])
    assert kinetics(samples=2).counts.equals(five[[0, 1]])


@pytest.mark.parametrize(
    "pool",
    [
        ThreadPoolExecutor,
        partial(ProcessPoolExecutor, mp_context=multiprocessing.get_context("spawn")),
    ],
)
def test_standard_executors_give_the_same_result_and_stay_open(pool):
    with pool(2) as executor:
        assert headways(executor=executor) == headways()
        assert kinetics(executor=executor) == kinetics()


@pytest.mark.slow
@pytest.mark.ci_only("a Dask cluster")
def test_a_dask_cluster_gives_the_same_result_even_after_ctrl_c(monkeypatch):
    from distributed import Client, LocalCluster

    local = dict(host="127.0.0.1", dashboard_address=None, threads_per_worker=1)
    with LocalCluster(n_workers=2, **local) as cluster, Client(cluster) as client:
        assert headways(executor=client.get_executor()) == headways()
        assert kinetics(executor=client.get_executor()) == kinetics()

        def interrupt(futures, meanwhile):
            raise KeyboardInterrupt

        again = partial(headways, seed=8, executor=client.get_executor())
        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
            patch.setattr(ensemble, "as_completed", interrupt)
            again()
        assert again() == headways(seed=8)


@pytest.mark.parametrize("model", [brm.BusRoute(), brm.ModelY(), brm.TASEP()], ids=repr)
def test_an_interrupted_ring_is_whole(model, ctrl_c):
    ring, twin = (brm.Ring(model, seed=1) for _ in range(2))
    ring.run(1)
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.05, signal.raise_signal, [signal.SIGINT]).start()
        ring.run(10**7)
    assert ring.time < 10**7
    twin.run(ring.time)
    assert (twin.hops, twin.positions.tolist()) == (ring.hops, ring.positions.tolist())


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
@pytest.mark.slow
@UNDER_STRESS
def test_a_long_run_shows_progress_and_ends_on_ctrl_c(ctrl_c):
    program = "import signal; signal.alarm(120)\n"  # without a bar, the read below would never end
    program += "import brmlib as brm; brm.time_headways(brm.BusRoute(), warmup=0, steps=10**10)"
    environment = {k: v for k, v in os.environ.items() if k != "TQDM_DISABLE"}
    command = [sys.executable, "-c", program]
    with subprocess.Popen(command, stderr=subprocess.PIPE, env=environment) as process:
        try:
            shown = process.stderr.read(200)
            process.send_signal(signal.SIGINT)
            rest = process.communicate(timeout=60)[1]  # one sample alone would take hours
        finally:
            process.kill()
    assert b"%|" in shown and b" left" in shown
    assert b"KeyboardInterrupt" in rest


def test_an_interruption_stops_the_samples_that_are_running(monkeypatch):
    steps, run = [], brm.Ring.bursts

    def counted(ring, *rest):
        for headways in run(ring, *rest):
            steps.append(ring.time)
            yield headways

    def interrupt(futures, meanwhile):
        while not steps:
            time.sleep(0.001)
        raise KeyboardInterrupt

    monkeypatch.setattr(brm.Ring, "bursts", counted)
    monkeypatch.setattr(ensemble, "as_completed", interrupt)
    with ThreadPoolExecutor(2) as pool, pytest.raises(KeyboardInterrupt):
        brm.time_headways(brm.BusRoute(), warmup=0, steps=10**7, samples=4, executor=pool)
    assert max(steps) < 10**6  # leaving the pool has waited for its threads


@pytest.mark.parametrize(
    "make",
    [
        np.random.default_rng,
        np.random.RandomState,
        np.random.PCG64,
        np.random.SeedSequence,
        lambda n: np.random.SeedSequence(n).spawn(2)[1],
        lambda n: [n, 5],
        lambda n: np.array([n, 5]),
    ],
)
def test_numpy_seeds_work_and_are_recorded(make):
    result = headways(seed=make(1))
    assert result == headways(seed=make(1)) == headways(seed=result.seed) != headways(seed=make(2))
    history = brm.space_time(brm.BusRoute(), seed=make(1))
    assert history.equals(brm.space_time(brm.BusRoute(), seed=history.attrs["seed"]))


def test_a_generator_gives_a_new_run_each_time():
    generator = np.random.default_rng(1)
    assert headways(seed=generator) != headways(seed=generator)
