import math
from itertools import product

import numpy as np
import pandas as pd
import pytest

import brmlib as brm
from brmlib import theory
from tests.exact import equations_as_printed, nasch_closed_form

ESTIMATES = [theory.two_cluster_headways, theory.mean_field_headways]
TAU = np.arange(1, 201)


@pytest.mark.parametrize("estimate", ESTIMATES)
@pytest.mark.parametrize("c", [1e-9, 0.1, 0.5, 1 - 1e-9])
@pytest.mark.parametrize(
    ("rate", "alpha", "beta"), [(0.01, 0.9, 0.5), (0.5, 0.2, 0.7), (1e-9, 1, 0.5), (30, 1, 1e-6)]
)
def test_estimates_are_the_printed_equations(estimate, c, rate, alpha, beta):
    tau, mean_field = [1, 2, 3, 10, 40], estimate is theory.mean_field_headways
    printed = [equations_as_printed(t, c, rate, alpha, beta, mean_field) for t in tau]
    assert estimate(tau, c, rate, alpha, beta) == pytest.approx(printed, rel=1e-6, abs=1e-30)


@pytest.mark.parametrize(("c", "q"), list(product([1e-6, 0.1, 0.5, 0.9], [0.05, 0.5, 1 - 1e-12])))
def test_nasch_is_the_closed_form(c, q):
    closed = [nasch_closed_form(tau, c, q) for tau in range(2, 60)]
    assert theory.nasch_headways(range(2, 60), c, q) == pytest.approx(closed, rel=1e-9, abs=1e-14)


@pytest.mark.parametrize(("c", "q"), list(product([0.1, 0.5], [0.5, 1])))
def test_nasch_is_normalised_and_symmetric_with_mean_one_over_flux(c, q):
    tau = np.arange(2_000)
    p = theory.nasch_headways(tau, c, q)
    assert (p.sum(), tau @ p * theory.nasch_flux(c, q)) == pytest.approx((1, 1), abs=1e-12)
    assert p == pytest.approx(theory.nasch_headways(tau, 1 - c, q), abs=1e-14)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("estimate", ESTIMATES)
def test_corners_are_finite(estimate):
    chances = [(1, 1), (1, 0), (0, 1), (1e-200, 1e-200), (0.5, 1)]
    for c, rate, (alpha, beta) in product([1e-12, 0.5, 1 - 1e-16], [1e-300, 1, 500], chances):
        p = estimate(TAU, c, rate, alpha, beta, normalize=True)
        assert (p >= 0).all() and p.sum() <= 1 + 1e-12, (c, rate, alpha, beta)


@pytest.mark.parametrize("estimate", ESTIMATES)
@pytest.mark.parametrize(("c", "rate"), [(0.1, 0.1), (0.5, 0.5), (0.001, 0.0005), (0.3, math.inf)])
def test_normalising_covers_all_tau(estimate, c, rate):
    whole = estimate(np.arange(100_000), c, rate, normalize=True)
    assert whole.sum() == pytest.approx(1, abs=1e-11)
    assert estimate([3], c, rate, normalize=True) == pytest.approx(whole[3])


def test_sums_match_an_independent_implementation():
    points = product([0.1, 0.5], [0.01, 0.1, 0.5])
    sums = [theory.two_cluster_headways(range(2_000), *point).sum() for point in points]
    assert sums == pytest.approx([1.0524, 1.1722, 1.0588, 1.0135, 1.1322, 1.2200], abs=5e-5)


@pytest.mark.parametrize("function", [*ESTIMATES, theory.nasch_headways, theory.follower_headways])
def test_tau_may_have_any_shape(function):
    flat = function([0, 1, 2, 5])
    assert flat[:2].tolist() == [0, 0] and function([]).shape == (0,)
    assert function([[5.0], [2.0]])[:, 0] == pytest.approx(flat[[3, 2]])
    assert function(5) == pytest.approx(flat[3])


@pytest.mark.parametrize(
    "function",
    [
        brm.theory.nasch_flux,
        lambda density: brm.theory.exact_velocity(brm.ModelZ(0.1), density),
        lambda density: brm.theory.follower_velocity(density, 0.5),
    ],
)
def test_a_theory_takes_an_array_of_densities(function):
    each = [function(0.2), function(np.float64(0.7))]
    assert [type(one) for one in each] == [float, float]
    for several in ([0.2, 0.7], np.array([0.2, 0.7]), pd.Series([0.2, 0.7])):
        assert function(several).tolist() == each
    assert function(np.array([[0.2], [0.7]])).shape == (2, 1)
    with pytest.raises(ValueError, match="density must be"):
        function([0.2, 1.5])
