"""What section IV says about its estimate of the headways, and about why it fails."""

import warnings
from collections.abc import Callable, Iterator
from itertools import product

import numpy as np

from ... import theory
from ...measurements.distance_headways import DistanceHeadways, distance_headways
from ...measurements.steady import SteadyStateWarning
from ...measurements.tables import x_of
from ...measurements.time_headways import TimeHeadways, time_headways
from ...models import BusRoute
from ...statistics import Estimate, mean_and_error
from ..catalogue import LENGTHS, case_name
from ..parameters import (
    ALPHA,
    BETA,
    DENSITIES,
    HIGH_DENSITY,
    LOW_DENSITY,
    SMALL_RATE,
    THEORY_RATES,
)
from .evidence import COMPARED_TAU, FRESH, StoredRuns, distance_with_noise
from .verdicts import (
    AGREES,
    DIFFERS,
    LOSES_ITS_SHARE,
    OUT_OF_REACH,
    Cases,
    Measured,
    Row,
    above,
    exact,
    judge,
    near,
)


def _two_cluster(c: float, rate: float) -> np.ndarray:
    return theory.two_cluster_headways(COMPARED_TAU, c, rate, ALPHA, BETA, normalize=True)


def _sum_as_printed(c: float, rate: float) -> Estimate:
    as_printed = theory.two_cluster_headways(COMPARED_TAU, c, rate, ALPHA, BETA)
    return exact(as_printed.sum() / _two_cluster(c, rate).sum())


def _between_the_two(c: float, rate: float) -> Measured:
    mean_field = theory.mean_field_headways(COMPARED_TAU, c, rate, ALPHA, BETA, normalize=True)
    return distance_with_noise(_two_cluster(c, rate), mean_field)


def _at_each_rate(measure: Callable[[float, float], Measured], *densities: float) -> Cases:
    cases = product(densities, THEORY_RATES)
    return {f"c = {c}, Λ = {rate}": measure(c, rate) for c, rate in cases}


def accuracy(stored_runs: StoredRuns) -> Iterator[Row]:
    def misfit(c: float, rate: float) -> Measured:
        return distance_with_noise(_two_cluster(c, rate), stored_runs.headways("BRMPU", c, rate))

    def misfit_in_figure_5(c: float, rate: float) -> Measured:
        run = stored_runs.get(TimeHeadways, case_name("BRMPU", c, rate))
        return distance_with_noise(_two_cluster(c, rate), run)

    claim = "Equation (3) is a probability distribution."
    sums = _at_each_rate(_sum_as_printed, *DENSITIES)
    yield judge(
        "IV, eq. 3",
        claim,
        "its sum over τ",
        (near(1, 0.01), sums),
        kind="implied",
        note="The paper calls it a probability, and does not discuss its sum. "
        "All other rows divide the formula by that sum first.",
    )

    quantity = "distance between the two estimates, normalised"
    claim = "At low density, mean field and 2-cluster hardly differ."
    cases = _at_each_rate(_between_the_two, LOW_DENSITY)
    yield judge("IV, fig. 4a", claim, quantity, (AGREES, cases))
    claim = "At higher density, mean field and 2-cluster differ."
    cases = _at_each_rate(_between_the_two, HIGH_DENSITY)
    yield judge("IV, fig. 4b", claim, quantity, (DIFFERS, cases))

    quantity = "distance of the normalised estimate to the BRMPU at λ = Λ"
    claim = "At c = 0.5 the 2-cluster estimate agrees very well with simulation."
    once_jammed = misfit(HIGH_DENSITY, SMALL_RATE)
    yield judge(
        "IV, fig. 5a",
        claim,
        quantity,
        (AGREES, _at_each_rate(misfit_in_figure_5, HIGH_DENSITY)),
        note="These are the runs of figure 5a, from random starts. At λ = 0.01 they have not "
        "settled: most are still in the even flow that comes before a jam. Once they have jammed, "
        f"the distance is {once_jammed}.",
    )
    claim = "At c = 0.1 the 2-cluster estimate agrees poorly with simulation."
    cases = _at_each_rate(misfit_in_figure_5, LOW_DENSITY)
    yield judge("IV, fig. 5b", claim, quantity, (DIFFERS, cases))
    yield judge(
        "VI, first paragraph",
        "Theory and simulation agree well at moderate and high densities in general.",
        quantity,
        (AGREES, _at_each_rate(misfit, 0.3, 0.7)),
        note="This is a summing-up, without numbers. The densities 0.3 and 0.7 are our choice, "
        "and the authors may have meant no more than figure 5a.",
    )

    longest_ring = stored_runs.get(TimeHeadways, f"length-L{LENGTHS[-1]}")
    endless: Cases = {
        "λ = 0.01": OUT_OF_REACH,
        "λ = 0.1, L = 10⁶": distance_with_noise(_two_cluster(LOW_DENSITY, 0.1), longest_ring),
        "λ = 0.5, L = 10⁴": misfit(LOW_DENSITY, 0.5),
    }
    yield judge(
        "IV, last paragraph",
        "On an infinite ring the 2-cluster estimate would describe low densities too.",
        f"{quantity} and c = 0.1, on rings that are far longer than their clusters",
        (AGREES, endless),
        kind="conjectured",
        note="The authors expect this, and say that they could not show it at small λ. Nor can we "
        "reach such a ring at λ = 0.01. At λ = 0.5 the estimate holds on a finite ring already.",
    )


def _gaps_up_to(most: int, run: DistanceHeadways) -> np.ndarray:
    """The share of gaps of at most `most` stops, in each sample."""
    counts = run.counts.to_numpy()
    shares: np.ndarray = counts[x_of(run.counts) <= most].sum(axis=0) / counts.sum(axis=0)
    return shares


def _blocked_share(rate: float) -> Estimate:
    """The share of halted buses that are blocked. One seed gives both measurements equal rings."""
    model = BusRoute(rate)
    start = "jam" if rate == SMALL_RATE else "random"
    headways = time_headways(model, HIGH_DENSITY, warmup=100_000, start=start, **FRESH)
    gaps = distance_headways(model, HIGH_DENSITY, warmup=100_000, start=start, **FRESH)
    halted = 1 - headways.velocities
    blocked = _gaps_up_to(0, gaps)
    return mean_and_error(blocked / halted).single()


def _short_gap_share(rate: float) -> Estimate:
    # Clusters may still be merging, which does not change the gaps inside them.
    with warnings.catch_warnings(action="ignore", category=SteadyStateWarning):
        run = distance_headways(BusRoute(rate), LOW_DENSITY, warmup=200_000, **FRESH)
    return mean_and_error(_gaps_up_to(2, run)).single()


def clusters(stored_runs: StoredRuns) -> Iterator[Row]:
    yield judge(
        "IV, on fig. 5b",
        "At low density the buses form a cluster with at most two empty stops between them.",
        "fraction of gaps that are 2 or less, at c = 0.1",
        (near(1), {f"λ = {rate}": _short_gap_share(rate) for rate in THEORY_RATES}),
        note="We take “at most” to mean nine gaps in ten or more. "
        "The authors may have had only the smallest rate in mind.",
    )
    yield judge(
        "IV, on fig. 5a",
        "At higher density the steady state has no clusters.",
        "the fraction of the ring in the longest gap at L = 10,000, over that at 2,500, at c = 0.5",
        (LOSES_ITS_SHARE, stored_runs.shares_kept(HIGH_DENSITY)),
        note="We take a cluster to be one that leaves a macroscopic gap. Small ones would pass.",
    )
    yield judge(
        "IV, on fig. 5a",
        "At higher density a bus is mostly stopped by the bus ahead.",
        "fraction of all halts in which the next stop holds a bus, at c = 0.5",
        (above(0.5), {f"λ = {rate}": _blocked_share(rate) for rate in THEORY_RATES}),
    )
