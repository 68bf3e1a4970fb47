import pytest

from brmlib import Estimate
from brmlib.paper.claims.verdicts import (
    FAILS,
    PASSES,
    UNDECIDED,
    NoisyDistance,
    above,
    at_most,
    judge,
    near,
)


@pytest.mark.parametrize(
    ("criterion", "value", "stderr", "outcome"),
    [
        (at_most(10), 7, 1, PASSES),
        (at_most(10), 9, 1, UNDECIDED),
        (at_most(10), 11, 1, UNDECIDED),
        (at_most(10), 13, 1, FAILS),
        (at_most(10), 10, 0, PASSES),
        (above(10), 13, 1, PASSES),
        (above(10), 11, 1, UNDECIDED),
        (above(10), 7, 1, FAILS),
        (above(10), 10, 0, FAILS),
        (near(100), 95, 2, PASSES),
        (near(100), 100, 6, UNDECIDED),
        (near(100), 85, 2, FAILS),
        (near(100), 115, 2, FAILS),
    ],
)
def test_a_case_is_decided_only_beyond_two_standard_errors(criterion, value, stderr, outcome):
    assert criterion.outcome(Estimate(value, stderr)) == outcome


@pytest.mark.parametrize(("floor", "outcome"), [(0.001, FAILS), (0.02, UNDECIDED)])
def test_a_distance_that_noise_could_explain_is_no_failure(floor, outcome):
    found = NoisyDistance(0.06, 0.001, floor)
    assert at_most(0.05).outcome(found) == outcome


@pytest.mark.parametrize(
    ("values", "kind", "verdict"),
    [
        ([1, 2], "reported", "reproduced"),
        ([1, 10], "reported", "reproduced"),
        ([1, 20], "reported", "partly"),
        ([10, 20], "reported", "not reproduced"),
        ([9, 11], "reported", "inconclusive"),
        ([20], "conjectured", "not reproduced"),
        ([20], "assumed", "assumption"),
    ],
)
def test_undecided_cases_count_neither_way(values, kind, verdict):
    cases = {f"case {value}": Estimate(value, 1) for value in values}
    row = judge("I", "It is small.", "its size", (at_most(10), cases), kind=kind)
    assert (row.verdict, row.kind) == (verdict, kind)
