"""The small print under a figure: the size of its runs, and the remarks that they call for."""

import math
from collections.abc import Iterable

import numpy as np

from ...measurements.coarsening import Coarsening, cluster_thresholds, extents, times_outgrown
from ...measurements.steady import is_slight
from ...ring import bus_count
from ..scales import GrowthSizes, HeadwaySizes, Run
from .definition import Results, printed
from .growth_curves import SMALLEST_CLUSTER
from .request import Request
from .runs import stored_names

ONLY_FORMULAS = "Formulas for an infinite ring; nothing is simulated."
STORED = "The points come from stored runs."
PARTLY_STORED = "Some points come from stored runs."
UNFINISHED = "Unfinished: not all of these samples are in yet."
DISTANCE_SCALE = "(0 is the same, but for noise; up to 0.05 agrees well)"
NOT_THE_PAPERS = "This is no longer the paper's figure."
UNSTEADY = "Not a steady state for {runs}: {sign}. It needs a longer warm-up than this scale has."
ROUNDED = "A whole number of buses makes c = {asked} into {simulated}."
LEAST_GROWTH = 1.3  # over a tenfold time
NO_GROWTH = {
    "no_passengers": "Nothing coarsens: at λ = 0 no passengers come, and no bus is held up.",
    "all_passengers": "Nothing coarsens: from λ = 1 on, every stop has passengers for every bus.",
    "no_delay": "Nothing coarsens: β is not below α, so passengers do not slow a late bus.",
    "no_cluster": "R finds no coarsening: G is zero within two stops, as buses and empty stops "
    "alternate. The ring is too crowded for that, or stops refill too fast.",
    "stalled": "Coarsening has stopped: a follower gains too little on its leader, "
    "so clusters break up as fast as they merge.",
    "slow": "R hardly grows now: the clusters formed so far apart that most of them need "
    "longer than this run to meet.",
    "short_ring": "The ring is too short: it has only one or two clusters left, "
    "so R cannot go on growing.",
}
WITHOUT_CLUSTERS = "No clusters stand out from the noise at {times}, so there is no cluster size."
LEFT_OUT = "R is left out at {times}, where it is beyond the distances that were kept."
EVERY_TIME = "any of the times"


def opening(request: Request, results: Results) -> list[str]:
    """The size of the runs, their origin, and whether this is the paper's figure."""
    chances = f"α = {printed(request.values.alpha)}, β = {printed(request.values.beta)}."
    unbroken = chances.replace(" = ", "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}")
    notes = [f"{statement(request.plans, request.scale)} {unbroken}"]
    stored = stored_names(request)
    if stored:
        notes[0] += f" {STORED if len(stored) == len(request.plans) else PARTLY_STORED}"
    if len(_finished(request, results)) < len(request.plans):
        notes[0] = f"{UNFINISHED} {notes[0]}"
    if request.definition.is_in_the_paper and not request.is_papers:
        notes.append(NOT_THE_PAPERS)
    return notes


def statement(runs: Iterable[Run], scale: str) -> str:
    """The ring size, warm-up, steps and samples of a figure's runs."""
    sizes = [run.sizes(scale) for run in runs]
    if not sizes:
        return ONLY_FORMULAS
    first = sizes[0]
    start = f"{scale.title()} scale: L = {first.length:,}, {first.samples} samples of"
    if isinstance(first, GrowthSizes):
        return f"{start} {first.times[-1]:,} steps from a random start, with no warm-up."
    warmups = [one.warmup for one in sizes if isinstance(one, HeadwaySizes)]
    span = f"{min(warmups):,}"
    if max(warmups) > min(warmups):
        span += f" to {max(warmups):,}"
    return f"{start} {first.steps:,} steps after a warm-up of {span}."


def _finished(request: Request, results: Results) -> Results:
    return {run: found for run, found in results.items() if found.plan == request.plans[run]}


def remarks(request: Request, results: Results) -> list[str]:
    """Notes on problems in the finished runs that are large enough to see in the figure.

    A slight drift gets no note, and neither do a few missing long headways.
    """
    finished = _finished(request, results)
    notes = []
    for run, result in finished.items():
        if result.recipe.rounding():
            length = run.sizes(request.scale).length
            simulated = bus_count(run.density, length) / length
            notes.append(ROUNDED.format(asked=printed(run.density), simulated=printed(simulated)))
    for run, result in finished.items():
        if isinstance(result, Coarsening):
            notes += _on_growth(run, result)
    unsteady = [run for run, one in finished.items() if one.drift and not is_slight(one.drift)]
    if unsteady:
        named = "; ".join(
            f"{run.model} at c = {printed(run.density)}, rate {printed(run.rate)}"
            for run in unsteady
        )
        notes.append(UNSTEADY.format(runs=named, sign=finished[unsteady[0]].drift))
    return notes


def _on_growth(run: Run, result: Coarsening) -> list[str]:
    """Why R does not grow, if it does not, and the times at which it is no cluster size."""
    reason = _why_no_growth(run, result)
    notes = [NO_GROWTH[reason]] if reason else []
    times = np.array(result.recipe.times)
    without_clusters = times[np.isinf(cluster_thresholds(result))]
    if without_clusters.size:
        named = EVERY_TIME if without_clusters.size == times.size else _listed(without_clusters)
        notes.append(WITHOUT_CLUSTERS.format(times=named))
    left_out = times[extents(result).isna()]
    if left_out.size:
        notes.append(LEFT_OUT.format(times=_listed(left_out)))
    return notes


def _listed(times: np.ndarray) -> str:
    return "t = " + "; ".join(f"{t:,}" for t in times)


def _why_no_growth(run: Run, result: Coarsening) -> str | None:
    sizes = extents(result)
    last = sizes.iloc[-1]
    earlier = sizes[sizes.index <= result.recipe.times[-1] // 10].iloc[-1]
    if run.rate == 0:
        return "no_passengers"
    if run.rate >= 1:
        return "all_passengers"
    if run.beta >= run.alpha:
        return "no_delay"
    if times_outgrown(result):
        return "short_ring"
    if sizes.isna().any():
        return None
    if last < SMALLEST_CLUSTER:
        return "no_cluster"
    if last >= LEAST_GROWTH * earlier:
        return None
    wandered = math.sqrt(result.recipe.times[-1]) / 2  # about how far a cluster's leader strays
    return "slow" if last > wandered else "stalled"
