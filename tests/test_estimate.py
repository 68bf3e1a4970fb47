"""An Estimate is one float, with its error beside it."""

import gzip
import json
import pickle
import statistics

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import brmlib as brm
from brmlib import Estimate
from tests.exact import with_error
from tests.released_models import WRITTEN

pytestmark = pytest.mark.filterwarnings("error")
WAIT = Estimate(4.0, 0.5)


@pytest.mark.parametrize("number", [int, float, np.float64, np.float32, np.int64])
def test_arithmetic_with_a_number_gives_the_value_and_claims_no_error(number):
    two = number(2)
    found = [two * WAIT, WAIT * -two, WAIT / two, two / WAIT]
    found += [WAIT + two, two + WAIT, WAIT - two, two - WAIT, -WAIT, +WAIT]
    assert found == [8, -8, 2, 0.5, 6, 6, 2, -2, -4, 4]
    assert not any(hasattr(one, "stderr") for one in found)


def test_a_relative_difference_has_no_false_error():
    a, b = Estimate(100, 5), Estimate(90, 0.1)
    assert type(abs(a - b) / b) is float and type(a - b) is float


@pytest.mark.parametrize("number", [float, np.float64])
def test_it_compares_as_its_value(number):
    below, same, above = map(number, (3.9, 4, 4.1))
    assert below < WAIT < above and same <= WAIT <= same and same == WAIT and below != WAIT
    assert not (same < WAIT or same > WAIT or same != WAIT or below >= WAIT or above <= WAIT)


def test_it_formats_and_converts_as_its_value():
    assert (f"{WAIT:.2f}", f"{WAIT}", float(WAIT), int(WAIT)) == ("4.00", "4.00 ± 0.50", 4, 4)
    assert round(Estimate(0.1234, 0.01), 2) == 0.12


@pytest.mark.parametrize("operator", "+-*/")
def test_several_of_them_give_the_value_and_never_a_part_of_the_error(operator):
    for expression in ("a ? a", "a ? a ? a", "(a ? a + 1) ? a", "a ? (2 * (a ? a) + 1)"):
        found, expected = (eval(expression.replace("?", operator), {"a": a}) for a in (WAIT, 4.0))
        assert found == expected and repr(found) == repr(expected)


def test_a_mean_of_several_is_that_of_their_values():
    waits = [WAIT, Estimate(6.0, 1.5), Estimate(11.0, 2.0)]
    for mean in (np.mean(waits), pd.Series(waits).mean(), sum(waits) / 3, statistics.mean(waits)):
        assert mean == 7 and "±" not in str(mean)


def test_it_is_no_pair_and_prints_with_its_error():
    assert not np.iterable(WAIT)
    assert with_error(WAIT) == (4, 0.5) and type(WAIT.value) is float
    assert repr(WAIT) == "Estimate(value=4.0, stderr=0.5)" and json.dumps(WAIT) == "4.0"


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_a_pickle_keeps_the_error(protocol):
    assert with_error(pickle.loads(pickle.dumps(WAIT, protocol))) == (4, 0.5)


@pytest.mark.parametrize("module", [b"estimate", b"statistics"])
def test_a_pickle_of_the_tuple_that_it_was_opens(module):
    pickled = b"\x80\x02cbrmlib.%b\nEstimate\nF4.0\nF0.5\n\x86\x81." % module
    assert with_error(pickle.loads(pickled)) == (4, 0.5)


@pytest.mark.parametrize("protocol", [0, 2, 4])
def test_a_released_pickle_of_an_estimate_and_of_a_difference_opens(protocol):
    path = WRITTEN / "2.0.0" / f"estimates-protocol{protocol}.pickle.gz"
    estimate, difference = pickle.loads(gzip.decompress(path.read_bytes()))
    assert type(estimate) is Estimate and with_error(estimate) == (100, 5)
    assert type(difference) is float and difference == 10


def test_pandas_takes_it_as_one_number(tmp_path):
    table = pd.DataFrame({"listed": [WAIT, Estimate(6.0, 1.5)]})
    assert pd.DataFrame({"tau": [1, 2], "w": WAIT}).w.tolist() == [4, 4]
    table["whole"] = WAIT
    table.loc[0, "cell"] = WAIT
    table.loc[1, "cell"] = WAIT
    assert (table.dtypes == "float64").all()
    (table / WAIT).to_csv(tmp_path / "waits.csv", index=False)
    assert pd.read_csv(tmp_path / "waits.csv").to_numpy().tolist() == [[1, 1, 1], [1.5, 1, 1]]


def test_matplotlib_takes_it_as_one_number():
    ax, waits = Figure().subplots(), [WAIT, Estimate(6.0, 1.5)]
    ax.plot(waits)
    ax.errorbar([0, 1], waits, [wait.stderr for wait in waits])
    ax.axhline(WAIT)
    assert [line.get_xydata()[:, 1].tolist() for line in ax.lines] == [[4, 6], [4, 6], [4, 4]]
    assert [bar.get_height() for bar in ax.bar([0, 1], waits)] == [4, 6]
    assert [bar.get_height() for bar in Figure().subplots().bar(["x", "y"], WAIT)] == [4, 4]
    assert [line.tolist() for line in ax.hlines(WAIT, 0, 1).get_segments()] == [[[0, 4], [1, 4]]]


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
