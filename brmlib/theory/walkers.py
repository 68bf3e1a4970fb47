"""The walker theory: this project's own account of figures 8 and 9, with nothing fitted.

Leaders of clusters are random walkers that merge when they meet. With clusters k times as long as
the gaps, and u = r / (2 √(β(1−β)t)), the correlation is G ∝ erfc(u/k) − k erfc(u).
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import erfc

from .._helpers import checks
from .follower import jam_density
from .laws import explained


class _Solution(NamedTuple):
    k: float
    zero: float  # the u at which G is zero
    height: float  # the factor that turns `_shape` into G


def _shape(u: np.ndarray, k: float) -> np.ndarray:
    if abs(k - 1) < 1e-6:  # the limit of the 0/0 below
        limit: np.ndarray = erfc(u) / 2 - u * np.exp(-u * u) / math.sqrt(math.pi)
        return limit
    shape: np.ndarray = (erfc(u / k) - k * erfc(u)) / (1 - k * k)
    return shape


def _no_coarsening(why: str) -> ValueError:
    return explained("the walker theory predicts no coarsening", why)


def _solve(density: float, arrival_rate: float, alpha: float, beta: float) -> _Solution:
    c = checks.moving_density("density", density)
    arrival = checks.rate("arrival_rate", arrival_rate)
    alpha = checks.probability("alpha", alpha)
    beta = checks.probability("beta", beta)
    if not 0 < arrival < 1:
        raise _no_coarsening(
            "arrival_rate must be above 0 and below 1, or every bus meets the same stops"
        )
    if not 0 < beta < alpha:
        raise _no_coarsening(
            "beta must be above 0 and below alpha, or passengers do not hold a leader back"
        )
    inside = jam_density(arrival, alpha, beta)
    if inside is None:
        raise _no_coarsening(f"at arrival_rate={arrival:g} clusters break up as fast as they form")
    if inside <= c:
        raise _no_coarsening(
            f"density must be below the {inside:.3f} inside a jam, or no gap can open"
        )
    k = c / (inside - c)
    zero = brentq(lambda u: float(_shape(np.array(u), k)), 0, 5 * min(k, 1), xtol=1e-15)
    return _Solution(k, zero, height=inside / (1 - c))


def growth_amplitude(
    density: float = 0.1, arrival_rate: float = 0.01, alpha: float = 0.9, beta: float = 0.5
) -> float:
    """The amplitude A of the growth law R = R₀ + A √t, eq. (17), in the walker theory.

    The walker theory treats the leaders of clusters in the BRMPU (bus-route model with parallel
    updating) as random walkers that merge when they meet. It is not in the paper; chapter 9 of the
    book derives it.

    Parameters
    ----------
    density
        c, the buses per stop: above 0, and below the density inside a jam, which is about 0.6 at
        the defaults.
    arrival_rate
        λ, the chance per step that passengers arrive at a stop with no bus and no passengers: above
        0 and below 1, and small enough for jams to hold together.
    alpha, beta
        α and β, the chances of a hop onto a stop without and with passengers: 0 < β < α ≤ 1.

    Returns
    -------
    float
        A, for the cluster size R in stops and the time t in steps. It is the limit for long times:
        our fits to runs of a few million steps come out up to 11% higher.

    Raises
    ------
    ValueError
        Where the theory predicts no coarsening. The message says why.

    Examples
    --------
    >>> round(brm.theory.growth_amplitude(), 2)
    0.2
    """
    zero = _solve(density, arrival_rate, alpha, beta).zero
    return 2 * zero * math.sqrt(beta * (1 - beta))


def scaling_function(
    x: ArrayLike,
    density: float = 0.1,
    arrival_rate: float = 0.01,
    alpha: float = 0.9,
    beta: float = 0.5,
) -> np.ndarray:
    """The correlation G of eqs. (15) and (16) against r/R at long times, in the walker theory.

    The walker theory treats the leaders of clusters in the BRMPU (bus-route model with parallel
    updating) as random walkers that merge when they meet. It is not in the paper; chapter 9 of the
    book derives it. Figure 9 shows the simulated curves.

    Parameters
    ----------
    x
        r/R, the distance in units of the cluster size: numbers from 0 up.
    density
        c, the buses per stop: above 0, and below the density inside a jam, which is about 0.6 at
        the defaults.
    arrival_rate
        λ, the chance per step that passengers arrive at a stop with no bus and no passengers: above
        0 and below 1, and small enough for jams to hold together.
    alpha, beta
        α and β, the chances of a hop onto a stop without and with passengers: 0 < β < α ≤ 1.

    Returns
    -------
    numpy.ndarray
        G at each `x`, in the shape of `x`; it is zero at x = 1. It leaves out the spike at r = 0,
        which is a few stops wide and does not grow.

    Raises
    ------
    ValueError
        Where the theory predicts no coarsening. The message says why.

    Examples
    --------
    >>> brm.theory.scaling_function([0.5, 2]).round(2)
    array([ 0.21, -0.08])
    """
    x = checks.not_negative("x", x)
    k, zero, height = _solve(density, arrival_rate, alpha, beta)
    g: np.ndarray = height * _shape(x * zero, k)
    return g
