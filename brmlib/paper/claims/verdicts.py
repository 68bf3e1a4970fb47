"""The rules by which every claim is judged. The book's Conclusions state them in words."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from ...statistics import Estimate

Kind = Literal["reported", "conjectured", "implied", "assumed"]

PASSES = "✓"
FAILS = "✗"
UNDECIDED = "?"
_STANDARD_ERRORS = 2  # how far the truth may be from a measurement
_NEAR_THE_FLOOR = 10  # times the noise floor


class Row(NamedTuple):
    """One line of the scorecard."""

    claim: str
    where: str
    quantity: str
    measured: str
    criterion: str
    verdict: str
    kind: Kind
    note: str


class NoisyDistance(NamedTuple):
    """A measured distance with its noise floor."""

    value: float
    stderr: float
    floor: float

    def __str__(self) -> str:
        return str(Estimate(self.value, self.stderr))


Measured = Estimate | NoisyDistance
Cases = Mapping[str, Measured]


@dataclass(frozen=True)
class Criterion:
    """A claim holds if the true value is above `low` and at most `high`."""

    text: str
    low: float = -math.inf
    high: float = math.inf
    subject: str = ""  # what it applies to, in a row that has several criteria

    def on(self, subject: str) -> "Criterion":
        return replace(self, subject=subject)

    def outcome(self, found: Measured) -> str:
        """Whether every value that the noise allows meets the criterion, or none, or only some."""
        least = found.value - _STANDARD_ERRORS * found.stderr
        most = found.value + _STANDARD_ERRORS * found.stderr
        if isinstance(found, NoisyDistance):
            least -= found.floor  # noise makes a distance larger, on average
        if self.low < least and most <= self.high:
            return PASSES
        if most <= self.low or self.high < least:
            return FAILS
        return UNDECIDED


def at_most(limit: float) -> Criterion:
    return Criterion(f"at most {limit:g}", high=limit)


def above(limit: float) -> Criterion:
    return Criterion(f"above {limit:g}", low=limit)


def near(target: float, tolerance: float = 0.1) -> Criterion:
    text = f"within {tolerance:.0%} of {target:.3g}"
    return Criterion(text, low=target * (1 - tolerance), high=target * (1 + tolerance))


IDENTICAL = at_most(0.01)  # "reduces to", "excellent agreement"
AGREES = at_most(0.05)  # "agrees well", "very good", "hardly any difference", "superpose"
DIFFERS = above(0.05)  # "differs significantly", "poor agreement"
INCREASES = above(0)
KEEPS_ITS_SHARE = above(0.9)  # "a macroscopic gap"
LOSES_ITS_SHARE = at_most(0.9)  # "no clusters"
OUT_OF_REACH = Estimate(math.nan, math.nan)  # a case that we cannot simulate; it is undecided


def exact(value: float) -> Estimate:
    return Estimate(float(value), 0)


def difference(first: Measured, second: Measured) -> Estimate:
    return Estimate(first.value - second.value, math.hypot(first.stderr, second.stderr))


def ratio(top: Estimate, bottom: Estimate) -> Estimate:
    value = top.value / bottom.value
    return Estimate(value, math.hypot(top.stderr, value * bottom.stderr) / bottom.value)


def _printed(found: Measured, outcome: str) -> str:
    """A distance comes with its noise floor if that is a fair part of it, or may decide it."""
    if found is OUT_OF_REACH:
        return "out of reach"
    if not isinstance(found, NoisyDistance):
        return str(found)
    if outcome == UNDECIDED or found.value < _NEAR_THE_FLOOR * found.floor:
        return f"{found} (noise {found.floor:.4f})"
    return str(found)


def _verdict(outcomes: list[str], kind: Kind) -> str:
    """An undecided case counts neither for the claim nor against it."""
    if kind == "assumed":
        return "assumption"
    if PASSES in outcomes and FAILS in outcomes:
        return "partly"
    if PASSES in outcomes:
        return "reproduced"
    if FAILS in outcomes:
        return "not reproduced"
    return "inconclusive"


def judge(
    where: str,
    claim: str,
    quantity: str,
    *tests: tuple[Criterion, Cases],
    kind: Kind = "reported",
    note: str = "",
) -> Row:
    """Hold each case to its criterion. The `note` states any choice of ours that matters."""
    outcomes = []
    measured = []
    criteria = []
    for criterion, cases in tests:
        criteria.append(f"{criterion.subject} {criterion.text}".strip())
        needs = f" (must be {criterion.text})" if len(tests) > 1 else ""
        for label, found in cases.items():
            outcome = criterion.outcome(found)
            outcomes.append(outcome)
            measured.append(f"{outcome} {label}: {_printed(found, outcome)}{needs}")
    required = ", and ".join(criteria)
    verdict = _verdict(outcomes, kind)
    return Row(claim, where, quantity, "; ".join(measured), required, verdict, kind, note)
