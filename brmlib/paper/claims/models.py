"""What sections II and III say about the models and their headways."""

import math
import warnings
from collections.abc import Iterable, Iterator
from itertools import product

import numpy as np

from ... import theory
from ...measurements.steady import SteadyStateWarning
from ...measurements.time_headways import time_headways
from ...models import BusRoute
from ...statistics import Estimate
from .. import parameters
from ..catalogue import SWEPT_DENSITIES
from ..parameters import ALPHA, BETA, DENSITIES, HIGH_DENSITY, LOW_DENSITY, SMALL_RATE, THEORY_RATES
from .evidence import COMPARED_TAU, FRESH, StoredRuns, distance_with_noise
from .verdicts import (
    AGREES,
    DIFFERS,
    IDENTICAL,
    INCREASES,
    Cases,
    Measured,
    Row,
    above,
    at_most,
    difference,
    exact,
    judge,
    near,
    ratio,
)

_TO_NASCH = "distance to the exact NaSch headways"
_TO_THE_BUSES = "distance to the BRMPU's headways"


def _to_nasch(names: list[str], rate: float, q: float) -> Cases:
    cases = {}
    for name, c in product(names, DENSITIES):
        # The comparison with the exact steady state is a better test than the drift warning.
        with warnings.catch_warnings(action="ignore", category=SteadyStateWarning):
            run = time_headways(parameters.model(name, rate), c, warmup=10_000, **FRESH)
        nasch = theory.nasch_headways(COMPARED_TAU, c, q)
        cases[f"{name}, c = {c}"] = distance_with_noise(run, nasch)
    return cases


def limits(stored_runs: StoredRuns) -> Iterator[Row]:
    yield judge(
        "II B",
        "At λ = 0 the BRMPU is NaSch with q = α.",
        _TO_NASCH,
        (IDENTICAL, _to_nasch(["BRMPU"], 0, ALPHA)),
    )
    yield judge(
        "II B",
        "At λ ≥ 1 the BRMPU is NaSch with q = β.",
        _TO_NASCH,
        (IDENTICAL, _to_nasch(["BRMPU"], 1, BETA)),
        note="We let passengers arrive before the buses decide, because that makes this hold. "
        "So the row shows that the claim can be met, and is no independent test.",
    )
    yield judge(
        "II C, eqs. 1 and 2",
        "At Λ = 0, Y and Z are NaSch with q = α.",
        _TO_NASCH,
        (IDENTICAL, _to_nasch(["Y", "Z"], 0, ALPHA)),
    )
    yield judge(
        "II C, eqs. 1 and 2",
        "At Λ = ∞, Y and Z are NaSch with q = β.",
        _TO_NASCH,
        (IDENTICAL, _to_nasch(["Y", "Z"], math.inf, BETA)),
        note="We count Y's time T from 1 and not from 0, because that makes this hold. "
        "So the row shows that the claim can be met, and is no independent test.",
    )

    velocities = {}
    for c in DENSITIES:
        run = time_headways(BusRoute(0, alpha=1), c, warmup=10_000, **FRESH)
        velocities[f"c = {c}"] = Estimate(run.velocity, run.velocity_stderr)
    yield judge(
        "II B",
        "With α = 1 and λ = 0 no jams form.",
        "mean velocity",
        (near(1, 0.01), velocities),
        note="We take a jam to be a queue that could have been avoided. Above c = 0.5 there are "
        "too few empty stops for every bus to move, whatever the rules.",
    )


def _to_the_buses(
    stored_runs: StoredRuns, names: list[str], rate: float, densities: Iterable[float] = DENSITIES
) -> Cases:
    cases = {}
    for name, c in product(names, densities):
        buses = stored_runs.headways("BRMPU", c, rate)
        cases[f"{name}, c = {c}"] = distance_with_noise(stored_runs.headways(name, c, rate), buses)
    return cases


def _nasch_width(q: float, c: float) -> Estimate:
    tau = np.arange(2_000)
    variance = np.cov(tau, aweights=theory.nasch_headways(tau, c, q), ddof=0)
    return exact(math.sqrt(variance))


def _tail_ratios(stored_runs: StoredRuns, pairs: list[tuple[float, float]]) -> Cases:
    cases = {}
    for (q, c), name in product(pairs, parameters.MODELS):
        of_nasch = exact(1 - theory.nasch_headways(range(11), c, q).sum())
        of_buses = stored_runs.headways(name, c, SMALL_RATE).tail(10)
        cases[f"q = {q}, c = {c}, {name}"] = ratio(of_nasch, of_buses)
    return cases


def few_passengers(stored_runs: StoredRuns) -> Iterator[Row]:
    yield judge(
        "III, fig. 1",
        "Y and Z agree well with the BRMPU at Λ = λ = 0.01, at all densities.",
        _TO_THE_BUSES,
        (AGREES, _to_the_buses(stored_runs, ["Y", "Z"], SMALL_RATE, SWEPT_DENSITIES)),
        note="The end of the section claims less: agreement in a certain range of densities. "
        "From c = 0.45 to 0.55 we start all three models as one jam. From a random start they "
        "take very different times to jam, which this row does not test.",
    )
    narrow = _nasch_width(ALPHA, HIGH_DENSITY)
    others = [(ALPHA, LOW_DENSITY), (BETA, HIGH_DENSITY), (BETA, LOW_DENSITY)]
    widths = {f"q = {q}, c = {c}": ratio(_nasch_width(q, c), narrow) for q, c in others}
    yield judge(
        "III, fig. 2",
        "The NaSch curve for q = 0.9 and c = 0.5 is the narrow one.",
        "standard deviation of τ for each other curve, divided by that for this one",
        (above(2), widths),
    )
    longer = [(BETA, LOW_DENSITY), (BETA, HIGH_DENSITY), (ALPHA, HIGH_DENSITY)]
    exception = [(ALPHA, LOW_DENSITY)]
    yield judge(
        "III, figs. 1 and 2",
        "NaSch has much longer tails than the BRMPU, Y and Z, except at q = 0.9 and c = 0.1.",
        "P(τ > 10) in NaSch, divided by that in each model",
        (above(2).on("the three other curves"), _tail_ratios(stored_runs, longer)),
        (at_most(2).on("the exception"), _tail_ratios(stored_runs, exception)),
        note="It would hold if the exception were c = 0.5, so this may be a slip of the pen. "
        "That the tail begins at τ = 10 is our choice. Far out, the BRMPU's is the longer.",
    )


def many_passengers(stored_runs: StoredRuns) -> Iterator[Row]:
    def y_to_z(c: float, rate: float) -> Measured:
        y, z = (stored_runs.headways(name, c, rate) for name in ("Y", "Z"))
        return distance_with_noise(y, z)

    widening = {f"c = {c}": difference(y_to_z(c, 0.5), y_to_z(c, SMALL_RATE)) for c in DENSITIES}
    yield judge(
        "III, fig. 3a",
        "Y and Z differ more from each other at larger Λ.",
        "their distance at Λ = 0.5, minus that at Λ = 0.01",
        (INCREASES, widening),
    )
    yield judge(
        "III, fig. 3b",
        "At Λ = λ = 1, Z agrees excellently with the BRMPU.",
        _TO_THE_BUSES,
        (IDENTICAL, _to_the_buses(stored_runs, ["Z"], 1.0)),
        note="We read Δx as a difference of positions, because that makes this hold. "
        "With a count of empty stops the two agree well, but not excellently.",
    )
    yield judge(
        "III, fig. 3b",
        "At Λ = λ = 1, Y differs significantly from the BRMPU.",
        _TO_THE_BUSES,
        (DIFFERS, _to_the_buses(stored_runs, ["Y"], 1.0)),
    )
    yield judge(
        "III, last paragraph",
        "Λ can be taken to equal λ in figure 3a.",
        f"{_TO_THE_BUSES} at Λ = λ = 0.5",
        (AGREES, _to_the_buses(stored_runs, ["Y", "Z"], 0.5)),
        kind="assumed",
        note="The authors say that the two rates may differ, so we measure this but do not "
        "score it.",
    )


def range_of_z(stored_runs: StoredRuns) -> Iterator[Row]:
    cases = {}
    for rate in (*THEORY_RATES, 1.0):
        for label, found in _to_the_buses(stored_runs, ["Z"], rate).items():
            cases[f"{label}, λ = {rate}"] = found
    yield judge(
        "II C, after eq. 2",
        "Z approximates the BRMPU well in a wide range of circumstances.",
        f"{_TO_THE_BUSES} at Λ = λ",
        (AGREES, cases),
        note="To the usual three rates we add that of figure 3b, which the sentence cites. "
        "We take Λ = λ, as the paper does.",
    )
