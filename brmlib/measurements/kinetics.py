"""Coarsening: the correlation function G(r, t), the cluster size R(t) and its growth law."""

from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from functools import cached_property

import numpy as np
import pandas as pd

from ..checks import MAX_COUNTS, MAX_STEPS, at_most, check, whole
from ..models import Model
from ..ring import Ring, bus_count
from ..statistics import jackknife, mean_and_error
from .ensemble import measure
from .plan import Measurement, Plan, Record, Sample


def _pairs(ring: Ring) -> np.ndarray:
    """Σ σ(i) σ(i + r) for every r. Rounding removes the FFT's error, so the counts are exact."""
    occupied = np.zeros(ring.length)
    occupied[ring.positions] = 1
    power = np.abs(np.fft.rfft(occupied)) ** 2
    return np.rint(np.fft.irfft(power, ring.length)).astype(np.int64)


def first_zeros(correlation: np.ndarray) -> np.ndarray:
    """Where each row first reaches zero, interpolated between whole r."""
    if not (correlation <= 0).any(axis=1).all():
        raise ValueError(
            f"G stays positive up to max_distance = {correlation.shape[1] - 1}, "
            "so R is larger than that; raise max_distance"
        )
    rows, after = np.arange(len(correlation)), (correlation <= 0).argmax(axis=1)
    above, below = correlation[rows, after - 1], correlation[rows, after]
    return after - 1 + above / (above - below)


class Coarsening(Measurement):
    """The result of `coarsening`."""

    name = "coarsening"

    @staticmethod
    def record(
        sample: Sample,
        density: float,
        length: int,
        start: str,
        times: tuple[int],
        max_distance: int,
    ) -> Iterator[Record]:
        ring, r = sample.ring(density, length, start), np.arange(max_distance + 1)
        for t in times:
            sample.run(ring, t - ring.time)
            yield Record("pairs", t, r, _pairs(ring)[r])

    @staticmethod
    def check(plan: Plan) -> None:
        density, length = plan.settings["density"], plan.settings["length"]
        reach = whole("max_distance", plan.settings["max_distance"], 1, length // 2)
        size = plan.samples * len(plan.settings["times"]) * reach
        at_most("samples × the number of times × max_distance", size, MAX_COUNTS)
        if bus_count(density, length) == length:
            raise ValueError(
                f"density must leave a stop empty, or there are no hops and G is 0/0; got {density}"
            )

    @cached_property
    def by_sample(self) -> np.ndarray:
        """G of each sample, eqs. (15) and (16), as an array with the axes (t, r, sample)."""
        length, times = self.settings["length"], self.settings["times"]
        c = self._buses / length
        pairs = self._counted("pairs").reshape(len(times), -1, self.samples)
        return (pairs / length - c * c) / (c * (1 - c))

    @cached_property
    def correlation(self) -> pd.DataFrame:
        """G, indexed by `r`, with one column per time."""
        return self._by_distance(mean_and_error(self.by_sample)[0])

    @cached_property
    def correlation_stderr(self) -> pd.DataFrame:
        """The standard errors of `correlation`."""
        return self._by_distance(mean_and_error(self.by_sample)[1])

    @cached_property
    def size(self) -> pd.DataFrame:
        """`R`, the first zero of the sample-averaged G, by `t`, and its jackknife `stderr`."""
        size, stderr = jackknife(first_zeros, self.by_sample)
        return pd.DataFrame({"R": size, "stderr": stderr}, index=self.correlation.columns)

    def fit(self, since: int = 0) -> pd.DataFrame:
        """Fit eq. (17), R = R0 + A √t, to the times from `since` on, by plain least squares.

        The rows are `R0` and `A`; the columns `value` and its jackknife `stderr`.
        """
        times = np.array(self.settings["times"])
        late = times >= whole("since", since, 0, MAX_STEPS)
        if late.sum() < 2:
            raise ValueError(f"since must leave at least two of the times to fit; got {since}")
        value, stderr = jackknife(
            lambda g: np.polyfit(np.sqrt(times[late]), first_zeros(g), 1)[::-1],
            self.by_sample[late],
        )
        return pd.DataFrame({"value": value, "stderr": stderr}, index=["R0", "A"])

    def _by_distance(self, values: np.ndarray) -> pd.DataFrame:
        times = pd.Index(self.settings["times"], name="t")
        return pd.DataFrame(values.T, columns=times).rename_axis("r")


def coarsening(
    model: Model,
    density: float = 0.1,
    length: int = 100_000,
    times: Iterable[int] = (5_000, 100_000),
    samples: int = 16,
    seed: int | None = None,
    *,
    max_distance: int | None = None,
    start: str = "random",
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool = True,
) -> Coarsening:
    """Measure G(r, t) and R(t) at each of `times`.

    G is kept for r up to `max_distance`, by default half the ring. The other parameters are
    those of `time_headways`.

    Examples
    --------
    >>> k = brm.coarsening(brm.BusRoute(), length=10_000, times=[1_000, 30_000], seed=1)
    >>> k.size.R.is_monotonic_increasing
    True
    """
    if max_distance is None:
        max_distance = check("length", length) // 2
    settings = dict(density=density, length=length, start=start, times=times)
    plan = Plan.checked(Coarsening, model, samples, seed, max_distance=max_distance, **settings)
    return measure(plan, workers, executor, progress)
