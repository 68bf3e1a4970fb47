"""Velocity, short headways and the longest gap against time."""

from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from .._helpers import checks
from .._helpers.checks import Seed
from .._helpers.files import PathLike
from ..identity import Model
from ..plotting.panels import AxesSettings, Points
from ..ring import bus_count
from ..sampling.counts import Record
from ..sampling.ensemble import Execution
from ..sampling.plan import Recipe
from ..sampling.sample import Sample
from ..statistics import Estimate, ratio_and_error
from . import tables
from .result import Measurement

SHORT_HEADWAY = 4


@dataclass(frozen=True)
class RelaxationRecipe(Recipe):
    name = "relaxation"
    grows_with = "samples × the number of times"

    density: float
    length: int
    start: str
    times: tuple[int, ...]

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.duration("each of times", self.times[0])

    def record(self, sample: Sample) -> Iterator[Record]:
        ring = sample.ring(self.density, self.length, self.start)
        detectors = ring.engine.detectors()
        for t in self.times:
            hops_before = ring.hops
            seen = sample.run(ring, t - ring.time, detectors)
            yield Record.single("hops", t, ring.hops - hops_before)
            yield Record.single("longest_gap", t, ring.gaps.max())
            yield Record.single("departures", t, seen.sum())
            yield Record.single("short_headways", t, seen[: SHORT_HEADWAY + 1].sum())

    def rings(self) -> list[tuple[float, int]]:
        return [(self.density, self.length)]

    def total_steps(self) -> int:
        return self.times[-1]

    def rows(self) -> int:
        return 4 * len(self.times)

    def check_size(self, samples: int) -> None:
        checks.at_most(self.grows_with, samples * len(self.times), checks.MAX_COUNTS)


class Relaxation(Measurement):
    """The result of `relaxation`. Each time `t` stands for the steps since the time before it."""

    recipe_type = RelaxationRecipe
    recipe: RelaxationRecipe

    @property
    def velocities(self) -> pd.DataFrame:
        """The mean velocity between the previous time and each `t`, with one column per sample."""
        buses = bus_count(self.recipe.density, self.recipe.length)
        steps = np.diff(self.recipe.times, prepend=0)
        return self._counted("hops").droplevel("x").div(steps * buses, axis=0)

    @property
    def longest_gaps(self) -> pd.DataFrame:
        """The longest gap at each `t`, with one column per sample."""
        return self._counted("longest_gap").droplevel("x")

    @cached_property
    def table(self) -> pd.DataFrame:
        """`velocity` and `longest_gap` by `t`, each with its `_stderr`."""
        return tables.means(
            self.velocities.index,
            velocity=self.velocities.to_numpy(),
            longest_gap=self.longest_gaps.to_numpy(),
        )

    @cached_property
    def short_headways(self) -> pd.DataFrame:
        """The `probability` of a time headway of at most four steps by `t`, and its `stderr`."""
        times = self.velocities.index
        departures = self._counted("departures").to_numpy()
        without_any = times[departures.sum(axis=1) == 0]
        if len(without_any):
            raise ValueError(
                f"no time headway ended in the steps up to t = {without_any[0]}; space times wider"
            )
        short = self._counted("short_headways").to_numpy()
        probability, stderr = ratio_and_error(short, departures)
        return pd.DataFrame({"probability": probability, "stderr": stderr}, index=times)

    def _plotted(self) -> tuple[Points, AxesSettings]:
        settings = AxesSettings(xlabel="time t (steps)", ylabel="velocity", xscale="log")
        return tables.points(self.table, "velocity", "velocity_stderr"), settings

    def _findings(self) -> dict[str, object]:
        last = self.table.iloc[-1]
        return {
            "final velocity": Estimate(last["velocity"], last["velocity_stderr"]),
            "final longest gap": Estimate(last["longest_gap"], last["longest_gap_stderr"]),
        }


def relaxation(
    model: Model,
    density: float = 0.1,
    length: int = 10_000,
    times: Iterable[int] = (100, 1_000, 10_000, 100_000),
    samples: int = 16,
    seed: Seed = None,
    *,
    start: str = "random",
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool = True,
    checkpoint: PathLike | None = None,
) -> Relaxation:
    """Measure how a ring settles from its start, for instance to choose a warm-up.

    The same seed gives the same rings as in `time_headways`.

    Parameters
    ----------
    model
        The rules, such as ``BusRoute()``.
    density
        c, the buses per stop, up to 1. The ring gets round(cL) buses, and needs at least one.
    length
        L, the number of stops, from 2 to 10⁷.
    times
        1 to 10⁵ times t at which to measure, in steps from the start, each from 1 to 10¹¹. They
        are sorted, and repeats are dropped. `samples` × their number may be up to 10⁸.
    samples
        Independent runs, from 1 to 10⁵. Standard errors need at least two, and are NaN with one.
    seed
        Fixes the result, whatever the workers or executor. It may be anything that NumPy takes
        as a seed, or None; the result's `seed` is the whole number that repeats it.
    start
        How the buses are placed: ``"random"``, ``"even"`` (equal gaps) or ``"jam"`` (nose to tail).
    workers, executor, progress, checkpoint
        How the samples are run and kept; see `time_headways`.

    Returns
    -------
    Relaxation
        Its `table` is indexed by `t`. The columns are `velocity`, the mean since the previous time,
        and `longest_gap` at t, each with an error such as `velocity_stderr`. `velocities` and
        `longest_gaps` have a column for each sample, and `short_headways` has the probability of a
        time headway of at most four steps. ``plot()`` draws the velocity.

    Examples
    --------
    >>> r = brm.relaxation(brm.NaSch(q=1), 0.1, length=100, times=[10, 20], start="jam")
    >>> r.table.velocity.round(9).tolist()
    [0.55, 1.0]
    """
    recipe = RelaxationRecipe(density, length, start, checks.times("times", times))
    how = Execution(workers=workers, executor=executor, progress=progress, checkpoint=checkpoint)
    return Relaxation.measure(model, recipe, samples, seed, how)
