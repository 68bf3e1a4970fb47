"""An Estimate works as its value, and still as a pair."""

import pickle

import numpy as np
import pandas as pd
import pytest

import brmlib as brm
from brmlib import Estimate

pytestmark = pytest.mark.filterwarnings("error")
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
    assert pd.DataFrame([WAIT]).to_dict("records") == [{"value": 4, "stderr": 0.5}]
    assert {WAIT: 1}[4, 0.5] == 1 and sorted([WAIT, Estimate(1, 9)])[0].value == 1
    assert repr(pickle.loads(pickle.dumps(WAIT))) == "Estimate(value=4.0, stderr=0.5)"
    assert WAIT._replace(value=1.0) == (1, 0.5)


@pytest.mark.parametrize("kind", [np.array, pd.Series, pd.Index])
@pytest.mark.parametrize("numbers", [[30, 4], [1, 4, 60]], ids=str)
@pytest.mark.parametrize("operator", ["+", "-", "*", "/", "**", "<", ">=", "=="])
def test_beside_an_array_it_is_its_value(kind, numbers, operator):
    for expression in (f"one {operator} many", f"many {operator} one"):
        found, expected = (
            eval(expression, dict(one=one, many=kind(numbers))) for one in (WAIT, 4.0)
        )
        assert type(found) is type(expected) and found.tolist() == expected.tolist()


@pytest.mark.parametrize("kind", [np.array, pd.Series])
def test_it_is_its_value_in_place_too(kind):
    minutes = kind([30.0, 60.0])
    minutes *= WAIT
    assert minutes.tolist() == [120, 240]


def test_in_a_ufunc_it_is_its_value():
    assert (np.sqrt(WAIT), np.maximum(WAIT, 1), np.hypot(WAIT, Estimate(3, 1))) == (2, 4, 5)
    assert np.multiply.outer([1, 2], WAIT).tolist() == [4, 8]


def test_numpys_conversion_warns_and_both_of_its_cures_are_quiet():
    waits = [WAIT, Estimate(6.0, 1.5)]
    with pytest.warns(UserWarning, match=r"\[e.value for e in .*\[tuple\(e\) for e in"):
        assert np.array(waits).tolist() == [[4, 0.5], [6, 1.5]]
    for mixing in (np.mean, np.std, np.sqrt):
        with pytest.warns(UserWarning, match="may mix them"):
            mixing(waits)
    assert np.mean([e.value for e in waits]) == pd.DataFrame(waits).value.mean() == 5
    assert np.array([tuple(e) for e in waits]).shape == (2, 2)


@pytest.mark.parametrize(
    "function",
    [
        brm.theory.nasch_flux,
        lambda c: brm.theory.nasch_flux([c, c]),
        lambda c: brm.theory.exact_velocity(brm.ModelZ(0.1), c),
        lambda c: brm.theory.follower_velocity(c, 0.5),
        lambda c: brm.theory.nasch_headways(3, c),
        brm.theory.scaling_function,
        lambda c: brm.figure_data(2, density=c).y,
    ],
)
def test_as_a_parameter_it_is_its_value(function):
    assert np.array_equal(function(Estimate(0.3, 0.01)), function(0.3))


def test_it_is_no_list_of_densities():
    with pytest.raises(TypeError, match="densities must be a list"):
        brm.fundamental_diagram(brm.NaSch(), Estimate(0.3, 0.01))
