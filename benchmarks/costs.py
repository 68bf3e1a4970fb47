"""What measuring, the formulas and starting up cost, in time and in memory."""

import subprocess
import sys
from functools import partial
from itertools import product

import numpy as np

import brmlib as brm
from brmlib.identity import Model
from brmlib.theory import follower

from .engines import WORK
from .timing import PAIRED_ROUNDS, Task, print_heading, print_row, rounds, timed

# VmHWM, because ru_maxrss would include this process's own peak.
_PEAK_MEMORY = """
import os
import warnings
os.environ["TQDM_DISABLE"] = "1"
from brmlib import BusRoute, SteadyStateWarning, coarsening, time_headways
warnings.simplefilter("ignore", SteadyStateWarning)
m = BusRoute()
{call}
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


def _print_ratio(name: str, first: Task, second: Task) -> None:
    seconds = rounds(PAIRED_ROUNDS, first, second)
    low, median, high = np.percentile(seconds[:, 0] / seconds[:, 1], [25, 50, 75])
    print_row(name, f"{median:.2f}", f"{low:.2f}–{high:.2f}")


def _just_run(model: Model, density: float) -> None:
    for seed in range(2):
        brm.Ring(model, 10_000, density, seed).run(60_000)


def overheads() -> None:
    quietly = partial(brm.time_headways, seed=1, progress=False)
    measure = partial(quietly, warmup=10_000, samples=2, workers=1)
    print_heading("Ratio of times", "median", "quartiles")
    for work in WORK:
        _print_ratio(
            f"Headways: {work.name}, c = {work.density}",
            partial(measure, work.model, work.density),
            partial(_just_run, work.model, work.density),
        )
    ensemble = partial(measure, brm.BusRoute(), samples=32)
    _print_ratio("One worker over two", ensemble, partial(ensemble, workers=2))
    short = brm.Ring(brm.BusRoute(), 10**5, 0.5, seed=1)
    long = brm.Ring(brm.BusRoute(), 10**6, 0.5, seed=1)
    _print_ratio("Ten times the length", partial(long.run, 3_000), partial(short.run, 3_000))
    _print_ratio("Ten times the steps", partial(short.run, 30_000), partial(short.run, 3_000))


def search() -> None:
    """The target for `time_headways` is a ratio of at most 4."""
    print_heading("Finding the warm-up of `BusRoute()`", "time over that with `warmup=10_000`")
    for measure in (brm.time_headways, brm.fundamental_diagram):
        call = partial(measure, brm.BusRoute(), seed=1, progress=False)
        given, found = timed(partial(call, warmup=10_000), call)
        print_row(f"`{measure.__name__}`", f"{found / given:.1f}")


class _InNumPy(brm.BusRoute):
    """The bus route, run by its `step` and not by its kernel."""

    step = brm.BusRoute.step


def _bare_loop(length: int, steps: int) -> None:
    model = brm.BusRoute()
    rng = np.random.Generator(np.random.SFC64(1))
    bus = rng.permutation(length) < length // 10
    waiting = np.zeros(length, bool)
    for _ in range(steps):
        bus, waiting = model.step(bus, waiting, rng)


def own_step() -> None:
    """Targets: at most twice the time of a bare loop, and two workers 1.6 times as fast as one."""
    steps = 2_000
    print_heading("The bus route's `step`: ratio of times", "median", "quartiles")
    for length in (100, 1_000, 10_000):
        size = partial(brm.time_headways, length=length, warmup=0, seed=1, progress=False)
        measure = partial(size, _InNumPy(), steps=steps, samples=1)
        bare = partial(_bare_loop, length, steps)
        _print_ratio(f"L = {length:,}: headways over a bare loop", measure, bare)
        by_step = partial(brm.Ring(_InNumPy(), length, seed=1).run, steps)
        by_kernel = partial(brm.Ring(brm.BusRoute(), length, seed=1).run, steps)
        _print_ratio(f"L = {length:,}: a ring over its kernel", by_step, by_kernel)
    long_run = partial(brm.time_headways, _InNumPy(), 0.1, 1_000, 0, 100_000, 8, 1, progress=False)
    seconds = rounds(3, partial(long_run, workers=1), partial(long_run, workers=2))
    low, median, high = np.percentile(seconds[:, 0] / seconds[:, 1], [25, 50, 75])
    name = f"One worker over two, on a run of {np.median(seconds[:, 0]):.0f} s"
    print_row(name, f"{median:.2f}", f"{low:.2f}–{high:.2f}")


def _two_cluster_curve(c: float, rate: float) -> None:
    brm.theory.two_cluster_headways(range(201), c, rate)


def _follower_curve(c: float, rate: float) -> None:
    follower.solve.cache_clear()
    brm.theory.follower_headways(range(201), c, rate)


def _exact_curve(kind: type[brm.ModelY | brm.ModelZ], c: float, rate: float) -> None:
    brm.theory.exact_headways(range(201), kind(rate), c)


def _amplitude() -> None:
    follower.jam_density.cache_clear()
    brm.theory.growth_amplitude()


def formulas() -> None:
    grid = list(product((0.1, 0.3, 0.5, 0.7), (0.01, 0.1, 0.5)))
    corners = list(product((0.02, 0.1, 0.5, 0.98), (0.001, 0.1, 5)))
    print_heading("Curve to τ = 200, slowest of twelve (c, λ)", "milliseconds")
    for name, curve in (("2-cluster", _two_cluster_curve), ("follower theory", _follower_curve)):
        seconds = timed(*(partial(curve, c, rate) for c, rate in grid))
        print_row(name, f"{1e3 * max(seconds):.1f}")
    for name, kind in (("Y", brm.ModelY), ("Z", brm.ModelZ)):
        seconds = timed(*(partial(_exact_curve, kind, c, rate) for c, rate in grid + corners))
        print_row(f"exact, {name}, also at the sliders' ends", f"{1e3 * max(seconds):.1f}")
    print_row("walker theory, one case", f"{1e3 * timed(_amplitude)[0]:.1f}")


def _python(*arguments: str) -> str:
    return subprocess.check_output([sys.executable, *arguments], encoding="utf-8")


def starting() -> None:
    one_sample = "brm.time_headways(brm.NaSch(), warmup=10_000, samples=1)"
    commands = {
        "Python alone": ["-c", "pass"],
        "`import brmlib`": ["-c", "import brmlib"],
        "`brm --help`": ["-m", "brmlib", "--help"],
        "a formula": ["-c", "import brmlib as brm; brm.theory.nasch_headways(2)"],
        "a simulation": ["-c", f"import brmlib as brm; {one_sample}"],
    }
    seconds = timed(*(partial(_python, *arguments) for arguments in commands.values()))
    print_heading("A new process", "seconds")
    for name, taken in zip(commands, seconds, strict=True):
        print_row(name, f"{taken:.2f}")


def memory() -> None:
    if sys.platform != "linux":
        return
    print_heading("Peak memory of a process", "MB")
    for call in (
        "time_headways(m, warmup=10_000, steps=50_000, samples=100)",
        "time_headways(m, warmup=10_000, steps=500_000, samples=100)",
        "coarsening(m, times=range(500, 10_001, 500), samples=16)",
        "coarsening(m, times=range(5_000, 100_001, 5_000), samples=16)",
    ):
        kilobytes = int(_python("-c", _PEAK_MEMORY.format(call=call)))
        print_row(f"`{call}`", f"{kilobytes / 1024:.0f}")
