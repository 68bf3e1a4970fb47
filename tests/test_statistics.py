import numpy as np
import pytest

import brmlib as brm
from brmlib.statistics import jackknife, mean_and_error, ratio_and_error
from tests.exact import with_error


def test_jackknife_of_a_mean_is_its_standard_error():
    values = np.random.default_rng(1).random((3, 10))
    assert np.allclose(jackknife(lambda mean: mean, values), mean_and_error(values))


@pytest.mark.parametrize(
    ("estimate", "text"),
    [
        ((1.39e-5, 7.9e-7), "0.0000139 ± 0.0000008"),
        ((3 / 7, 2e-17), "0.4286"),
        ((0.5, 2e-5), "0.50000 ± 0.00002"),
        ((-3.21e-20, 4e-22), "-3.21e-20 ± 4e-22"),
        ((1463.2, 151.0), "1463 ± 151"),
        ((1.39e-5, np.nan), "1.39e-05"),
    ],
)
def test_an_estimate_prints_its_true_size(estimate, text):
    assert str(brm.Estimate(*estimate)) == text


@pytest.mark.parametrize("samples", [3, 7, 10, 49])
def test_equal_samples_have_no_error(samples):
    equal, totals = np.full(samples, 3 / 7), np.arange(1, samples + 1) * 49.0
    assert mean_and_error(equal).stderr == jackknife(np.sqrt, equal).stderr == 0
    assert ratio_and_error(totals * 3 / 7, totals).stderr == 0
    h = brm.time_headways(brm.NaSch(1), 0.7, 10, samples=samples, start="even")
    assert str(brm.Estimate(h.velocity, h.velocity_stderr)) == "0.4286" and not h.velocity_stderr


def test_errors_worked_out_by_hand():
    assert with_error(mean_and_error([1, 2, 6]).single()) == pytest.approx((3, (7 / 3) ** 0.5))
    # The share is 6/40, so the residuals are −0.5 and 0.5, over a mean total of 20.
    share = ratio_and_error(np.array([1.0, 5.0]), np.array([10.0, 30.0])).single()
    assert with_error(share) == pytest.approx((0.15, 0.025))
