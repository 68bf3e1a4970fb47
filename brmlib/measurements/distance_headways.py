"""Distance headways: the empty stops ahead of a bus."""

from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from .._helpers.checks import Seed
from .._helpers.files import PathLike
from ..identity import Model
from ..plotting.panels import AxesSettings, Points
from ..sampling.counts import Record, add_histograms
from ..sampling.ensemble import Execution
from ..sampling.plan import Recipe
from ..sampling.sample import Sample
from . import tables
from .result import Measurement
from .warmup import Search


@dataclass(frozen=True)
class DistanceHeadwaysRecipe(Recipe):
    name = "distance_headways"

    every: int
    density: float
    length: int
    start: str
    warmup: int
    steps: int

    def record(self, sample: Sample) -> Iterator[Record]:
        ring = sample.ring(self.density, self.length, self.start)
        sample.run(ring, self.warmup)
        middle = self.warmup + self.steps // 2
        end = self.warmup + self.steps
        at_start = at_middle = ring.hops
        seen = np.zeros(0, np.int64)
        while ring.time < end:
            next_snapshot = min(ring.time + self.every, end)
            if ring.time <= middle < next_snapshot:
                sample.run(ring, middle - ring.time)
                at_middle = ring.hops
            sample.run(ring, next_snapshot - ring.time)
            seen = add_histograms(seen, np.bincount(ring.gaps))
        sample.note_halves(ring, at_start, at_middle)
        yield Record.histogram("gap", ring.time, seen)

    def rings(self) -> list[tuple[float, int]]:
        return [(self.density, self.length)]

    def total_steps(self) -> int:
        return self.warmup + self.steps

    def measured_steps(self) -> int:
        return self.steps


class DistanceHeadways(Measurement):
    """The result of `distance_headways`."""

    recipe_type = DistanceHeadwaysRecipe

    @cached_property
    def table(self) -> pd.DataFrame:
        """`probability` and `stderr` of every `gap`, the number of empty stops ahead of a bus."""
        return tables.distribution(self._counted("gap"), 0, "gap")

    def _plotted(self) -> tuple[Points, AxesSettings]:
        settings = AxesSettings(
            xlabel="gap (empty stops)", ylabel="probability", xlim=tables.bulk_limits(self.table)
        )
        return tables.points(self.table, "probability", "stderr"), settings

    def _describe_beyond(self, end: float) -> str:
        return tables.not_shown(self.table, end, "gaps", "the empty stops")

    def _findings(self) -> dict[str, object]:
        return {
            "commonest gap": self.table["probability"].idxmax(),
            "longest gap": self.table.index[-1],
        }


def distance_headways(
    model: Model,
    density: float = 0.1,
    length: int = 10_000,
    warmup: int | None = None,
    steps: int = 50_000,
    samples: int = 100,
    seed: Seed = None,
    *,
    every: int = 100,
    start: str | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool = True,
    checkpoint: PathLike | None = None,
) -> DistanceHeadways:
    """Measure the distribution of the gap, the number of empty stops ahead of a bus.

    The paper's distance Δx in eq. (2) is the gap plus 1.

    Parameters
    ----------
    model
        The rules, such as ``BusRoute()``.
    density
        c, the buses per stop, up to 1. The ring gets round(cL) buses, and needs at least one.
    length
        L, the number of stops, from 2 to 10⁷.
    warmup, steps
        Steps to discard (0 to 10¹¹), and then steps to measure (1 to 10¹¹). With ``warmup=None``,
        pilot rings find the steady state, as in `time_headways`.
    samples
        Independent runs, from 1 to 10⁵. Standard errors need at least two, and are NaN with one.
    seed
        Fixes the result, whatever the workers or executor. It may be anything that NumPy takes
        as a seed, or None; the result's `seed` is the whole number that repeats it.
    every
        Steps between two snapshots of the gaps, from 1 to 10¹¹. The last step always has one.
    start
        How the buses are placed: ``"random"``, ``"even"`` (equal gaps) or ``"jam"`` (nose to tail).
        None lets the pilots choose, and means ``"random"`` if `warmup` is given.
    workers, executor, progress, checkpoint
        How the samples are run and kept; see `time_headways`.

    Returns
    -------
    DistanceHeadways
        Its `table` has the columns `probability` and `stderr`, indexed by `gap` from 0 to the
        longest gap seen. ``plot()`` draws the table.

    Examples
    --------
    >>> d = brm.distance_headways(brm.NaSch(q=1), 0.25, 100, warmup=0, start="even", samples=2)
    >>> d.table.probability.tolist()
    [0.0, 0.0, 0.0, 1.0]
    """
    search = Search(start, warmup)
    recipe = DistanceHeadwaysRecipe(every, density, length, *search.so_far(), steps)
    how = Execution(workers=workers, executor=executor, progress=progress, checkpoint=checkpoint)
    return DistanceHeadways.measure(model, recipe, samples, seed, how, search)
