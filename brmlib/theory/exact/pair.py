"""The steady state of one pair of buses, for whichever lag describes the follower.

The lag is a gap or an age. Its weights obey w(n+1) / w(n) = step(n) × e^tilt, where only the tilt
depends on the velocity. Far out that ratio is a constant, e^−δ, and δ is what we solve for:

- δ > 0 is the stable branch. It can be far too small for a float, so it is kept as a logarithm.
- δ < 0 is the even branch. The weights then turn and grow, and are cut off at that critical lag.
"""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from ..laws import RARELY, ConvergenceError, resized
from .chances import TINY, HopTable

NEGLIGIBLE = 1e-18
STEEPEST = 1e4  # a δ at which no bus moves
JAMMED = -16  # with ln δ below this, the ring is one jam behind a long gap
UNSETTLED = "the hop probability has not settled within a million stops or steps"


class LagDistribution(NamedTuple):
    """The law of the lag: a `head`, which goes on as a geometric tail on the stable branch."""

    tilt: float
    head: np.ndarray
    log_mean: float
    log_decay: float | None = None  # ln δ, if there is a tail
    tail_share: float = 0  # the share of the mean lag that comes from the tail

    def law(self, size: int) -> np.ndarray:
        """The first `size` chances."""
        law = resized(self.head, size)
        if self.log_decay is not None:
            beyond = np.arange(1, size - self.head.size + 1)
            law[self.head.size :] = self.head[-1] * np.exp(-math.exp(self.log_decay) * beyond)
        return law


class Pair(ABC):
    """A leader that hops with chance v in every step, and its follower."""

    def __init__(self, chances: HopTable) -> None:
        self.chances = chances
        log_steps = self.log_steps()
        self._critical_tilt = -log_steps[-1]  # where δ = 0, and v is the last hop chance
        self._log_weights = np.append(0, np.cumsum(log_steps + self._critical_tilt))
        self._lags = np.arange(self._log_weights.size, dtype=float)

    @abstractmethod
    def log_steps(self) -> np.ndarray:
        """ln step(n), for n = 0, 1, … until it has settled."""

    @abstractmethod
    def velocity(self, tilt: float) -> float: ...

    @abstractmethod
    def mean_gap(self, tilt: float, mean_lag: float) -> float: ...

    @abstractmethod
    def headways(self, state: LagDistribution, longest: int) -> np.ndarray:
        """P(τ) for τ = 0 … `longest`."""

    def solve(self, density: float, branch: str) -> LagDistribution:
        wanted_gap = (1 - density) / density
        state = self._even(wanted_gap) if branch == "even" else None
        if state is None:
            state = self._stable(wanted_gap)
            self._check_stable(state, branch)
        if self.velocity(state.tilt) < math.sqrt(TINY):
            raise ConvergenceError("no bus has a gap at which it ever hops")
        return state

    def check_that_lags_change(self, state: LagDistribution) -> None:
        """Buses that never miss keep their gaps, so the velocity is known but no headway is."""
        is_certain = self.chances.miss <= TINY
        if is_certain[-1] and state.law(int(is_certain.argmax()) + 1).sum() < 1 - 1e-9:
            raise ConvergenceError(
                "every bus hops in every step, so the headways stay as they happened to start"
            )

    def _excess(self, state: LagDistribution, wanted_gap: float) -> float:
        """How far the mean gap exceeds the wanted gap, on a scale from −1 to 1."""
        gap = max(self.mean_gap(state.tilt, math.exp(min(state.log_mean, 600))), 0)
        return (gap - wanted_gap) / (gap + wanted_gap)

    def _stable(self, wanted_gap: float) -> LagDistribution:
        def excess(log_decay: float) -> float:
            return self._excess(self._with_tail(log_decay), wanted_gap)

        # At the low end the tail outweighs everything, however deep it lies.
        depth = self._log_weights.max() - self._log_weights[-1]
        low = -depth - math.log(1 + wanted_gap) - 100
        high = math.log(STEEPEST + abs(self._critical_tilt))
        return self._with_tail(brentq(excess, low, high, xtol=1e-15, maxiter=500))

    def _with_tail(self, log_decay: float) -> LagDistribution:
        decay = math.exp(log_decay)
        log_weights = self._log_weights - decay * self._lags
        log_weights -= log_weights.max()
        weights = _exp(log_weights)
        # With ρ = e^−δ, the tail weighs w(N) ρ/(1 − ρ), and its mean lag is N + 1/(1 − ρ).
        log_fall = math.log(-math.expm1(-decay)) if decay > NEGLIGIBLE else log_decay
        log_tail = log_weights[-1] - decay - log_fall
        log_tail_moment = log_tail + np.logaddexp(math.log(self._lags[-1]), -log_fall)
        log_total = np.logaddexp(math.log(weights.sum()), log_tail)
        log_moment = np.logaddexp(math.log(weights @ self._lags + TINY), log_tail_moment)
        return LagDistribution(
            tilt=self._critical_tilt - decay,
            head=weights * math.exp(-log_total),
            log_mean=log_moment - log_total,
            log_decay=log_decay,
            tail_share=math.exp(log_tail_moment - log_moment),
        )

    def _check_stable(self, state: LagDistribution, branch: str) -> None:
        limit = self.chances.unreached_limit
        if limit is not None:
            jams_beyond_the_table = branch == "stable" and self.velocity(state.tilt) > limit
            if jams_beyond_the_table or state.tail_share > NEGLIGIBLE:
                raise ConvergenceError(UNSETTLED)
        assert state.log_decay is not None
        if branch == "even" and state.log_decay < JAMMED and state.tail_share > RARELY:
            raise ConvergenceError("the even flow is not even metastable; use branch='stable'")

    def _even(self, wanted_gap: float) -> LagDistribution | None:
        """The slowest flow above the last hop chance that has the wanted gap, if one lasts.

        A faster flow has longer gaps, but reaches the critical lag more often. We bisect for the
        first flow that either has the wanted gap or reaches that lag too often.
        """
        slow = 0.0
        fast = STEEPEST
        state = self._cut_at_the_critical_lag(slow, self._lags.size)
        if state.head[-1] >= RARELY or self._excess(state, wanted_gap) >= 0:
            return None
        while fast - slow > 1e-15 * max(fast, 1):
            middle = (slow + fast) / 2 if slow > 0 else fast / 8
            # A faster flow can only have a shorter critical lag.
            trial = self._cut_at_the_critical_lag(middle, state.head.size)
            if trial.head[-1] < RARELY and self._excess(trial, wanted_gap) < 0:
                slow = middle
                state = trial
            else:
                fast = middle
        return state if self._excess(state, wanted_gap) > -1e-9 else None

    def _cut_at_the_critical_lag(self, growth: float, size: int) -> LagDistribution:
        """The lag's law at δ = −`growth`, cut off where the weights have fallen furthest."""
        log_weights = self._log_weights[:size] + growth * self._lags[:size]
        highest_so_far = np.maximum.accumulate(log_weights)
        critical = int(np.argmax(highest_so_far - log_weights))
        weights = _exp(log_weights[: critical + 1] - highest_so_far[critical])
        weights /= weights.sum()
        mean = weights @ self._lags[: critical + 1]
        return LagDistribution(self._critical_tilt + growth, weights, math.log(mean + TINY))


def _exp(exponents: np.ndarray) -> np.ndarray:
    """Weights below e^−100 add nothing to a sum, and those near underflow are slow to make."""
    weights: np.ndarray = np.exp(exponents, where=exponents > -100, out=np.zeros(exponents.size))
    return weights
