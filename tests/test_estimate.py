"""An Estimate works as its value, and still as a pair."""

import pickle

import numpy as np
import pandas as pd
import pytest

from brmlib import Estimate

WAIT = Estimate(4.0, 0.5)


@pytest.mark.parametrize("number", [int, float, np.float64, np.int64])
def test_arithmetic_with_a_number_carries_the_error(number):
    two = number(2)
    found = [two * WAIT, WAIT * -two, WAIT / two, two / WAIT]
    found += [WAIT + two, two + WAIT, WAIT - two, two - WAIT, abs(-WAIT)]
    assert all(type(one) is Estimate for one in found)
    assert [tuple(one) for one in found] == [
        *[(8, 1), (-8, 1), (2, 0.25), (0.5, 0.0625)],
        *[(6, 0.5), (6, 0.5), (2, 0.5), (-2, 0.5), (4, 0.5)],
    ]


@pytest.mark.parametrize("number", [float, np.float64])
def test_it_compares_as_its_value(number):
    below, same, above = map(number, (3.9, 4, 4.1))
    assert below < WAIT < above and same <= WAIT <= same and same == WAIT and below != WAIT
    assert not (same < WAIT or same > WAIT or same != WAIT or below >= WAIT or above <= WAIT)


def test_it_formats_and_converts_as_its_value():
    assert (f"{WAIT:.2f}", f"{WAIT}", float(WAIT), int(WAIT)) == ("4.00", "4.00 ± 0.50", 4, 4)
    assert round(Estimate(0.1234, 0.01), 2) == 0.12


@pytest.mark.parametrize("operator", "+-*/")
def test_two_of_them_are_not_combined(operator):
    with pytest.raises(TypeError, match="errors may be correlated"):
        eval(f"WAIT {operator} WAIT")


def test_it_is_still_a_pair():
    value, stderr = WAIT
    assert (value, stderr) == WAIT == (4, 0.5) and Estimate(4.0, 0.6) != WAIT
    assert ("a",) + WAIT + ("b",) == ("a", 4, 0.5, "b")  # noqa: RUF005 (the + is what is tested)
    assert np.array([WAIT, WAIT]).tolist() == [[4, 0.5], [4, 0.5]]
    assert (np.array([1, 10]) * WAIT).tolist() == (WAIT * np.array([1, 10])).tolist() == [4, 5]
    assert (np.array([1, 1]) - WAIT).tolist() == [-3, 0.5]
    assert pd.DataFrame([WAIT]).to_dict("records") == [{"value": 4, "stderr": 0.5}]
    assert {WAIT: 1}[4, 0.5] == 1 and sorted([WAIT, Estimate(1, 9)])[0].value == 1
    assert repr(pickle.loads(pickle.dumps(WAIT))) == "Estimate(value=4.0, stderr=0.5)"
    assert WAIT._replace(value=1.0) == (1, 0.5)
