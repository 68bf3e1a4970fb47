"""Signs that a run has not reached a steady state. None can prove that it has."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import stdtrit

from ..ring import bus_count
from ..sampling.plan import Plan, Recipe
from ..sampling.sample import Halves, Outcome
from ..statistics import mean_and_error

# A run is unsteady if its relative drift, spread or imbalance exceeds the limit of that name below
# by ERRORS standard errors. A smaller drift is reported too, if it passes `significance_threshold`.
ERRORS = 4
DRIFT = 0.01
SPREAD = 0.05
IMBALANCE = 0.05
ENOUGH_SAMPLES = 8  # with fewer, the standard error itself is unreliable
FALSE_ALARMS = 0.004  # the share of steady runs that may show a drift by chance

DRIFTS = "the velocity changed by {percent}% between the two halves of the measured steps"
SPREADS = "the velocity differs by {percent}% between samples, so they are in different states"
UNBALANCED = "mean headway × flux is {percent}% off 1, so long headways are missing or cut off"
ALSO = ". Also, "  # between two reports


class SteadyStateWarning(UserWarning):
    """A measurement is not of the steady state, or may not be. Its `unsteady` says why."""


def with_advice(sign: str, plan: Plan, *, warmup_was_found: bool) -> str:
    """A run's own `sign`, with its density and what to do about it."""
    (density, _), *other_rings = plan.recipe.rings()
    if not other_rings:  # otherwise the sign names it
        sign = f"at density {density:g}, {sign}"
    cure = "Raise warmup and steps, or leave warmup out so that pilot rings find it"
    if warmup_was_found:
        cure = 'Raise steps, or give start="{start}" and a warmup above {warmup:_}'
    return (
        f"this is not a steady state: {sign}. {cure.format(**plan.settings)}. A shorter ring "
        "settles sooner, and brmlib.relaxation shows how long yours takes"
    )


def first_drift(recipe: Recipe, outcomes: Sequence[Outcome]) -> str | None:
    """The message from `drift` for the first of a recipe's rings that drifts, or None."""
    if not outcomes[0].halves:
        return None
    rings = recipe.rings()
    for position, (density, length) in enumerate(rings):
        halves = [outcome.halves[position] for outcome in outcomes]
        limit = significance_threshold(len(outcomes), len(rings))
        sign = drift(halves, bus_count(density, length), recipe.measured_steps(), limit)
        if sign:
            return f"at density {density:g}, {sign}" if len(rings) > 1 else sign
    return None


def significance_threshold(samples: int, rings: int) -> float:
    """The number of standard errors above which a drift is reported, however small the drift is.

    An error from few samples is itself uncertain, which Student's t distribution allows for.
    """
    if samples == 1:
        return math.inf
    return max(ERRORS, float(stdtrit(samples - 1, 1 - FALSE_ALARMS / (2 * rings))))


def drift(halves: Sequence[Halves], buses: int, steps: int, limit: float) -> str | None:
    """A message if the velocity differs between the halves of a run or between samples, or None.

    `halves` holds each sample's hops in the two halves. `limit` is a `significance_threshold`.
    """
    early = np.array([sample.early for sample in halves])
    late = np.array([sample.late for sample in halves])
    hops = early + late
    if steps < 2 or not hops.any():
        return None
    early_rate = early / (steps // 2)
    late_rate = late / (steps - steps // 2)
    change = mean_and_error((late_rate - early_rate) / (hops.mean() / steps)).single()
    error = change.stderr
    one_hop = 2 / hops.mean()  # samples can agree by chance, since hops are whole numbers
    is_significant = abs(change) > limit * max(error, one_hop)
    noise = np.sqrt(buses / hops.mean())  # of one sample, if all its buses move as one jam
    if hops.size < ENOUGH_SAMPLES:
        error = np.fmax(error, 2 * noise / np.sqrt(hops.size))
    is_large = abs(change) > (DRIFT if is_significant else DRIFT + ERRORS * error)
    if is_large:
        return _said(DRIFTS, change)
    spread = hops.std() / hops.mean()
    if spread > SPREAD + ERRORS * noise:
        return _said(SPREADS, spread)
    return _said(DRIFTS, change) if is_significant else None


def is_slight(sign: str) -> bool:
    """Whether a message from `drift` reports a change of velocity by less than 1%.

    A saved result keeps only the message, so the percentage has to be read from its text.
    """
    opening, _, _ = DRIFTS.partition("{percent}")
    return sign.startswith(f"{opening}0.")


def imbalance(spans: np.ndarray, headways: np.ndarray, fluxes: np.ndarray) -> str | None:
    """A message if mean headway × flux is clearly not 1, as it is in a steady state, or None.

    The arguments hold each sample's sum of headways, number of headways and flux.
    """
    flux = fluxes.mean()
    product = spans.sum() / headways.sum() * flux
    residuals = (spans * flux - product * headways) / headways.mean()
    error = np.nan_to_num(mean_and_error(residuals).stderr)
    if abs(product - 1) > IMBALANCE + ERRORS * error:
        return _said(UNBALANCED, product - 1)
    return None


def _said(text: str, share: float) -> str:
    percent = 100 * abs(share)
    return text.format(percent=round(percent) if percent >= 1 else f"{percent:.1g}")
