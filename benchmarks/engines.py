"""The engines at each vector width and in Chromium, all in turns with the same scalar C."""

import os
import subprocess
import sys
from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from playwright.sync_api import Page

import brmlib as brm
from book.builder import HTML
from book.builder.browsers import chromium
from book.builder.linker import link
from brmlib.identity import Model
from brmlib.kernels.lanes import WIDTH

from .rivals import BUILDS, PlainNumba, Runner, ScalarC, VectorisedNumPy
from .timing import PAIRED_ROUNDS, ROUNDS, print_heading, print_row, rounds
from .widths import narrower_settings

# Of a bus, in each round. Talking to another process takes well under 1% of so many.
_UPDATES = 10**8


class Work(NamedTuple):
    name: str
    model: Model
    density: float
    length: int
    warmup: int


WORK = [
    Work("BRMPU", brm.BusRoute(), 0.1, 100_000, warmup=300_000),
    Work("BRMPU", brm.BusRoute(), 0.5, 10_000, warmup=1_000),
    Work("Y", brm.ModelY(), 0.1, 100_000, warmup=30_000),
    Work("Y", brm.ModelY(), 0.5, 10_000, warmup=1_000),
    Work("Z", brm.ModelZ(), 0.1, 100_000, warmup=30_000),
    Work("Z", brm.ModelZ(), 0.5, 10_000, warmup=1_000),
]
BUS_ROUTES = WORK[:2]


def _warmed_up(work: Work) -> brm.Ring:
    ring = brm.Ring(work.model, work.length, work.density, seed=1)
    ring.run(work.warmup)
    return ring


class InAProcess:
    """A ring under other settings of Numba's, which it reads only as it starts."""

    def __init__(self, work: Work, settings: dict[str, str]) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-m", __name__, str(WORK.index(work))],
            env=os.environ | settings,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        self.name = f"{self._answer()} bits"
        self.hops = self._answer()

    def run(self, steps: int) -> None:
        print(steps, file=self.process.stdin, flush=True)
        self.hops = self._answer()

    def _answer(self) -> int:
        assert self.process.stdout
        return int(self.process.stdout.readline())


def _serve(work: Work) -> None:
    """The other side of `InAProcess`."""
    ring = _warmed_up(work)
    print(64 * WIDTH, ring.hops, sep="\n", flush=True)
    for line in sys.stdin:
        ring.run(int(line))
        print(ring.hops, flush=True)


class InAPage:
    name = "Chromium"

    def __init__(self, work: Work, page: Page) -> None:
        script = link(Path(__file__).with_name("engine_in_page.js"))
        settings = {"model": work.name, "length": work.length, "density": work.density}
        self._run = page.evaluate_handle(f"(settings) => {script}.runner(settings)", settings)
        self.run(work.warmup)

    def run(self, steps: int) -> None:
        self.hops: int = self._run.evaluate("(run, steps) => run(steps)", steps)


def _race(runners: Sequence[Runner], buses: int, updates: int, count: int) -> np.ndarray:
    """Each runner's nanoseconds per bus update, in its fastest round.

    A busy machine slows the scalar loop more than the kernels, so a median would flatter them.
    """
    hops_before = np.array([runner.hops for runner in runners])
    seconds = rounds(count, *(partial(runner.run, updates // buses) for runner in runners))
    hops = np.array([runner.hops for runner in runners]) - hops_before
    velocities = hops / (updates * (count + 1))
    if np.ptp(velocities) > 0.02:
        sys.exit(f"The rivals are not running the same model: velocities {velocities}")
    nanoseconds: np.ndarray = 1e9 * seconds.min(axis=0) / updates
    return nanoseconds


def _fastest_c(ring: brm.Ring) -> ScalarC:
    builds = [ScalarC(ring, flags) for flags in BUILDS]
    for build in builds:
        build.run(1_000)  # it starts without passengers
    times = _race(builds, ring.positions.size, _UPDATES // 10, PAIRED_ROUNDS)
    return builds[int(times.argmin())]


def _compare(work: Work, page: Page) -> None:
    ring = _warmed_up(work)
    rival = _fastest_c(ring)
    with ExitStack() as stack:
        widths = [InAProcess(work, settings) for settings in [{}, *narrower_settings()]]
        for width in widths:
            stack.enter_context(width.process)
        ours: list[InAProcess | InAPage] = [*widths, InAPage(work, page)]
        theirs, *times = _race([rival, *ours], ring.positions.size, _UPDATES, PAIRED_ROUNDS)
    if work == WORK[0]:
        print_heading("Model, c", "scalar C", *(one.name for one in ours), "C's flags")
    cells = [f"{time:.2f} ({theirs / time:.1f})" for time in times]
    print_row(f"{work.name}, {work.density}", f"{theirs:.2f}", *cells, rival.flags)


def _simple_rivals() -> None:
    print_heading("BRMPU: times as fast as", "plain Numba", "NumPy")
    for work in BUS_ROUTES:
        ring = brm.Ring(work.model, work.length, work.density, seed=1)
        ring.run(1_000)
        runners: list[Runner] = [ring, PlainNumba(ring), VectorisedNumPy(ring)]
        ours, plain, numpy = _race(runners, ring.positions.size, 10**6, ROUNDS)
        print_row(f"c = {work.density}", f"{plain / ours:.0f}×", f"{numpy / ours:.0f}×")


def engines() -> None:
    """Nanoseconds per bus update, and in brackets how many times as fast as C."""
    with chromium() as browser:
        page = browser.new_page()
        page.goto((HTML / "notebooks" / "05_kinetics.html").as_uri())
        for work in WORK:
            _compare(work, page)
    _simple_rivals()


if __name__ == "__main__":
    _serve(WORK[int(sys.argv[1])])
