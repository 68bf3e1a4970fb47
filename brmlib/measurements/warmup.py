"""Finding a start and a warm-up that lead to the steady state.

A random start is slow where the steady state is one jam, since clusters merge only as √t. A jam
is slow where it has to dissolve. So pilot rings run from both, until they meet or time runs out.
"""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..identity import has_own_step
from ..sampling import pilots
from ..sampling.ensemble import Execution
from ..sampling.pilots import Pilots, Window, are_in_one_state
from ..sampling.plan import Plan
from ..sampling.progress import Progress

_NAMES = {"jam": "the jam", "random": "the random start", "even": "the even start"}
_TWO_STATES = (
    "the velocities or gaps of pilot rings show different states after {time:,} steps. The "
    "velocities are {velocities}. This measures {measured}. {mixture}To compare, repeat the call "
    'with start="{other}", warmup={warmup:_}'
)
_MIXTURE = "Rings seem to switch, so the true average may be a mixture of the two states. "
_UNSETTLED = (
    "pilot rings from {measured} were still changing after {time:,} steps. Try a shorter ring, "
    'or start="{start}" with a longer warmup than that'
)
_JAM_UNTESTED = (
    "{measured} settles and is measured, but the ring is too long to find out whether a jam would "
    "last instead. Compare with a shorter ring"
)
_NOT_MET = (
    "pilot rings from two starts still differed after {time:,} steps, the limit for a rule of your "
    "own. This measures {measured}, which may still change slowly. Compare with a shorter ring"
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
    """The windows of the pilots at one density, from a jam and from one other start."""

    def __init__(self, density: float, length: int, windows: dict[str, list[Window]]) -> None:
        self.density = density
        self.length = length
        self.windows = windows
        self.jam, self.other = (of_a_start[-1] for of_a_start in windows.values())
        self.time = self.jam.end
        self.have_met = self.jam.may_agree_with(self.other)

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

    def has_two_states(self) -> bool:
        if not self.have_met and all(self.lasts(start) for start in self.windows):
            return True
        return not are_in_one_state(self.jam, self.other) and not self._jam_is_spreading()

    def _jam_is_spreading(self) -> bool:
        """Whether the jams' velocity is only on its way to that of the other start.

        From one window to the next, such a velocity doubles, or closes much of the difference.
        """
        if len(self.windows["jam"]) == 1 or not are_in_one_state(self.jam):
            return False
        before, now = (window.means[0] for window in self.windows["jam"][-2:])
        remaining = abs(self.other.means[0] - now)
        covered = abs(self.other.means[0] - before) - remaining
        return bool(covered > min(now, remaining) / 4)

    def needs_a_jam(self) -> bool:
        if self.has_two_states() and are_in_one_state(self.jam):
            return True
        if self.have_met:
            return self.warmup("jam") < self.warmup("random")
        if self.lasts("jam") or self.lasts("random"):
            return self.lasts("jam")
        return self._recent_change("jam") < self._recent_change("random")

    def _recent_change(self, start: str) -> float:
        before, _, now = (window.means for window in self.windows[start][-3:])
        return float(np.max(np.abs(now - before) / (now + before + 1e-12)))

    def doubt(self, start: str, *, budget_is_short: bool) -> str | None:
        """Why a measurement from `start` may miss the steady state, and what to do, or None."""
        if self.has_two_states():
            return self._describe_two_states(start)
        values = {"time": self.time, "start": start, "measured": _NAMES[start]}
        if not self.is_settled(start):
            return _UNSETTLED.format(**values)
        if self.have_met:
            return None
        if start != "jam" and self.time < 4 * self.length:  # later, a changing jam is dissolving
            return _JAM_UNTESTED.format(**values)
        return _NOT_MET.format(**values) if budget_is_short else None

    def _describe_two_states(self, start: str) -> str:
        ranges = []
        for one, windows in self.windows.items():
            velocities = windows[-1].readings[0].mean(axis=1)
            ranges.append(f"{velocities.min():.3f} to {velocities.max():.3f} from {_NAMES[one]}")
        (other,) = self.windows.keys() - {start}
        is_mixed = not (are_in_one_state(self.jam) and are_in_one_state(self.other))
        return _TWO_STATES.format(
            time=self.time,
            velocities=" and ".join(ranges),
            measured=_NAMES[start],
            mixture=_MIXTURE if is_mixed else "",
            other=other,
            warmup=self.warmup(other),
        )


def with_warmup(plan: Plan, search: Search, execution: Execution) -> tuple[Plan, list[str]]:
    """`plan` with the start and the warm-up found, and a report for each density in doubt."""
    trials = _run_pilots(plan, search, execution)
    start = search.start
    if start is None:
        start = "jam" if any(trial.needs_a_jam() for trial in trials) else "random"
    warmup = max(trial.warmup(start) for trial in trials)
    if not search.only_velocity:
        warmup = max(warmup, _longest_headway(trials[0].windows[start][-1], trials[0].length))
    settings = plan.settings | {"start": start, "warmup": warmup}
    reports = []
    for trial in sorted(trials, key=_Trial.has_two_states, reverse=True):
        doubt = trial.doubt(start, budget_is_short=has_own_step(plan.model))
        if doubt:
            reports.append(f"at density {trial.density:g}, {doubt}")
    return replace(plan, recipe=type(plan.recipe)(**settings)), reports


def _longest_headway(window: Window, length: int) -> int:
    """About the longest that a stop waits for its first bus, before which it times no headway."""
    velocity, spacing = window.means
    if velocity == 0:
        return 0
    longest_gap = math.sqrt(spacing * length)  # no gap can be longer
    return min(round(longest_gap / velocity), 10 * window.end)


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
            route = (plan.model, density, length)
            fleets = {start: Pilots(*route, start, progress.tick) for start in starts}
            windows: dict[str, list[Window]] = {start: [] for start in starts}
            for end in times:
                for start in starts:
                    readings = fleets[start].watch(end, pool)
                    windows[start].append(Window(end, readings[:quantities]))
                if windows[starts[0]][-1].surely_agrees_with(windows[starts[1]][-1]):
                    break
            progress.tick(2 * pilots.RINGS * (times[-1] - end))
            trials.append(_Trial(density, length, windows))
    finally:
        progress.stop()
        pool.shutdown(wait=False, cancel_futures=True)
    return trials
