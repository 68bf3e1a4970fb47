"""The paper's equations (3)–(14), and the exact NaSch results that they contain."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import xlog1py

from ..checks import check

# From the density and the hop probability: the chances per step that the follower reaches the
# detector, and that the leader moves on (the paper's g).
Closure = Callable[[float, Any], tuple[Any, Any]]
_NEGLIGIBLE = 1e-300


def _two_cluster(c: float, q: Any) -> tuple[Any, Any]:
    """Equations (5)–(10) and (13): q y/d and q y/c, in a form that loses no digits."""
    d = 1 - c
    y_over_cd = 2 / (1 + np.sqrt((c - d) ** 2 + 4 * (1 - q) * c * d))
    return np.minimum(q * c * y_over_cd, q), np.minimum(q * d * y_over_cd, q)


def _mean_field(c: float, q: Any) -> tuple[Any, Any]:
    """Equations (11) and (14)."""
    return q * c, q * (1 - c)


def check_moving_density(density: float) -> float:
    """Return the density, unless it leaves no buses or no room for them to hop."""
    density = check("density", density)
    if density in (0, 1):
        cause = "no buses" if density == 0 else "no hops"
        raise ValueError(f"density must be above 0 and below 1; got {density}, which means {cause}")
    return density


def _estimate(
    closure: Closure, tau: Any, c: float, rate: float, alpha: float, beta: float, normalize: bool
) -> np.ndarray:
    tau, c, rate = check("tau", tau), check_moving_density(c), check("decay_rate", rate)
    alpha, beta, normalize = (
        check("alpha", alpha),
        check("beta", beta),
        check("normalize", normalize),
    )

    def hop(t1: Any) -> Any:
        """Equation (4)."""
        with np.errstate(over="ignore"):
            return np.minimum(alpha * np.exp(-rate * t1) - beta * np.expm1(-rate * t1), 1)

    def approach(t1: Any) -> Any:
        """P(t1): equation (5) or (11)."""
        arrives = closure(c, hop(t1))[0]
        return arrives * np.exp(xlog1py(t1 - 1, -arrives))

    if approach(1) == 0:
        raise ValueError(
            f"alpha or beta must give a hop probability above 0; got alpha={alpha} and "
            f"beta={beta}, which at decay_rate={rate} means no hops"
        )
    t1 = np.arange(1, tau.max(initial=0))
    q = hop(t1)
    probability = _add_halts(approach(t1), q, closure(c, q)[1])[tau]
    return probability / _infinite_sum(approach, c * min(alpha, beta)) if normalize else probability


def _add_halts(approach: np.ndarray, q: np.ndarray, g: np.ndarray) -> np.ndarray:
    """Equations (3) and (12), for τ = 0, 1, …, len(approach) + 1.

    Equation (12) describes a follower that is either blocked by its leader or free. Stepping
    those two states forward gives the same numbers without its 0/0 at g = q.
    """
    headways = np.zeros(approach.size + 2)
    kept = np.flatnonzero(approach > _NEGLIGIBLE).max(initial=-1) + 1
    approach, q, g = approach[:kept], q[:kept], g[:kept]
    log_blocked = xlog1py(np.arange(1, kept + 1), -g)
    blocked, free = approach * np.exp(log_blocked), approach * -np.expm1(log_blocked)
    p, g_bar = 1 - q, 1 - g
    for halt in range(1, headways.size - 1):
        ends = headways[halt + 1 : halt + 1 + kept]
        ends += (free * q)[: ends.size]
        free, blocked = free * p + blocked * g, blocked * g_bar
        if halt % 64 == 0 and (free + blocked).max(initial=0) < _NEGLIGIBLE:
            break
    return headways


def _infinite_sum(term: Callable[[Any], Any], slowest_decay: float) -> float:
    """Σ term(t) for t ≥ 1. The smooth far tail is an integral, by Euler and Maclaurin."""
    head = term(np.arange(1, 2050))
    edges = np.arange(np.log(2048.5), np.log(3000 + 100 / max(slowest_decay, _NEGLIGIBLE)), 0.25)
    nodes, weights = np.polynomial.legendre.leggauss(12)
    t = np.exp(edges[:, None] + (nodes + 1) / 8)
    return head[:-1].sum() + (head[-1] - head[-2]) / 24 + (term(t) * t * weights / 8).sum()


def two_cluster_headways(
    tau: ArrayLike,
    density: float = 0.1,
    decay_rate: float = 0.01,
    alpha: float = 0.9,
    beta: float = 0.5,
    normalize: bool = False,
) -> np.ndarray:
    r"""The paper's 2-cluster estimate of the time headways: eq. (3) with (4)–(10), (12), (13).

    .. math:: \mathcal{P}_{th}(\tau) = \sum_{t_1=1}^{\tau-1} P_{cl}(t_1)\, Q(\tau-t_1 \mid t_1)

    Parameters
    ----------
    tau
        The headways to evaluate it at: whole numbers.
    density, decay_rate, alpha, beta
        c, Λ, α and β.
    normalize
        As printed, the estimate does not sum to 1 for 0 < Λ < ∞. True divides by its sum over
        all τ, whichever ones were asked for.

    Examples
    --------
    >>> brm.theory.two_cluster_headways(range(1000), density=0.1, decay_rate=0.1).sum().round(4)
    np.float64(1.1722)
    """
    return _estimate(_two_cluster, tau, density, decay_rate, alpha, beta, normalize)


def mean_field_headways(
    tau: ArrayLike,
    density: float = 0.1,
    decay_rate: float = 0.01,
    alpha: float = 0.9,
    beta: float = 0.5,
    normalize: bool = False,
) -> np.ndarray:
    """The mean-field estimate: as `two_cluster_headways`, but with eqs. (11) and (14)."""
    return _estimate(_mean_field, tau, density, decay_rate, alpha, beta, normalize)


def nasch_headways(tau: ArrayLike, density: float = 0.1, q: float = 0.9) -> np.ndarray:
    """The exact time headways of the NaSch model: the 2-cluster sum with a constant `q`.

    Examples
    --------
    >>> brm.theory.nasch_headways([1, 2, 3], density=0.5, q=1)
    array([0., 1., 0.])
    """
    if check("q", q) == 0:
        raise ValueError(f"q must be above 0 and at most 1; got {q}, which means no hops")
    return two_cluster_headways(tau, density, 0, q, q)


def nasch_flux(density: float = 0.1, q: float = 0.9) -> float:
    r"""The exact NaSch flux, :math:`J = qy = \frac12\bigl(1-\sqrt{1-4qc(1-c)}\bigr)`.

    Examples
    --------
    >>> round(brm.theory.nasch_flux(density=0.5, q=0.75), 12)
    0.25
    """
    density = check("density", density)
    return float(density * _two_cluster(density, check("q", q))[1])
