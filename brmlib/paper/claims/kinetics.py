"""What sections I, V and VI say about coarsening and about the two ways of updating."""

from collections.abc import Callable, Iterator
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.optimize import curve_fit

from ...measurements import cluster_size
from ...measurements.coarsening import Coarsening, cluster_thresholds, times_to_fit
from ...measurements.fundamental_diagram import FundamentalDiagram
from ...statistics import Estimate, jackknife
from ..catalogue import FLOW_DENSITIES
from ..parameters import (
    GROWTH_AMPLITUDE,
    GROWTH_OFFSET,
    LOW_DENSITY,
    SMALL_RATE,
    SNAPSHOT_TIMES,
    THEORY_RATES,
)
from .evidence import StoredRuns
from .verdicts import AGREES, INCREASES, KEEPS_ITS_SHARE, Row, judge, near, ratio

WINDOWS = (5_000, 20_000, 50_000, 100_000)  # where a fit of the exponent may begin
_LATE = 10**5  # the paper claims its growth law for later times
_FIRST = SNAPSHOT_TIMES[0]
_TURN = 10**6  # where the paper sees the slope change
_LAST = SNAPSHOT_TIMES[-1]


def exponent(run: Coarsening, since: int = _LATE) -> Estimate:
    """z in a fit of R = R₀ + A tᶻ to the times from `since` on."""
    times = np.array(run.recipe.times)
    late = times_to_fit(run, since, fewest=3)
    thresholds = cluster_thresholds(run)[late]

    def law(t: np.ndarray, offset: float, amplitude: float, z: float) -> np.ndarray:
        size: np.ndarray = offset + amplitude * t**z
        return size

    def fitted(g: np.ndarray) -> float:
        size = cluster_size.sizes(g, thresholds)
        guess = (GROWTH_OFFSET, GROWTH_AMPLITUDE, 0.5)
        (_, _, z), _ = curve_fit(law, times[late], size, guess, sigma=size)
        return float(z)

    return jackknife(fitted, run.by_sample[late]).single()


class _Growth(NamedTuple):
    """G and R at each time t, from all the samples or from those that a jackknife keeps."""

    t: np.ndarray
    g: np.ndarray
    size: np.ndarray

    def _slope(self, since: float, until: float) -> float:
        inside = (since <= self.t) & (self.t <= until)
        slope, _ = np.polyfit(np.log(self.t[inside]), np.log(self.size[inside]), 1)
        return float(slope)

    def early_slope(self) -> float:
        return self._slope(_FIRST, _TURN)

    def late_slope(self) -> float:
        return self._slope(_TURN, _LAST)

    def steepening(self) -> float:
        return self.late_slope() - self.early_slope()

    def spread(self) -> float:
        """The most that G differs between the five times, for r/R from 0.25 to 2."""
        shown = np.isin(self.t, SNAPSHOT_TIMES)
        scaled = np.linspace(0.25, 2, 36)
        curves = []
        for row, size in zip(self.g[shown], self.size[shown], strict=True):
            curves.append(np.interp(scaled * size, np.arange(row.size), row))
        return float(np.ptp(curves, axis=0).max())


def _growth_law(run: Coarsening, since: int) -> Row:
    offset, amplitude = run.fit(since).to_numpy()
    return judge(
        "V, eq. 17, fig. 8",
        "R = R₀ + A √t, with R₀ ≈ 55 and A ≈ 0.2.",
        f"least-squares fit from t = {since:,} on",
        (near(GROWTH_OFFSET).on("R₀"), {"R₀": Estimate(*offset)}),
        (near(GROWTH_AMPLITUDE).on("A"), {"A": Estimate(*amplitude)}),
    )


def _in_other_windows(run: Coarsening) -> str:
    sentences = ["The paper does not say which times it fitted, and the verdict depends on that."]
    for since in (_FIRST, 20_000, 50_000, 200_000, 500_000, _TURN):
        offset, amplitude = (Estimate(*row) for row in run.fit(since).to_numpy())
        verdict = _growth_law(run, since).verdict
        sentences.append(f"From t = {since:,}: R₀ = {offset}, A = {amplitude}, {verdict}.")
    return " ".join(sentences)


def growth(stored_runs: StoredRuns) -> Iterator[Row]:
    run = stored_runs.get(Coarsening, "kinetics")
    times = np.array(run.recipe.times)
    thresholds = cluster_thresholds(run)

    def measured(statistic: Callable[[_Growth], float]) -> Estimate:
        def of_correlation(g: np.ndarray) -> float:
            return statistic(_Growth(times, g, cluster_size.sizes(g, thresholds)))

        return jackknife(of_correlation, run.by_sample).single()

    yield judge(
        "II D and V, fig. 6",
        "The clusters coarsen, and still do after a million steps.",
        "slope of log R against log t beyond t = 10⁶",
        (INCREASES, {"slope": measured(_Growth.late_slope)}),
    )
    yield judge(
        "V, fig. 7",
        "Up to t = 10⁶ the growth looks like the power 1/3.",
        "slope of log R against log t from t = 5,000 to 10⁶",
        (near(1 / 3), {"slope": measured(_Growth.early_slope)}),
        note="We begin at the earliest time that the paper names.",
    )
    yield judge(
        "V, fig. 7",
        "Beyond t = 10⁶ the curve turns upward.",
        "the later slope minus the earlier one",
        (INCREASES, {"change": measured(_Growth.steepening)}),
    )
    yield _growth_law(run, _LATE)._replace(note=_in_other_windows(run))
    yield judge(
        "V, fig. 9",
        "G depends on r and t only through r/R(t).",
        "largest difference in G between the five times, for r/R from 0.25 to 2",
        (AGREES, {"difference": measured(_Growth.spread)}),
        note="We leave out the first few stops, where the order within a cluster does not scale.",
    )
    yield judge(
        "V, eq. 17, and VI",
        "The true growth exponent is 1/2.",
        "z in a fit of R = R₀ + A tᶻ from t = 10⁵ to 5 × 10⁶, weighting relative errors equally "
        f"(from t = 5,000 on it is {exponent(run, _FIRST)})",
        (near(1 / 2), {"z": exponent(run)}),
        note="We fit only late times, because the paper claims the law for t ≫ 10⁵.",
    )


def updating(stored_runs: StoredRuns) -> Iterator[Row]:
    parallel = stored_runs.get(Coarsening, "kinetics")
    sequential = stored_runs.get(Coarsening, "kinetics-random-sequential")
    yield judge(
        "VI, first paragraph",
        "Random-sequential updating coarsens with the same exponent.",
        "z as in row 28, from t = 10⁵ on, random-sequential over parallel",
        (near(1), {"ratio": ratio(exponent(sequential), exponent(parallel))}),
        note="The paper takes the random-sequential exponent from O'Loan, Evans and Cates. "
        "We measure it ourselves, in a smaller run that ends at t = 10⁶.",
    )

    def velocity(update: str, c: float, rate: float) -> Estimate:
        name = f"flow-{update}-jam" if rate == SMALL_RATE else f"flow-{update}-rate{rate}"
        table = stored_runs.get(FundamentalDiagram, name).table
        return Estimate(table["velocity"][c], table["velocity_stderr"][c])

    velocities = {}
    for rate, c in product(THEORY_RATES, FLOW_DENSITIES):
        found = ratio(velocity("random-sequential", c, rate), velocity("parallel", c, rate))
        velocities[f"λ = {rate}, c = {c}"] = found
    yield judge(
        "VI, first paragraph",
        "Velocity and current depend on density similarly under both kinds of updating.",
        "random-sequential velocity (or current) over parallel",
        (near(1), velocities),
        note="This is a passing remark, without numbers or a figure. The 10% is ours: "
        "if similar means of the same shape, the remark holds.",
    )


def condensation(stored_runs: StoredRuns) -> Iterator[Row]:
    yield judge(
        "I, last paragraph",
        "At low density a finite ring approaches a condensed state, with a macroscopic gap.",
        "the fraction of the ring in the longest gap at L = 2,000, over that at 500, at c = 0.1",
        (KEEPS_ITS_SHARE, stored_runs.shares_kept(LOW_DENSITY)),
        note="The sentence names no rate. It introduces section V, whose only rate is 0.01, "
        "so the authors may have meant no more than that.",
    )
