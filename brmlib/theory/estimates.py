"""The paper's equations (3)–(14), and the exact NaSch results that they contain.

A headway τ has two parts. After its leader has left a stop, a bus takes t1 steps to reach it, and
then halts there for τ − t1 steps. Start reading at `_Equation3.headways`, which sums over t1.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import xlog1py

from .._helpers import checks
from .laws import infinite_sum

_NEGLIGIBLE = 1e-300


class _Rates(NamedTuple):
    """Two probabilities per step, for a follower that approaches a stop which its leader left."""

    arrives: np.ndarray  # that the follower reaches the stop
    g: np.ndarray  # that the leader moves on from the next stop


def _two_cluster(c: float, q: np.ndarray) -> _Rates:
    """Equations (5)–(10) and (13), which keep the correlation of two neighbouring stops.

    The rates are q y/d and q y/c, with y = (1 − √(1 − 4qcd)) / 2q. This form of y loses no digits.
    """
    d = 1 - c
    y_over_cd = 2 / (1 + np.sqrt((c - d) ** 2 + 4 * (1 - q) * c * d))
    # Only rounding could make a rate exceed q.
    return _Rates(arrives=np.minimum(q * c * y_over_cd, q), g=np.minimum(q * d * y_over_cd, q))


def _mean_field(c: float, q: np.ndarray) -> _Rates:
    """Equations (11) and (14)."""
    return _Rates(arrives=q * c, g=q * (1 - c))


@dataclass(frozen=True)
class _Equation3:
    """Equation (3), in the 2-cluster or mean-field approximation, as `rates` decides."""

    rates: Callable[[float, np.ndarray], _Rates]
    density: float
    decay_rate: float
    alpha: float
    beta: float

    def __post_init__(self) -> None:
        checks.moving_density("density", self.density)
        checks.fields_by_name(self)
        if self.approach(np.array(1)) == 0:
            raise ValueError(
                f"alpha or beta must give a hop probability above 0; got alpha={self.alpha} and "
                f"beta={self.beta}, which at decay_rate={self.decay_rate} means no hops"
            )

    def hop(self, t1: np.ndarray) -> np.ndarray:
        """Equation (4), q = β + (α − β) exp(−Λ t1), in a form that loses no digits."""
        with np.errstate(over="ignore"):
            exponent = -self.decay_rate * t1
        q: np.ndarray = self.alpha * np.exp(exponent) - self.beta * np.expm1(exponent)
        return q.clip(max=1)

    def approach(self, t1: np.ndarray) -> np.ndarray:
        """P(t1): equation (5) or (11)."""
        arrives = self.rates(self.density, self.hop(t1)).arrives
        not_sooner: np.ndarray = np.exp(xlog1py(t1 - 1, -arrives))  # (1 − arrives)^(t1 − 1)
        return np.asarray(arrives * not_sooner)

    def headways(self, tau: ArrayLike, *, normalize: bool) -> np.ndarray:
        tau = checks.taus("tau", tau)
        t1 = np.arange(1, tau.max(initial=0))
        q = self.hop(t1)
        law = _add_halts(self.approach(t1), q, self.rates(self.density, q).g)
        if checks.flag("normalize", normalize):
            slowest_decay = self.density * min(self.alpha, self.beta)
            law /= infinite_sum(self.approach, slowest_decay)  # Σ P(t1), since each Q sums to 1
        return law.take(tau)


def _add_halts(approach: np.ndarray, q: np.ndarray, g: np.ndarray) -> np.ndarray:
    """Equations (3) and (12), for τ = 0, 1, …, len(approach) + 1.

    Equation (12) describes a follower that is either blocked by its leader or free. Stepping
    those two states forward gives the same numbers without its 0/0 at g = q.
    """
    headways = np.zeros(approach.size + 2)
    kept = np.flatnonzero(approach > _NEGLIGIBLE).max(initial=-1) + 1  # the t1 that matter
    approach = approach[:kept]
    q = q[:kept]
    g = g[:kept]
    log_still_there = xlog1py(np.arange(1, kept + 1), -g)  # the leader has not moved by t1
    blocked = approach * np.exp(log_still_there)
    free = approach * -np.expm1(log_still_there)
    p = 1 - q
    g_bar = 1 - g
    for halt in range(1, headways.size - 1):
        ends = headways[halt + 1 : halt + 1 + kept]  # a view of the entries τ = t1 + halt
        ends += (free * q)[: ends.size]
        free = free * p + blocked * g
        blocked = blocked * g_bar
        if halt % 64 == 0 and (free + blocked).max(initial=0) < _NEGLIGIBLE:
            break
    return headways


def two_cluster_headways(
    tau: ArrayLike,
    density: float = 0.1,
    decay_rate: float = 0.01,
    alpha: float = 0.9,
    beta: float = 0.5,
    normalize: bool = False,  # noqa: FBT001, FBT002 (a public signature)
) -> np.ndarray:
    r"""The paper's 2-cluster estimate of the time headways: eq. (3) with (4)–(10), (12), (13).

    It approximates the BRMPU (bus-route model with parallel updating) on an infinite ring. Chapter
    4 of the book derives it.

    .. math:: \mathcal{P}_{th}(\tau) = \sum_{t_1=1}^{\tau-1} P_{cl}(t_1)\, Q(\tau-t_1 \mid t_1)

    Parameters
    ----------
    tau
        The time headways τ, in steps: whole numbers from 0 to 100,000.
    density
        c, the buses per stop: above 0 and below 1.
    decay_rate
        Λ, the rate at which the hop probability fades from α to β in eq. (4): 0 to ∞.
    alpha, beta
        α and β, the hop probabilities onto a stop without and with passengers: each 0 to 1. Values
        at which eq. (4) gives no hops, such as α = β = 0, are refused.
    normalize
        As printed in the paper, the estimate does not in general sum to 1 for 0 < Λ < ∞. True
        divides it by its sum over all τ, not only over those in `tau`. `distance` needs that.

    Returns
    -------
    numpy.ndarray
        The probability of each headway in `tau`, in the shape of `tau`.

    Examples
    --------
    >>> brm.theory.two_cluster_headways(range(1000), density=0.1, decay_rate=0.1).sum().round(4)
    np.float64(1.1722)
    """
    equation = _Equation3(_two_cluster, density, decay_rate, alpha, beta)
    return equation.headways(tau, normalize=normalize)


def mean_field_headways(
    tau: ArrayLike,
    density: float = 0.1,
    decay_rate: float = 0.01,
    alpha: float = 0.9,
    beta: float = 0.5,
    normalize: bool = False,  # noqa: FBT001, FBT002 (a public signature)
) -> np.ndarray:
    """The paper's mean-field estimate of the time headways: eq. (3) with (4), (11), (12), (14).

    It approximates the BRMPU (bus-route model with parallel updating) on an infinite ring. Unlike
    `two_cluster_headways`, it neglects the correlation between neighbouring stops. Chapter 4 of the
    book derives it.

    Parameters
    ----------
    tau
        The time headways τ, in steps: whole numbers from 0 to 100,000.
    density
        c, the buses per stop: above 0 and below 1.
    decay_rate
        Λ, the rate at which the hop probability fades from α to β in eq. (4): 0 to ∞.
    alpha, beta
        α and β, the hop probabilities onto a stop without and with passengers: each 0 to 1. Values
        at which eq. (4) gives no hops, such as α = β = 0, are refused.
    normalize
        As printed in the paper, the estimate does not in general sum to 1 for 0 < Λ < ∞. True
        divides it by its sum over all τ, not only over those in `tau`. `distance` needs that.

    Returns
    -------
    numpy.ndarray
        The probability of each headway in `tau`, in the shape of `tau`.

    Examples
    --------
    >>> brm.theory.mean_field_headways([1, 2], density=0.5, decay_rate=0, alpha=1).round(4)
    array([0.  , 0.25])
    """
    equation = _Equation3(_mean_field, density, decay_rate, alpha, beta)
    return equation.headways(tau, normalize=normalize)


def nasch_headways(tau: ArrayLike, density: float = 0.1, q: float = 0.9) -> np.ndarray:
    """The exact time headways of the Nagel-Schreckenberg (NaSch) model with top speed 1.

    This is the paper's eq. (3) with (5)–(10), (12) and (13) at a constant `q`, which is exact on an
    infinite ring. Figure 2 shows it, and chapter 4 of the book derives it.

    Parameters
    ----------
    tau
        The time headways τ, in steps: whole numbers from 0 to 100,000.
    density
        c, the vehicles per stop: above 0 and below 1.
    q
        q, the probability of a hop onto an empty stop: above 0 and at most 1.

    Returns
    -------
    numpy.ndarray
        The probability of each headway in `tau`, in the shape of `tau`.

    Examples
    --------
    >>> brm.theory.nasch_headways([1, 2, 3], density=0.5, q=1)
    array([0., 1., 0.])
    """
    if checks.probability("q", q) == 0:
        raise ValueError(f"q must be above 0 and at most 1; got {q}, which means no hops")
    return two_cluster_headways(tau, density, 0, q, q)


@overload
def nasch_flux(density: float = ..., q: float = ...) -> float: ...
@overload
def nasch_flux(density: Iterable[float], q: float = ...) -> np.ndarray: ...
def nasch_flux(density: float | Iterable[float] = 0.1, q: float = 0.9) -> float | np.ndarray:
    r"""The exact flux of the Nagel-Schreckenberg (NaSch) model with top speed 1.

    It holds on an infinite ring. With the y of the paper's eq. (10), it is

    .. math:: J = qy = \frac12\bigl(1-\sqrt{1-4qc(1-c)}\bigr)

    Parameters
    ----------
    density
        c, the vehicles per stop: 0 to 1. Give one density or an array of them.
    q
        q, the probability of a hop onto an empty stop: 0 to 1.

    Returns
    -------
    float or numpy.ndarray
        The flux J, in departures per stop and step: a float for one density, and an array of the
        same shape for an array of densities.

    Examples
    --------
    >>> round(brm.theory.nasch_flux(density=0.5, q=0.75), 12)
    0.25
    >>> brm.theory.nasch_flux(density=[0.1, 0.5, 0.9], q=1).round(2)
    array([0.1, 0.5, 0.1])
    """
    hop = np.array(checks.probability("q", q))

    def flux(value: object) -> float:
        c = checks.probability("density", value)
        return float(c * _two_cluster(c, hop).g)

    return checks.at_each(flux, density)
