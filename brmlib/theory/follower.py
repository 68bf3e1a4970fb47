"""The follower theory: this project's own estimate of the BRMPU's headways and velocity."""

import math
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import overload

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from .._helpers import checks
from .estimates import nasch_flux, nasch_headways
from .follower_chain import Chain, Tries
from .laws import RARELY, ConvergenceError, explained

_JAMMED = 16  # a velocity within e^-16 of β is β


def _stable(density: float, tries: Tries) -> Chain:
    """The solution on the stable branch at this density.

    The search is in x = −ln(1 − v/limit), which spreads out the velocities just below the limit.
    """
    limit = tries.last_speed
    solved: dict[float, Chain] = {}

    def chain(x: float) -> Chain:
        if x not in solved:
            nearest = min(solved, key=lambda other: abs(other - x), default=x)
            solved[x] = Chain(tries, -limit * math.expm1(-x), similar=solved.get(nearest))
        return solved[x]

    slowest = 0.99 * nasch_flux(density, min(tries.first_speed, limit, 1)) / density
    low = high = -math.log1p(-slowest / limit)
    while chain(low).density < density:
        high = low
        low /= 2
    while chain(high).density >= density:
        if high == _JAMMED:
            return chain(high)
        low = high
        high = min(1.6 * high, _JAMMED)
    root = brentq(lambda x: 1 / chain(x).density - 1 / density, low, high, xtol=1e-10)
    return chain(root)


def _even(density: float, tries: Tries) -> Chain | None:
    """The slowest solution with v > β, if there is one."""

    @cache
    def chain(velocity: float) -> Chain:
        return Chain(tries, velocity, cut=True)

    low = 1.001 * tries.last_speed
    fastest = tries.first_speed
    while low < fastest and chain(low).density > density and chain(low).at_the_top < RARELY:
        high = low + (fastest - low) / 8
        if chain(high).density <= density:
            found = chain(brentq(lambda v: chain(v).density - density, low, high, xtol=1e-8))
            return found if found.at_the_top < RARELY else None
        low = high
    return None


@lru_cache(maxsize=64)
def jam_density(arrival: float, alpha: float, beta: float) -> float | None:
    """The density that a jam keeps inside as v nears β, or None if it thins out instead."""
    tries = Tries(arrival, alpha, beta)
    near = Chain(tries, -beta * math.expm1(-10)).density
    nearer = Chain(tries, -beta * math.expm1(-_JAMMED)).density
    return nearer if nearer > 0.99 * near else None


class _Deterministic:
    """When every try succeeds the chain has many steady states; take NaSch's limit q → 1."""

    def __init__(self, density: float) -> None:
        self.density = density
        self.velocity = nasch_flux(density, 1) / density

    def headways(self, longest: int) -> np.ndarray:
        return nasch_headways(np.arange(longest + 1), self.density, 1)


Solution = Chain | _Deterministic


@lru_cache(maxsize=64)
def solve(density: float, arrival: float, alpha: float, beta: float, branch: str) -> Solution:
    tries = Tries(arrival, alpha, beta)
    if not tries.clear[2:].any():
        return _Deterministic(density)
    even = _even(density, tries) if branch == "even" else None
    if even:
        return even
    stable = _stable(density, tries)
    is_one_jam = stable.density > 1.001 * density
    if branch == "even" and is_one_jam:
        raise ConvergenceError("the even flow is not even metastable; use branch='stable'")
    return stable


def _solution(
    given_density: object, arrival_rate: float, alpha: float, beta: float, branch: str
) -> Solution:
    density = checks.moving_density("density", given_density)
    arrival = min(checks.rate("arrival_rate", arrival_rate), 1)
    alpha = checks.probability("alpha", alpha)
    beta = checks.probability("beta", beta)
    branch = checks.branch("branch", branch)
    if arrival > 0 and beta == 0:
        raise ValueError("beta must be above 0 and at most 1; got 0, which means no hops")
    if arrival == 0 and alpha == 0:
        raise ValueError("alpha must be above 0 and at most 1; got 0, which means no hops")
    try:
        return solve(density, arrival, alpha, beta, branch)
    except ConvergenceError as error:
        failure = (
            f"the follower theory does not converge at density={density:g}, "
            f"arrival_rate={arrival_rate:g}, alpha={alpha:g}, beta={beta:g}"
        )
        raise explained(failure, str(error)) from None


def follower_headways(
    tau: ArrayLike,
    density: float = 0.1,
    arrival_rate: float = 0.01,
    alpha: float = 0.9,
    beta: float = 0.5,
    branch: str = "stable",
) -> np.ndarray:
    """The time headways of the bus route in the follower theory, which is not in the paper.

    The theory describes the BRMPU (bus-route model with parallel updating) on an infinite ring. It
    follows one bus behind a leader, whose dwell times at successive stops it takes to be
    independent. The result is normalised, and exact at λ = 0 and λ = 1. Chapter 8 of the book
    derives it.

    Parameters
    ----------
    tau
        The time headways τ, in steps: whole numbers from 0 to 100,000.
    density
        c, the buses per stop: above 0 and below 1.
    arrival_rate
        λ, the chance per step that passengers arrive at a stop with no bus and no passengers: 0 to
        ∞. A rate above 1 acts as 1.
    alpha, beta
        α and β, the chances of a hop onto a stop without and with passengers: each 0 to 1. β must
        be above 0 if λ > 0, and α must be above 0 if λ = 0.
    branch
        ``"stable"`` is the state that lasts. Where that is one jam behind a long gap, the headways
        are those inside the jam, and ``"even"`` gives the metastable even flow. Elsewhere the two
        are the same.

    Returns
    -------
    numpy.ndarray
        The probability of each headway in `tau`, in the shape of `tau`.

    Raises
    ------
    ConvergenceError
        Where there is no such branch, or the calculation does not converge.

    Examples
    --------
    >>> brm.theory.follower_headways([2, 3, 4], density=0.1, arrival_rate=0.01).round(2)
    array([0.36, 0.32, 0.16])
    """
    tau = checks.taus("tau", tau)
    chain = _solution(density, arrival_rate, alpha, beta, branch)
    law = chain.headways(longest=int(tau.max(initial=0)))
    return law.take(tau)


@overload
def follower_velocity(
    density: float = ...,
    arrival_rate: float = ...,
    alpha: float = ...,
    beta: float = ...,
    branch: str = ...,
) -> float: ...
@overload
def follower_velocity(
    density: Iterable[float],
    arrival_rate: float = ...,
    alpha: float = ...,
    beta: float = ...,
    branch: str = ...,
) -> np.ndarray: ...
def follower_velocity(
    density: float | Iterable[float] = 0.1,
    arrival_rate: float = 0.01,
    alpha: float = 0.9,
    beta: float = 0.5,
    branch: str = "stable",
) -> float | np.ndarray:
    """The mean velocity of the buses in the follower theory, which is not in the paper.

    This is the approximation of `follower_headways` to the BRMPU (bus-route model with parallel
    updating) on an infinite ring. Chapter 8 of the book derives it.

    Parameters
    ----------
    density
        c, the buses per stop: above 0 and below 1. Give one density or an array of them.
    arrival_rate
        λ, the chance per step that passengers arrive at a stop with no bus and no passengers: 0 to
        ∞. A rate above 1 acts as 1.
    alpha, beta
        α and β, the chances of a hop onto a stop without and with passengers: each 0 to 1. β must
        be above 0 if λ > 0, and α must be above 0 if λ = 0.
    branch
        ``"stable"`` is the state that lasts. Where that is one jam behind a long gap, ``"even"``
        gives the metastable even flow, which is faster. Elsewhere the two are the same.

    Returns
    -------
    float or numpy.ndarray
        The velocity v, in hops per bus and step: a float for one density, and an array of the same
        shape for an array of densities. The flux is c v.

    Raises
    ------
    ConvergenceError
        Where there is no such branch, or the calculation does not converge.

    Examples
    --------
    >>> [round(brm.theory.follower_velocity(0.5, branch=b), 2) for b in ("stable", "even")]
    [0.5, 0.65]
    """

    def velocity(value: object) -> float:
        return float(_solution(value, arrival_rate, alpha, beta, branch).velocity)

    return checks.at_each(velocity, density)
