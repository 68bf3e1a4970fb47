"""Time headways: the steps between two departures from one stop."""

from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from .._helpers import checks
from .._helpers.checks import Seed
from .._helpers.files import PathLike
from ..identity import Model
from ..model_checks import never_hops
from ..plotting.panels import AxesSettings, Points
from ..ring import bus_count
from ..sampling.counts import Record
from ..sampling.ensemble import Execution
from ..sampling.plan import Plan, Recipe
from ..sampling.sample import Sample
from ..statistics import Estimate, mean_and_error, ratio_and_error
from . import steady, tables
from .result import Measurement
from .warmup import Search


@dataclass(frozen=True)
class TimeHeadwaysRecipe(Recipe):
    name = "time_headways"

    density: float
    length: int
    start: str
    warmup: int
    steps: int

    def __post_init__(self) -> None:
        super().__post_init__()
        if bus_count(self.density, self.length) == self.length:
            raise ValueError(
                "density must leave a stop empty, or there are no hops and no time headways; "
                f"got {self.density}"
            )

    def record(self, sample: Sample) -> Iterator[Record]:
        ring = sample.ring(self.density, self.length, self.start)
        detectors = ring.engine.detectors()
        sample.run(ring, self.warmup, detectors)  # so that a headway may begin before the window
        hops_before = ring.hops
        seen = sample.run_in_halves(ring, self.steps, detectors)
        yield Record.histogram("headway", ring.time, seen)
        yield Record.single("hops", ring.time, ring.hops - hops_before)

    def rings(self) -> list[tuple[float, int]]:
        return [(self.density, self.length)]

    def total_steps(self) -> int:
        return self.warmup + self.steps

    def measured_steps(self) -> int:
        return self.steps


class TimeHeadways(Measurement):
    """The result of `time_headways`."""

    recipe_type = TimeHeadwaysRecipe
    recipe: TimeHeadwaysRecipe

    def __init__(
        self,
        plan: Plan,
        counts: pd.DataFrame,
        versions: dict[str, str] | None = None,
        drift: str | None = None,
    ) -> None:
        super().__init__(plan, counts, versions, drift)
        self._buses = bus_count(self.recipe.density, self.recipe.length)
        if "headway" not in counts.index.get_level_values("quantity"):
            some_hopped = counts.to_numpy().any()
            cause = "no detector saw two buses leave" if some_hopped else "no hops occurred"
            raise ValueError(
                f"there are no time headways, because {cause} in {self.recipe.steps} steps; "
                "buses need a density below 1, hop probabilities above 0 and enough steps"
            )

    def histogram(self) -> tuple[np.ndarray, np.ndarray]:
        # The headways that occurred, and their counts with a column for each sample.
        counts = self._counted("headway")
        return tables.x_of(counts), counts.to_numpy()

    @cached_property
    def table(self) -> pd.DataFrame:
        """`probability` and `stderr` of every headway `tau`, from 1 to the longest one seen.

        Under random-sequential updating two buses can leave a stop in one step, and if they have,
        the table begins at 0. It is yours to edit: `plot` and the other results ignore any change.
        """
        return tables.distribution(self._counted("headway"), 1, "tau")

    @property
    def velocities(self) -> np.ndarray:
        """Hops per bus and step, in each sample."""
        hops = self._counted("hops").iloc[0].to_numpy()
        return hops / (self._buses * self.recipe.steps)

    @property
    def velocity(self) -> float:
        """Hops per bus and step."""
        return float(self.velocities.mean())

    @property
    def velocity_stderr(self) -> float:
        """The standard error of `velocity`."""
        return float(mean_and_error(self.velocities).stderr)

    @property
    def flux(self) -> float:
        """Departures per stop and step. In a steady state it is one over the mean headway."""
        return self.velocity * self._buses / self.recipe.length

    @property
    def mean_wait(self) -> Estimate:
        """⟨τ²⟩ / 2⟨τ⟩, the mean wait of a passenger who comes at a random moment.

        It is the wait for the next bus, even if that bus is full, and assumes that passengers come
        to all stops at the same rate. The longest headways dominate this mean, so measure for many
        more steps than a lap takes.
        """
        headways, counts = self.histogram()
        tau = headways.astype(float)  # its squares can overflow whole numbers
        return ratio_and_error(tau**2 @ counts, 2 * tau @ counts).single()

    def tail(self, tau: int) -> Estimate:
        """The probability of a headway longer than `tau`.

        Parameters
        ----------
        tau
            τ, in steps: one whole number from 0 to 10⁵.

        Returns
        -------
        Estimate
            The probability as `value`, and its standard error across samples as `stderr`.

        Examples
        --------
        >>> h = brm.time_headways(brm.NaSch(q=1), 0.25, 100, 10, 100, samples=2, start="even")
        >>> h.tail(3).value, h.tail(4).value
        (1.0, 0.0)
        """
        limit = checks.taus("tau", tau)
        if limit.size != 1:
            raise TypeError(f"tau must be one whole number; call tail once for each of {tau}")
        headways, counts = self.histogram()
        longer = counts[headways > limit.item()]
        return ratio_and_error(longer.sum(axis=0), counts.sum(axis=0)).single()

    @property
    def unsteady(self) -> str | None:
        headways, counts = self.histogram()
        fluxes = self.velocities * self._buses / self.recipe.length
        return self.drift or steady.imbalance(headways @ counts, counts.sum(axis=0), fluxes)

    def _plotted(self) -> tuple[Points, AxesSettings]:
        settings = AxesSettings(
            xlabel="time headway τ (steps)",
            ylabel="probability P(τ)",
            xlim=tables.bulk_limits(self.table),
        )
        return tables.points(self.table, "probability", "stderr"), settings

    def _describe_beyond(self, end: float) -> str:
        return tables.not_shown(self.table, end, "headways", "the time")

    def _findings(self) -> dict[str, object]:
        return {
            "velocity": Estimate(self.velocity, self.velocity_stderr),
            "flux": f"{self.flux:.4g}",
            "commonest headway": self.table["probability"].idxmax(),
        }


def time_headways(
    model: Model,
    density: float = 0.1,
    length: int = 10_000,
    warmup: int | None = None,
    steps: int = 50_000,
    samples: int = 100,
    seed: Seed = None,
    *,
    start: str | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool = True,
    checkpoint: PathLike | None = None,
) -> TimeHeadways:
    """Measure the distribution of the time headway τ, the steps between departures from one stop.

    The method is that of the paper's section II D, and eqs. (3) to (14) estimate the result.
    Thirty-two evenly spaced stops are watched, or every stop if the ring is shorter or the model
    overrides `step`. Every headway that ends in the measured steps counts, however long it is, even
    if it began during the warm-up.

    Unless you give `warmup`, it measures the steady state, which it finds with trial runs called
    *pilots*. These have a fixed seed of their own. Four from a random start and four from a jam
    run until their velocities and gaps agree, and the start that settled first is used. At a fixed
    limit of steps, it uses the start that has stopped changing. But if they show two states, such
    as a jam and an even flow, it uses the jam, unless its four pilots disagree. To repeat a result
    without the search, pass its `start` and `warmup`, which are both in its `settings`.

    Any doubt about the steady state gives a `SteadyStateWarning`, and stays in the result's
    `unsteady`. A `stderr` leaves out the bias that the pilots' tolerance allows: 0.5% in the
    velocity and about 5% in the passengers' `mean_wait`, or more if the pilots are noisy.

    Parameters
    ----------
    model
        The rules, such as ``BusRoute()``.
    density
        c, the buses per stop, between 0 and 1. The ring gets round(cL) buses, and needs at least
        one bus and one empty stop.
    length
        L, the number of stops, from 2 to 10⁷.
    warmup, steps
        Steps to discard (0 to 10¹¹, or None to find how many), and then steps to measure (1 to
        10¹¹). A given warm-up can be too short without a warning: jams go on merging, and the wait
        growing, for millions of steps after the velocity has settled.
    samples
        Independent runs, from 1 to 10⁵. Standard errors need at least two, and are NaN with one.
    seed
        Fixes the result, whatever the workers or executor. It may be anything that NumPy takes
        as a seed, or None; the result's `seed` is the whole number that repeats it.
    start
        How the buses are placed: ``"random"``, ``"even"`` (equal gaps) or ``"jam"`` (nose to tail).
        None lets the pilots choose, and means ``"random"`` if `warmup` is given.
    workers
        Threads to use, from 1 to 1,024. The default is one per core, within a container's quota.
        For a model that overrides `step` the default is 1, and more than 1 means processes.
    executor
        Any `concurrent.futures.Executor`, to run the samples. The pilots stay on this computer.
    progress
        Show a progress bar once the run has taken a second.
    checkpoint
        A folder that keeps each finished sample, so that the same call carries on after an
        interruption. Only the pilots run again. More `samples` extend the run, and fewer reuse
        it. With ``seed=None`` it keeps the drawn seed too. Different calls,
        and processes that run at the same time, can share one folder. It is refused for a model
        that overrides `step`, because an edit to that method could not be detected.

    Returns
    -------
    TimeHeadways
        Its `table` has the columns `probability` and `stderr`, indexed by `tau` from 1 (or 0, under
        random-sequential updating) to the longest headway seen. It also offers `velocity`,
        `velocity_stderr`, `flux`, `mean_wait`, ``tail(tau)`` and ``plot()``.

    Examples
    --------
    >>> h = brm.time_headways(brm.BusRoute(), density=0.1, length=1_000, samples=8, seed=1)
    >>> h.settings["start"], round(h.velocity, 2), round(h.mean_wait, -2)
    ('jam', 0.5, 700.0)
    """
    search = Search(start, warmup)
    recipe = TimeHeadwaysRecipe(density, length, *search.so_far(), steps)
    if never_hops(model):
        raise ValueError(f"model must have a hop probability above 0; {model!r} makes no hops")
    how = Execution(workers=workers, executor=executor, progress=progress, checkpoint=checkpoint)
    return TimeHeadways.measure(model, recipe, samples, seed, how, search)
