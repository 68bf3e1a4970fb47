"""The exact headways and velocity of a model."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from ..._helpers import checks
from ...identity import Model, has_own_step
from ...model_checks import check_model
from ...models import BusRoute, GapModel, ModelY, ModelZ, NaSch, refuse_an_ignored_gap_rule
from ..estimates import nasch_flux, nasch_headways
from ..laws import ConvergenceError, explained
from . import chances
from .by_age import AgePair
from .by_gap import GapPair
from .pair import Pair


def pair_for(model: Model, density: float) -> Pair:
    check_model(model, chances.USUAL_TABLE)
    if has_own_step(model):
        raise TypeError(
            f"model must not override step to be solved; got {model!r}. The exact solution holds "
            "only for the rules of ModelY, ModelZ, NaSch and GapModel; simulate this one instead"
        )
    refuse_an_ignored_gap_rule(model)
    mean_gap = (1 - density) / density
    if isinstance(model, ModelZ) and type(model).hop_probability is ModelZ.hop_probability:
        return GapPair(chances.fading(model, mean_gap))
    if isinstance(model, GapModel):
        return GapPair(chances.of_a_users_rule(model))
    if isinstance(model, ModelY):
        return AgePair(chances.fading(model, mean_gap))
    if isinstance(model, NaSch):
        return GapPair(chances.constant(model.q))
    message = f"model must be a ModelY, ModelZ, NaSch or GapModel to be solved; got {model!r}"
    if isinstance(model, BusRoute):
        message += (
            ". The bus route has no known exact solution, but the follower theory comes close "
            "under parallel updating: see follower_headways and follower_velocity"
        )
    raise TypeError(message)


def _never_misses(pair: Pair) -> bool:
    """Whether every hop is certain. Of the many steady states then, we take NaSch's as q → 1."""
    return bool((pair.chances.miss[1:] <= chances.TINY).all())


@contextmanager
def _naming(model: Model, density: float) -> Iterator[None]:
    try:
        yield
    except ConvergenceError as error:
        failure = f"there is no exact solution for {model!r} at density={density:g}"
        raise explained(failure, str(error)) from None


def exact_headways(
    tau: ArrayLike, model: Model, density: float, branch: str = "stable"
) -> np.ndarray:
    """The exact time headways of model Y, Z, NaSch or a `GapModel` on an infinite ring.

    Models Y and Z are the paper's eqs. (1) and (2), but their solution is not in the paper. Chapter
    7 of the book derives it.

    Parameters
    ----------
    tau
        The time headways τ, in steps: whole numbers from 0 to 100,000. If a hop depends on the gap
        and the tail is very long, τ above 2,000 is refused.
    model
        A `ModelY`, `ModelZ`, `NaSch` or any `GapModel` whose hop chance becomes constant at long
        gaps. If every hop is certain, the answer is that of NaSch as q → 1. For a `BusRoute`, which
        has no known exact solution, see `follower_headways`.
    density
        c, the buses per stop: above 0 and below 1.
    branch
        ``"stable"`` is the state that lasts. Where that is a jam behind a very long gap, ``"even"``
        gives the metastable even flow, which is exact except that it leaves out the rare gap that
        grows without bound. Elsewhere the two are the same.

    Returns
    -------
    numpy.ndarray
        The probability of each headway in `tau`, in the shape of `tau`. Probabilities below about
        10⁻¹⁶ may come out as 0, so where buses form huge clusters, a mean computed from them leaves
        out the gap between two clusters.

    Raises
    ------
    ConvergenceError
        Where there is no such branch or no single steady state, or the hop chance does not become
        constant.

    Examples
    --------
    >>> brm.theory.exact_headways([2, 3, 4], brm.ModelY(decay_rate=0.5), density=0.5).round(4)
    array([0.1396, 0.194 , 0.1703])
    """
    tau = checks.taus("tau", tau)
    density = checks.moving_density("density", density)
    branch = checks.branch("branch", branch)
    with _naming(model, density):
        pair = pair_for(model, density)
        if _never_misses(pair):
            return nasch_headways(tau, density, q=1)
        state = pair.solve(density, branch)
        pair.check_that_lags_change(state)
    law = pair.headways(state, longest=int(tau.max(initial=1)))
    return law.take(tau)


@overload
def exact_velocity(model: Model, density: float, branch: str = ...) -> float: ...
@overload
def exact_velocity(model: Model, density: Iterable[float], branch: str = ...) -> np.ndarray: ...
def exact_velocity(
    model: Model, density: float | Iterable[float], branch: str = "stable"
) -> float | np.ndarray:
    """The exact mean velocity of model Y, Z, NaSch or a `GapModel` on an infinite ring.

    Models Y and Z are the paper's eqs. (1) and (2), but their solution is not in the paper. Chapter
    7 of the book derives it.

    Parameters
    ----------
    model
        A `ModelY`, `ModelZ`, `NaSch` or any `GapModel` whose hop chance becomes constant at long
        gaps. If every hop is certain, the answer is that of NaSch as q → 1. For a `BusRoute`, which
        has no known exact solution, see `follower_velocity`.
    density
        c, the buses per stop: above 0 and below 1. Give one density or an array of them.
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
        Where there is no such branch or no single steady state, or the hop chance does not become
        constant.

    Examples
    --------
    >>> [round(brm.theory.exact_velocity(brm.ModelZ(), 0.5, b), 4) for b in ("stable", "even")]
    [0.5, 0.6519]
    """
    branch = checks.branch("branch", branch)
    return checks.at_each(lambda value: _velocity(model, value, branch), density)


def _velocity(model: Model, given_density: object, branch: str) -> float:
    density = checks.moving_density("density", given_density)
    with _naming(model, density):
        pair = pair_for(model, density)
        if _never_misses(pair):
            return nasch_flux(density, q=1) / density
        return pair.velocity(pair.solve(density, branch).tilt)
