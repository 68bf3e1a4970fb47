"""Time brmlib against its rivals, side by side in one run. Prints Markdown tables."""

import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from rivals import PlainNumba, ScalarC, VectorisedNumPy

import brmlib as brm

ROUNDS, PAIRED_ROUNDS = 9, 21  # a ratio near 1 needs more rounds to stand out from the noise
WORK = [  # model, density, length, warm-up, required ratio, aim
    ("BRMPU", brm.BusRoute(), 0.1, 100_000, 10**6, 3, 10),
    ("BRMPU", brm.BusRoute(), 0.5, 10_000, 10**3, 8, 25),
    ("Y", brm.ModelY(), 0.1, 100_000, 10**5, 0.8, 2),
    ("Y", brm.ModelY(), 0.5, 10_000, 10**3, 0.8, 2),
    ("Z", brm.ModelZ(), 0.1, 100_000, 10**5, 0.8, 2),
    ("Z", brm.ModelZ(), 0.5, 10_000, 10**3, 0.8, 2),
]


def rounds(count: int, *tasks: Callable[[], Any]) -> np.ndarray:
    """Seconds of each task in each round. They take turns, so that a busy spell hits all alike."""

    def seconds(task: Callable[[], Any]) -> float:
        started = time.perf_counter()
        task()
        return time.perf_counter() - started

    return np.array([[seconds(task) for task in tasks] for _ in range(count + 1)])[1:]


def timed(*tasks: Callable[[], Any]) -> np.ndarray:
    return np.median(rounds(ROUNDS, *tasks), axis=0)


def engines() -> None:
    print("| Model | c | L | brmlib | scalar C | plain Numba | NumPy | over C | required | aim |")
    print("|---" + "|--:" * 9 + "|")
    for name, model, density, length, warmup, required, aim in WORK:
        ring = brm.Ring(model, length, density, seed=1)
        ring.run(warmup)
        runners: list[Any] = [ring, ScalarC(ring)]
        runners += [PlainNumba(ring), VectorisedNumPy(ring)] if name == "BRMPU" else []
        for runner in runners:
            runner.run(1_000)  # the rivals start without passengers
        buses, hops = ring.positions.size, [runner.hops for runner in runners]
        steps = [updates // buses for updates in (10**7, 10**7, 10**6, 10**6)][: len(runners)]
        updates = np.array(steps) * buses
        nanoseconds = timed(*map(partial, [r.run for r in runners], steps)) / updates * 1e9
        velocities = np.subtract([r.hops for r in runners], hops) / updates / (ROUNDS + 1)
        if np.ptp(velocities) > 0.02:
            sys.exit(f"The rivals are not running the same model: velocities {velocities}")
        cells = [f"{ns:.2f}" for ns in nanoseconds] + ["–"] * (4 - len(runners))
        cells += [f"{nanoseconds[1] / nanoseconds[0]:.1f}×", f"{required}×", f"{aim}×"]
        print(f"| {name} | {density} | {length:,} | {' | '.join(cells)} |", flush=True)


def overheads() -> None:
    def just_run(model: Any, density: float) -> None:
        for seed in range(2):
            brm.Ring(model, 10_000, density, seed).run(60_000)

    def row(name: str, first: Callable[[], Any], second: Callable[[], Any], target: str) -> None:
        ratios = np.divide(*rounds(PAIRED_ROUNDS, first, second).T)
        low, median, high = np.percentile(ratios, [25, 50, 75])
        print(f"| {name} | {median:.2f} | {low:.2f}–{high:.2f} | {target} |", flush=True)

    measure = partial(brm.time_headways, samples=2, seed=1, workers=1, progress=False)
    print("\n| Ratio of times | median | quartiles | target |\n|---|--:|--:|--:|")
    for name, model, density, *_ in WORK:
        label = f"Headways: {name}, c = {density}"
        row(label, partial(measure, model, density), partial(just_run, model, density), "≤ 1.3")
    ensemble = partial(measure, brm.BusRoute(), samples=32)
    row("One worker over two", ensemble, partial(ensemble, workers=2), "≥ 1.8")
    short, long = (brm.Ring(brm.BusRoute(), length, 0.5, seed=1).run for length in (10**5, 10**6))
    row("Ten times the length", partial(long, 3_000), partial(short, 3_000), "10")
    row("Ten times the steps", partial(short, 30_000), partial(short, 3_000), "10")


def formulas() -> None:
    from brmlib.theory.follower import _solve

    def follower(*parameters: Any) -> None:
        _solve.cache_clear()
        brm.theory.follower_headways(range(201), *parameters)

    grid = [(c, rate) for c in (0.1, 0.3, 0.5, 0.7) for rate in (0.01, 0.1, 0.5)]
    print("\n| Curve to τ = 200, slowest of twelve (c, λ) | milliseconds |\n|---|--:|")
    estimate = partial(brm.theory.two_cluster_headways, range(201))
    for name, curve in (("2-cluster", estimate), ("follower theory", follower)):
        print(f"| {name} | {1e3 * max(timed(*(partial(curve, *point) for point in grid))):.1f} |")


def explorers() -> None:
    print("\n| Redraw in JupyterLab after a slider moves | seconds |\n|---|--:|")
    cases = [
        (name, "beta") for name in ("models", "extended", "analytical", "kinetics", "follower")
    ]
    for name, moved in [*cases, ("analytical", "decay_rate")]:
        slider = brm.explore(name).controls[moved]
        positions = iter(range(slider.index + 1, len(slider.options)))
        (seconds,) = timed(lambda s=slider, p=positions: setattr(s, "index", next(p)))  # type: ignore[misc]
        print(f"| {name}, moving `{moved}` | {seconds:.2f} |", flush=True)


def memory() -> None:
    print("\n| Peak memory of a process | MB |\n|---|--:|")
    for call in (
        "time_headways(m, steps=50_000, samples=100)",
        "time_headways(m, steps=500_000, samples=100)",
        "coarsening(m, times=range(500, 10_001, 500), samples=16)",
        "coarsening(m, times=range(5_000, 100_001, 5_000), samples=16)",
    ):
        # VmHWM, because ru_maxrss would include this process's own peak.
        program = (
            f"from brmlib import BusRoute, coarsening, time_headways; m = BusRoute(); {call}; "
            "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
        )
        done = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True)
        print(f"| `{call}` | {int(done.stdout) / 1024:.0f} |", flush=True)


if __name__ == "__main__":
    print("Nanoseconds per bus update, on one core:\n")
    engines()
    overheads()
    formulas()
    explorers()
    if sys.platform == "linux":
        memory()
