"""Time headways, distance headways, and how far apart two distributions are."""

from collections.abc import Iterator
from concurrent.futures import Executor
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..checks import check
from ..kernels.engine import Detectors
from ..models import Model
from ..statistics import Estimate, jackknife, mean_and_error, ratio_and_error
from .ensemble import measure
from .plan import DETECTORS, Measurement, Plan, Record, Sample, tally

COMPARED_UP_TO = 200
COMPARED_TAU = np.arange(1, COMPARED_UP_TO + 1)


def _histogram(quantity: str, t: int, counts: np.ndarray) -> Record:
    seen = np.flatnonzero(counts)
    return Record(quantity, t, seen, counts[seen])


def _distribution(counts: pd.DataFrame, first: int, name: str) -> pd.DataFrame:
    values = counts.to_numpy()
    probability, stderr = ratio_and_error(values, values.sum(axis=0))
    seen = counts.index.get_level_values("x")
    table = pd.DataFrame({"probability": probability, "stderr": stderr}, index=seen)
    return table.reindex(pd.RangeIndex(min(first, seen[0]), seen[-1] + 1, name=name), fill_value=0)


class TimeHeadways(Measurement):
    """The result of `time_headways`."""

    name = "time_headways"

    def __init__(self, plan: Plan, counts: pd.DataFrame, versions: Any = None) -> None:
        super().__init__(plan, counts, versions)
        if "headway" not in counts.index.get_level_values("quantity"):
            cause = (
                "no detector saw two buses leave" if counts.any(axis=None) else "no hops occurred"
            )
            raise ValueError(
                f"there are no time headways, because {cause} in {plan.settings['steps']} steps; "
                "buses need a density below 1, hop probabilities above 0 and enough steps"
            )

    @staticmethod
    def record(
        sample: Sample, density: float, length: int, start: str, warmup: int, steps: int
    ) -> Iterator[Record]:
        ring, detectors = sample.ring(density, length, start), Detectors.spaced(DETECTORS, length)
        sample.run(ring, warmup, detectors)  # so that a headway may begin before the window
        before = ring.hops
        seen = sample.run(ring, steps, detectors)
        yield _histogram("headway", ring.time, seen)
        yield Record("hops", ring.time, [0], [ring.hops - before])

    @cached_property
    def table(self) -> pd.DataFrame:
        """`probability` and `stderr` of every headway `tau`, from 1 to the longest one seen."""
        return _distribution(self.counts.loc["headway"], 1, "tau")

    @property
    def velocities(self) -> np.ndarray:
        """Hops per bus and step, in each sample."""
        return self._counted("hops")[0] / (self._buses * self.settings["steps"])

    @property
    def velocity(self) -> float:
        """Hops per bus and step."""
        return float(self.velocities.mean())

    @property
    def velocity_stderr(self) -> float:
        """The standard error of `velocity`."""
        return float(mean_and_error(self.velocities)[1])

    @property
    def flux(self) -> float:
        """Departures per stop and step. In a steady state it is one over the mean headway."""
        return self.velocity * self._buses / self.settings["length"]

    def tail(self, tau: int) -> Estimate:
        """The probability of a headway longer than `tau`."""
        counts = self.counts.loc["headway"]
        longer = counts[counts.index.get_level_values("x") > check("tau", tau)]
        share = ratio_and_error(longer.to_numpy().sum(axis=0), counts.to_numpy().sum(axis=0))
        return Estimate(*map(float, share))

    def _binned(self, longest: int) -> np.ndarray:
        """Counts per sample for τ = 0, 1, …, `longest`, and then for all longer ones."""
        counts = self.counts.loc["headway"]
        binned = np.zeros((longest + 2, self.samples))
        bins = np.minimum(counts.index.get_level_values("x"), longest + 1)
        np.add.at(binned, bins, counts.to_numpy())
        return binned


class DistanceHeadways(Measurement):
    """The result of `distance_headways`."""

    name = "distance_headways"

    @staticmethod
    def record(
        sample: Sample, density: float, length: int, start: str, warmup: int, steps: int, every: int
    ) -> Iterator[Record]:
        ring, seen = sample.ring(density, length, start), np.zeros(0, np.int64)
        sample.run(ring, warmup)
        for done in range(0, steps, every):
            sample.run(ring, min(every, steps - done))
            seen = tally(seen, ring.gaps)
        yield _histogram("gap", ring.time, seen)

    @cached_property
    def table(self) -> pd.DataFrame:
        """`probability` and `stderr` of every `gap`, the number of empty stops ahead of a bus."""
        return _distribution(self.counts.loc["gap"], 0, "gap")


def time_headways(
    model: Model,
    density: float = 0.1,
    length: int = 10_000,
    warmup: int = 10_000,
    steps: int = 50_000,
    samples: int = 100,
    seed: int | None = None,
    *,
    start: str = "random",
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool = True,
) -> TimeHeadways:
    """Measure the distribution of the steps between two departures from one stop.

    Thirty-two evenly spaced stops are watched. Every headway that ends in the measured steps
    counts, however long it is, even if it began during the warm-up.

    Parameters
    ----------
    model, density, length, start
        As for `Ring`.
    warmup, steps
        Steps to discard, and then steps to measure.
    samples
        Independent runs. Standard errors need at least two, and are NaN with one.
    seed
        Fixes the result, whatever the workers or executor. With None, one is drawn and recorded.
    workers
        Threads to use. The default is one per core.
    executor
        Any `concurrent.futures.Executor`, to run the samples in place of those threads.
    progress
        Show a progress bar once the run has taken a second.

    Examples
    --------
    >>> h = brm.time_headways(brm.NaSch(q=1), density=0.25, length=100, start="even", samples=2)
    >>> h.table.probability.loc[4], h.flux
    (np.float64(1.0), 0.25)
    """
    settings = dict(density=density, length=length, start=start, warmup=warmup, steps=steps)
    plan = Plan.checked(TimeHeadways, model, samples, seed, **settings)
    return measure(plan, workers, executor, progress)


def distance_headways(
    model: Model,
    density: float = 0.1,
    length: int = 10_000,
    warmup: int = 10_000,
    steps: int = 50_000,
    samples: int = 100,
    seed: int | None = None,
    *,
    every: int = 100,
    start: str = "random",
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool = True,
) -> DistanceHeadways:
    """Measure the distribution of the number of empty stops ahead of a bus.

    A snapshot is taken `every` so many steps. The other parameters are those of `time_headways`.

    Examples
    --------
    >>> d = brm.distance_headways(brm.NaSch(q=1), 0.25, length=100, start="even", samples=2)
    >>> d.table.probability.tolist()
    [0.0, 0.0, 0.0, 1.0]
    """
    settings = dict(density=density, length=length, start=start, warmup=warmup, steps=steps)
    plan = Plan.checked(DistanceHeadways, model, samples, seed, every=every, **settings)
    return measure(plan, workers, executor, progress)


def distance(first: TimeHeadways | np.ndarray, second: TimeHeadways | np.ndarray) -> Estimate:
    """The total variation distance ½ Σ abs(P − Q): the share of headways that would have to change.

    Each side is a `TimeHeadways`, or an array of probabilities for τ = 1, 2, …, n. Headways
    beyond n (or beyond 200, between two measurements) are counted together as one more bin.
    The error is a jackknife over samples. Noise adds to a distance, so it is never quite 0.

    Examples
    --------
    >>> print(brm.distance([0.5, 0.5], [0.5, 0.25]))
    0.25
    """
    sides = (first, second)
    sizes = {np.size(side) for side in sides if not isinstance(side, TimeHeadways)}
    if len(sizes) > 1:
        raise ValueError(f"first and second must cover the same τ; got sizes {sorted(sizes)}")
    longest = max(sizes, default=COMPARED_UP_TO)
    one, other = (_as_bins(side, longest) for side in sides)

    def between(p: np.ndarray, q: np.ndarray) -> float:
        return float(np.abs(p / p.sum() - q / q.sum()).sum() / 2)

    value, first_error = jackknife(lambda p: between(p, other.mean(axis=1)), one)
    _, second_error = jackknife(lambda q: between(one.mean(axis=1), q), other)
    errors = zip(sides, (first_error, second_error), strict=True)
    variance = sum(error**2 for side, error in errors if isinstance(side, TimeHeadways))
    return Estimate(value, float(np.sqrt(variance)))


def _as_bins(side: TimeHeadways | np.ndarray, longest: int) -> np.ndarray:
    if isinstance(side, TimeHeadways):
        return side._binned(longest)
    p = np.asarray(side)
    if p.dtype.kind not in "iuf" or p.ndim != 1:
        raise TypeError(f"distance takes time headways or arrays of probabilities; got {side!r}")
    if not (p >= 0).all() or p.sum() > 1 + 1e-9:
        raise ValueError(
            f"probabilities must be at least 0 and sum to at most 1; got a sum of {p.sum():.4f} "
            "(for eq. 3, pass normalize=True)"
        )
    return np.concatenate([[0], p, [max(1 - p.sum(), 0)]])[:, None]
