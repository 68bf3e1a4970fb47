"""The kinds of curve that show coarsening. Tests hold each equal to the page's version."""

import math
from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from ... import theory
from ...measurements.coarsening import Coarsening, extents
from ...plotting.panels import NO_POINTS, Points
from ..scales import GrowthRun, Run
from .definition import NoCurve, Results, Source

SIZES_SHOWN = 3  # G is drawn out to this many times R,
FEWEST_STOPS = 10  # or to this many stops
SMALLEST_CLUSTER = 2  # an R below this measures no cluster


@dataclass(frozen=True)
class GrowthCurve(Source):
    run: GrowthRun

    def runs(self) -> list[Run]:
        return [self.run]

    def points(self, results: Results, longest: int) -> Points:
        return self.points_of(Coarsening.expect(results[self.run]))

    @abstractmethod
    def points_of(self, result: Coarsening) -> Points: ...


def _correlation(result: Coarsening, t: int, size: float) -> Points:
    """G at time `t`, as far as clusters of this `size` need, or at every r if `size` is NaN."""
    if t not in result.recipe.times:
        return NO_POINTS
    g = result.correlation[t].to_numpy()
    if not math.isnan(size):
        reach = max(math.ceil(SIZES_SHOWN * size), FEWEST_STOPS)
        g = g[: reach + 1]
    error = result.correlation_stderr[t].to_numpy()[: g.size]
    return Points(np.arange(g.size, dtype=float), g, error)


def _known_sizes(result: Coarsening) -> Points:
    """R against t, at the times when there is one within the distances that were kept."""
    sizes = result.size_or_nan.dropna(subset="R")
    return Points(sizes.index.to_numpy(), sizes["R"].to_numpy(), sizes["stderr"].to_numpy())


@dataclass(frozen=True)
class Correlation(GrowthCurve):
    """G against r at time `t`, as far as the largest R at any of the figure's `times` needs."""

    t: int
    times: tuple[int, ...]

    def points_of(self, result: Coarsening) -> Points:
        sizes = extents(result).filter(self.times)
        return _correlation(result, self.t, sizes.max(skipna=False))


@dataclass(frozen=True)
class ScaledCorrelation(GrowthCurve):
    """G against r/R at time `t`."""

    t: int

    def points_of(self, result: Coarsening) -> Points:
        size = result.size_or_nan["R"].get(self.t, math.nan)
        if math.isnan(size):
            return NO_POINTS
        r, g, error = _correlation(result, self.t, size)
        return Points(r / size, g, error)


@dataclass(frozen=True)
class Size(GrowthCurve):
    """R against a `power` of t."""

    power: float

    def points_of(self, result: Coarsening) -> Points:
        t, size, error = _known_sizes(result)
        return Points(t**self.power, size, error)


@dataclass(frozen=True)
class Guide(GrowthCurve):
    """A power law that ends at `height` times the last R, over a `span` of times or all of them.

    It is left out if there are no clusters, and never goes below one stop.
    """

    slope: float
    height: float
    span: float | None = None

    def points_of(self, result: Coarsening) -> Points:
        times, sizes, _ = _known_sizes(result)
        if times.size == 0 or sizes[-1] < SMALLEST_CLUSTER:
            return NO_POINTS
        end = times[-1]
        top = self.height * sizes[-1]
        start = max(end / self.span, times[0]) if self.span else times[0]
        at_one_stop = end / top ** (1 / self.slope)
        t = np.array([max(start, at_one_stop), end])
        return Points(t, top * (t / end) ** self.slope)


@dataclass(frozen=True)
class RootLaw(GrowthCurve):
    """Equation (17), against √t."""

    offset: float
    amplitude: float

    def points_of(self, result: Coarsening) -> Points:
        root = np.array([0, np.sqrt(result.recipe.times[-1])])
        return Points(root, self.offset + self.amplitude * root)


class WalkerTheory(GrowthCurve):
    def amplitude(self) -> float:
        run = self.run
        try:
            return theory.growth_amplitude(run.density, run.rate, run.alpha, run.beta)
        except theory.ConvergenceError as error:
            raise NoCurve(error.reason) from None
        except ValueError as error:
            raise NoCurve(str(error)) from None


class WalkerGrowth(WalkerTheory):
    def points_of(self, result: Coarsening) -> Points:
        return RootLaw(self.run, offset=0, amplitude=self.amplitude()).points_of(result)


class WalkerScaling(WalkerTheory):
    def points_of(self, result: Coarsening) -> Points:
        self.amplitude()  # raises NoCurve if the theory predicts no coarsening
        run = self.run
        x = np.linspace(0, SIZES_SHOWN, 121)
        return Points(x, theory.scaling_function(x, run.density, run.rate, run.alpha, run.beta))
