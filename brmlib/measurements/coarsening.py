"""Coarsening: the correlation function G(r, t), the cluster size R(t) and its growth law."""

import warnings
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import fft

from .._helpers import checks
from .._helpers.checks import Seed
from .._helpers.files import PathLike
from ..identity import Model
from ..plotting.panels import AxesSettings, Points
from ..ring import Ring, bus_count
from ..sampling.counts import Record
from ..sampling.ensemble import Execution
from ..sampling.plan import Recipe
from ..sampling.sample import Sample
from ..statistics import Estimate, jackknife, mean_and_error
from . import cluster_size, tables
from .result import Measurement

_STOPS_AT_ONCE = 2**18  # short transforms, so that Ctrl-C can act between them


@dataclass(frozen=True)
class CoarseningRecipe(Recipe):
    name = "coarsening"
    grows_with = "samples × the number of times × max_distance"

    max_distance: int
    density: float
    length: int
    start: str
    times: tuple[int, ...]

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.whole("max_distance", self.max_distance, 1, self.length // 2)
        if bus_count(self.density, self.length) == self.length:
            raise ValueError(
                "density must leave a stop empty, or there are no hops and G is 0/0; "
                f"got {self.density}"
            )

    def record(self, sample: Sample) -> Iterator[Record]:
        ring = sample.ring(self.density, self.length, self.start)
        r = np.arange(self.max_distance + 1)
        for t in self.times:
            sample.run(ring, t - ring.time)
            yield Record("pairs", t, r, _pairs(ring, self.max_distance, sample))

    def rings(self) -> list[tuple[float, int]]:
        return [(self.density, self.length)]

    def total_steps(self) -> int:
        return self.times[-1]

    def rows(self) -> int:
        return len(self.times) * (self.max_distance + 1)

    def check_size(self, samples: int) -> None:
        size = samples * len(self.times) * self.max_distance
        checks.at_most(self.grows_with, size, checks.MAX_COUNTS)


def _pairs(ring: Ring, reach: int, sample: Sample) -> np.ndarray:
    """The number of pairs of buses r stops apart, Σ σ(i) σ(i + r), for r from 0 to `reach`.

    Rounding to whole numbers removes the FFT's error, so the counts are exact.
    """
    occupied = np.zeros(ring.length + reach, bool)
    occupied[ring.positions] = True
    occupied[ring.length :] = occupied[:reach]
    piece = min(max(reach, _STOPS_AT_ONCE), ring.length)
    size = fft.next_fast_len(piece + reach, real=True)
    spectrum = np.zeros(size // 2 + 1, complex)
    for start in range(0, ring.length, piece):
        end = min(start + piece, ring.length)
        behind = fft.rfft(occupied[start:end], size).conj()
        sample.tick()
        spectrum += behind * fft.rfft(occupied[start : end + reach], size)
        sample.tick()
    pairs = fft.irfft(spectrum, size)[: reach + 1]
    return np.rint(pairs).astype(np.int64)


class Coarsening(Measurement):
    """The result of `coarsening`."""

    recipe_type = CoarseningRecipe
    recipe: CoarseningRecipe

    @cached_property
    def by_sample(self) -> np.ndarray:
        """G of each sample, eqs. (15) and (16), as an array with the axes (t, r, sample)."""
        length = self.recipe.length
        c = bus_count(self.recipe.density, length) / length
        g: np.ndarray = np.divide(self.counts.to_numpy(), length, order="F")
        g -= c * c  # in place, because the array can take gigabytes
        g /= c * (1 - c)
        return g.reshape(len(self.recipe.times), -1, self.samples)

    @cached_property
    def correlation(self) -> pd.DataFrame:
        """G, indexed by `r`, with one column per time."""
        return self._by_distance(mean_and_error(self.by_sample).value)

    @cached_property
    def correlation_stderr(self) -> pd.DataFrame:
        """The standard errors of `correlation`."""
        return self._by_distance(mean_and_error(self.by_sample).stderr)

    @cached_property
    def size(self) -> pd.DataFrame:
        """The cluster size `R` by `t`, and its `stderr`. `coarsening` says when they are NaN."""
        cluster_size.check_found(extents(self).to_numpy(), self.recipe.max_distance)
        return self.size_or_nan.copy()

    @cached_property
    def size_or_nan(self) -> pd.DataFrame:
        # As `size`, but an R beyond max_distance gives NaN too, and does not raise a ValueError.
        thresholds = cluster_thresholds(self)
        size, stderr = jackknife(lambda g: cluster_size.zeros_of(g, thresholds), self.by_sample)
        for moment, by_sample in enumerate(self.by_sample):
            better = cluster_size.error_from_slope(by_sample, size[moment])
            if better is not None:
                stderr[moment] = better
        table = pd.DataFrame({"R": size, "stderr": stderr}, pd.Index(self.recipe.times, name="t"))
        table.loc[extents(self) == 0] = np.nan
        return table

    def fit(self, since: int = 0) -> pd.DataFrame:
        """Fit the growth law of eq. (17), R = R0 + A √t, by unweighted least squares.

        It skips the times whose R is NaN, and those without clusters unless no time has any. It
        warns if the ring was too short for the fitted times; see `length` in `coarsening`.

        Parameters
        ----------
        since
            The earliest time t to fit, from 0 to 10¹¹. It must leave at least two times to fit.

        Returns
        -------
        pandas.DataFrame
            The rows are `R0` and `A`; the columns are `value` and its jackknife `stderr`, from
            fits that leave out each sample in turn.

        Examples
        --------
        >>> times = [100, 400, 1_600]
        >>> k = brm.coarsening(brm.BusRoute(), length=2_000, times=times, samples=4, seed=1)
        >>> k.fit(since=400).index.tolist()
        ['R0', 'A']
        """
        times = np.array(self.recipe.times)
        late = times_to_fit(self, since, fewest=2)
        thresholds = cluster_thresholds(self)[late]
        _warn_of_a_short_ring(self, "the fitted A may be far too small", since)

        def fitted(g: np.ndarray) -> list[float]:
            size = cluster_size.sizes(g, thresholds)
            amplitude, offset = np.polyfit(np.sqrt(times[late]), size, 1)
            return [offset, amplitude]

        value, stderr = jackknife(fitted, self.by_sample[late])
        return pd.DataFrame({"value": value, "stderr": stderr}, index=["R0", "A"])

    def _plotted(self) -> tuple[Points, AxesSettings]:
        known = self.size.dropna(subset="R")
        scale = "log" if len(known) > 0 and self.recipe.times[0] > 0 else "linear"
        settings = AxesSettings(
            xlabel="time t (steps)", ylabel="cluster size R (stops)", xscale=scale, yscale=scale
        )
        return tables.points(known, "R", "stderr"), settings

    def _findings(self) -> dict[str, object]:
        found: object = Estimate(*self.size_or_nan.iloc[-1])
        extent = extents(self).iloc[-1]
        if np.isnan(extent):
            found = "beyond max_distance"
        elif extent == 0:
            found = "none, since no clusters stand out from the noise"
        return {"final cluster size R": found}

    def _by_distance(self, values: np.ndarray) -> pd.DataFrame:
        times = pd.Index(self.recipe.times, name="t")
        return pd.DataFrame(values.T, columns=times).rename_axis("r")


def cluster_thresholds(result: Coarsening) -> np.ndarray:
    """At each time, the G that shows clusters, or ∞ if there are none."""
    return cluster_size.thresholds_of(result.by_sample, result.recipe.length)


def extents(result: Coarsening) -> "pd.Series[float]":
    """R by time, but 0 where G has only its zigzag, and NaN where R is beyond `max_distance`.

    That keeps apart the two causes of a missing R. All the samples decide together.
    """
    zeros = cluster_size.zeros_of(result.by_sample.mean(axis=2), cluster_thresholds(result))
    zeros[zeros <= 1] = 0  # G(1) ≤ 0, and no clusters carry G past that dip
    return pd.Series(zeros, result.recipe.times)


def times_to_fit(result: Coarsening, since: int, fewest: int) -> np.ndarray:
    """For each time, whether a fit from `since` on takes it.

    Without clusters any R is only a few stops, so one fit must not join the two kinds of time.
    """
    late = np.array(result.recipe.times) >= checks.time("since", since)
    if late.sum() < fewest:
        raise ValueError(f"since must leave at least {fewest} of the times to fit; got {since}")
    with_a_size = late & (extents(result) != 0).to_numpy()
    with_clusters = with_a_size & np.isfinite(cluster_thresholds(result))
    chosen: np.ndarray = with_clusters if with_clusters.any() else with_a_size
    if chosen.sum() < fewest:
        raise ValueError(
            f"the fit needs {fewest} times with clusters, but of the {late.sum()} times from "
            f"{since:,} on, there are clusters at only {with_clusters.sum()}. At the others none "
            "stand out from the noise; measure at more times, or with more samples"
        )
    return chosen


def times_outgrown(result: Coarsening) -> list[int]:
    """The times at which the clusters are too large for the ring."""
    recipe = result.recipe
    correlation = result.by_sample.mean(axis=2)
    sizes = extents(result).fillna(recipe.max_distance)  # R is at least that
    return [
        t
        for t, g, size in zip(recipe.times, correlation, sizes, strict=True)
        if cluster_size.outgrows_the_ring(g, size, recipe.density, recipe.length)
    ]


def _warn_of_a_short_ring(result: Coarsening, consequence: str, since: int = 0) -> None:
    times = [t for t in times_outgrown(result) if t >= since]
    if times:
        warnings.warn(
            f"a ring of length {result.recipe.length:,} is too short: by t = {times[0]:,} it has "
            f"only one or two clusters, so {consequence}. Raise length, or keep to earlier times; "
            "help(brmlib.coarsening) says how long a ring has to be",
            stacklevel=3,
        )


def coarsening(
    model: Model,
    density: float = 0.1,
    length: int = 100_000,
    times: Iterable[int] = (5_000, 100_000),
    samples: int = 16,
    seed: Seed = None,
    *,
    max_distance: int | None = None,
    start: str = "random",
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool = True,
    checkpoint: PathLike | None = None,
) -> Coarsening:
    """Measure the correlation G(r, t) of the buses and the cluster size R(t).

    G is eqs. (15) and (16) of the paper's section V. R is the first zero of the sample-averaged G,
    as in the paper, with one exception. Buses and empty stops tend to alternate, so G zigzags over
    the first few stops, and at a large β or c it is negative at r = 1. If the ring has clusters
    nevertheless, R is the first zero beyond the zigzag. If it has none, R and its error are NaN.
    It is taken to have clusters if, at each r from 3 to 8, (G(r − 1) + 2 G(r) + G(r + 1)) / 4 is
    above 3 / √(length × samples), three times its noise. So a small run can miss weak clusters
    that a large one finds.

    The error of R is the root mean square of G's standard error from 0.75 R to 1.25 R, divided by
    the slope of G there, and at most R. If that window has under three distances, or passes
    `max_distance`, the error is a jackknife, which is often too small.

    Parameters
    ----------
    model
        The rules, such as ``BusRoute()``.
    density
        c, the buses per stop, between 0 and 1. The ring gets round(cL) buses, and needs at least
        one bus and one empty stop.
    length
        L, the number of stops, from 2 to 10⁷. R stops growing when one cluster is left, at about
        f (1 − f) L, where f is the fraction of the ring that clusters fill. An R above two thirds
        of this limit gives a warning. At the paper's α, β and λ, f is c / 0.62, so a ring of 20
        times the largest R is long enough for c from 0.06 to 0.55.
    times
        1 to 10⁵ times t at which to measure, in steps from the start, each from 0 to 10¹¹. They
        are sorted, and repeats are dropped.
    samples
        Independent runs, from 1 to 10⁵. Standard errors need at least two, and are NaN with one.
    seed
        Fixes the result, whatever the workers or executor. It may be anything that NumPy takes
        as a seed, or None; the result's `seed` is the whole number that repeats it.
    max_distance
        The largest r at which G is kept, from 1 to half the ring, which is the default. R can be
        found only up to this r, and where G(1) ≤ 0 only if this is at least 9. `samples` × the
        number of times × `max_distance` may be up to 10⁸.
    start
        How the buses are placed: ``"random"``, ``"even"`` (equal gaps) or ``"jam"`` (nose to tail).
    workers, executor, progress, checkpoint
        How the samples are run and kept; see `time_headways`.

    Returns
    -------
    Coarsening
        Its `correlation` and `correlation_stderr` hold G, indexed by `r`, with a column for each
        time. Its `size` has the columns `R` and `stderr`, indexed by `t`. ``fit()`` fits the growth
        law of eq. (17), and ``plot()`` draws R(t).

    Examples
    --------
    >>> k = brm.coarsening(brm.BusRoute(), length=10_000, times=[1_000, 30_000], seed=1)
    >>> k.size.R.is_monotonic_increasing
    True
    """
    if max_distance is None:
        max_distance = checks.length("length", length) // 2
    recipe = CoarseningRecipe(max_distance, density, length, start, checks.times("times", times))
    how = Execution(workers=workers, executor=executor, progress=progress, checkpoint=checkpoint)
    result = Coarsening.measure(model, recipe, samples, seed, how)
    _warn_of_a_short_ring(result, "R cannot go on growing")
    return result
