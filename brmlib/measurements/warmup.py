"""Finding a start and a warm-up that lead to the steady state.

A random start is slow where the steady state is one jam, since clusters merge only as √t. A jam
is slow where it has to dissolve. So pilot rings run from both, until they meet or time runs out.
"""

import math
import warnings
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..sampling import pilots
from ..sampling.ensemble import Execution
from ..sampling.pilots import Pilots, Window
from ..sampling.plan import Plan
from ..sampling.progress import Progress
from .steady import SteadyStateWarning

_UNSETTLED = "at density {density:g}, pilot rings were still changing after {time:,} steps"
_TWO_STATES = (
    "at density {density:g}, a jam and a random start end in different states, and both last for "
    "{time:,} steps. This measures the jam. For the other state, repeat the call with "
    'start="random", warmup={warmup:_}'
)
_JAM_UNTESTED = (
    "at density {density:g}, a random start settles, but the ring is too long to find out whether "
    "a jam would last instead. This measures the random start; try a shorter ring too"
)


class Search(NamedTuple):
    """What the user gave, of which None is to be found, and what has to settle."""

    start: str | None
    warmup: int | None
    only_velocity: bool = False

    def so_far(self) -> tuple[str, int]:
        """A start and a warm-up to plan with, until the search has replaced them."""
        start = "random" if self.start is None else self.start
        return start, 0 if self.warmup is None else self.warmup


class _Trial:
    """The windows of the pilots at one density, for each of two starts."""

    def __init__(self, density: float, windows: dict[str, list[Window]]) -> None:
        self.density = density
        self.windows = windows
        one, other = (of_a_start[-1] for of_a_start in windows.values())
        self.time = one.end
        self.have_met = one.may_agree_with(other)

    def lasts(self, start: str) -> bool:
        """Whether the pilots of `start` have not changed in the last three windows."""
        *earlier, last = self.windows[start][-3:]
        return all(window.agrees_with(last) for window in earlier)

    def is_settled(self, start: str) -> bool:
        return self.have_met or self.lasts(start)

    def warmup(self, start: str) -> int:
        """The end of the window from which on `start` has kept its last values."""
        warmup = self.time
        for window in reversed(self.windows[start]):
            if not window.agrees_with(self.windows[start][-1]):
                break
            warmup = window.end
        return warmup if self.is_settled(start) else self.time

    def needs_a_jam(self) -> bool:
        if self.have_met:
            return self.warmup("jam") < self.warmup("random")
        if self.lasts("jam") or self.lasts("random"):
            return self.lasts("jam")
        return self._recent_change("jam") < self._recent_change("random")

    def _recent_change(self, start: str) -> float:
        before, _, now = (window.means for window in self.windows[start][-3:])
        return float(np.max(np.abs(now - before) / (now + before + 1e-12)))


def with_warmup(plan: Plan, search: Search, execution: Execution) -> tuple[Plan, str | None]:
    """`plan` with the start and the warm-up found, and a message if the pilots did not settle."""
    _, length = plan.recipe.rings()[0]
    trials = _run_pilots(plan, search, execution)
    start = search.start
    if start is None:
        start = "jam" if any(trial.needs_a_jam() for trial in trials) else "random"
        _warn_of_another_state(trials, length)
    warmup = max(trial.warmup(start) for trial in trials)
    if not search.only_velocity:
        warmup = max(warmup, _longest_headway(trials[0].windows[start][-1], length))
    settings = plan.settings | {"start": start, "warmup": warmup}
    found = replace(plan, recipe=type(plan.recipe)(**settings))
    for trial in trials:
        if not trial.is_settled(start):
            return found, _UNSETTLED.format(density=trial.density, time=trial.time)
    return found, None


def _longest_headway(window: Window, length: int) -> int:
    """About the longest that a stop waits for its first bus, before which it times no headway."""
    velocity, spacing = window.means
    if velocity == 0:
        return 0
    longest_gap = math.sqrt(spacing * length)  # no gap can be longer
    return min(round(longest_gap / velocity), 10 * window.end)


def _warn_of_another_state(trials: list[_Trial], length: int) -> None:
    for trial in trials:
        if trial.have_met or not trial.lasts("random"):
            continue
        values = {"density": trial.density, "time": trial.time, "warmup": trial.warmup("random")}
        if trial.lasts("jam"):
            warnings.warn(_TWO_STATES.format(**values), SteadyStateWarning, stacklevel=5)
        elif trial.time < 4 * length:  # by then, a jam that is still changing is dissolving
            warnings.warn(_JAM_UNTESTED.format(**values), SteadyStateWarning, stacklevel=5)


def _run_pilots(plan: Plan, search: Search, execution: Execution) -> list[_Trial]:
    starts = ["jam", "even" if search.start == "even" else "random"]
    quantities = 1 if search.only_velocity else 2
    rings = plan.recipe.rings()
    schedules = [pilots.schedule(plan.model, density, length) for density, length in rings]
    most_steps = 2 * pilots.RINGS * sum(times[-1] for times in schedules)
    progress = Progress("finding the warm-up", most_steps, shown=execution.progress)
    pool = ThreadPoolExecutor(execution.threads(plan.model))
    trials = []
    try:
        for (density, length), times in zip(rings, schedules, strict=True):
            fleets = {
                one: Pilots(plan.model, density, length, one, progress.tick) for one in starts
            }
            windows: dict[str, list[Window]] = {start: [] for start in starts}
            for end in times:
                for start in starts:
                    readings = fleets[start].watch(end, pool)
                    windows[start].append(Window(end, readings[:quantities]))
                if windows[starts[0]][-1].surely_agrees_with(windows[starts[1]][-1]):
                    break
            progress.tick(2 * pilots.RINGS * (times[-1] - end))
            trials.append(_Trial(density, windows))
    finally:
        progress.stop()
        pool.shutdown(wait=False, cancel_futures=True)
    return trials
