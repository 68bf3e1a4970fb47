"""Laws on 0, 1, 2, … as arrays, and the stationary law of a walk that cannot go below 0."""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

_E_FOLDS = 40  # a law is cut off where it has fallen by e^40
_LONGEST_LAW = 20_000


class ConvergenceError(ValueError):
    """The follower theory has no solution that it can find for these parameters."""


def geometric(success: float) -> np.ndarray:
    """The law of the number of tries up to the first success."""
    if success < _E_FOLDS / _LONGEST_LAW:
        raise ConvergenceError("buses wait too long at a stop")
    return np.append(0, success * (1 - success) ** np.arange(math.ceil(_E_FOLDS / success)))


def mean(law: np.ndarray) -> float:
    return float(law @ np.arange(law.size))


def resized(law: np.ndarray, size: int) -> np.ndarray:
    return np.append(law[:size], np.zeros(max(size - law.size, 0)))


class Stationary(NamedTuple):
    """A law whose last state stands for a whole geometric tail, which falls by `ratio` a step."""

    states: np.ndarray
    ratio: float

    def spelled_out(self, size: int) -> np.ndarray:
        tail = self.states[-1] * (1 - self.ratio) * self.ratio ** np.arange(size)
        return np.append(self.states[:-1], tail)[:size]

    def mean(self) -> float:
        return mean(self.states) + self.states[-1] * self.ratio / (1 - self.ratio)


def stationary(
    ups: tuple[np.ndarray, np.ndarray], share: np.ndarray, down: np.ndarray, capped: bool = False
) -> Stationary:
    """Solve x' = max(x + up − down, 0), where `up` has the first law with chance share[x].

    Past the end of `share` the chance stays the same, unless the walk is `capped` there.
    """
    top, zero = share.size - 1, down.size - 1
    first, second = (np.convolve(up, down[::-1]) for up in ups)
    far = second + share[top] * (first - second)
    ratio = 0.0 if capped else _tail_ratio(far, np.arange(far.size) - zero)
    from_tail = np.convolve(far, (1 - ratio) * ratio ** np.arange(down.size))

    flow = _transitions(second, zero, top)
    flow += share[:, None] * (_transitions(first, zero, top) - flow)
    flow[top] = _transitions(from_tail, zero, top)[top]
    np.fill_diagonal(flow, 0)
    np.fill_diagonal(flow, -flow.sum(axis=1))
    try:  # fixing one state, and not the sum, keeps tiny probabilities accurate
        states = np.abs(np.append(1, np.linalg.solve(flow[1:, 1:].T, -flow[0, 1:])))
    except np.linalg.LinAlgError as error:
        raise ConvergenceError("the gaps have no single steady state") from error
    return Stationary(states / states.sum(), ratio)


def _transitions(step: np.ndarray, zero: int, top: int) -> np.ndarray:
    """The matrix of a walk that is held to 0 … top; step[zero] is the chance of no move."""
    step, zero = np.concatenate([np.zeros(top), step, np.zeros(top + 1)]), zero + top
    rows = zero - np.arange(top + 1)
    matrix = np.lib.stride_tricks.sliding_window_view(step, top + 1)[rows]
    matrix[:, 0] = np.cumsum(step)[rows]
    matrix[:, -1] = np.cumsum(step[::-1])[::-1][rows + top]
    return matrix


def _tail_ratio(step: np.ndarray, moves: np.ndarray) -> float:
    """The ρ < 1 with E[ρ^−move] = 1, by which a downward-drifting walk's law falls off."""

    def excess(log_decay: float) -> float:
        return step @ np.expm1(math.exp(log_decay) * moves)

    gentlest, steepest = math.log(1e-13), math.log(600 / moves[-1])
    if excess(gentlest) >= 0:
        raise ConvergenceError("the gaps between buses have no steady state")
    root = brentq(excess, gentlest, steepest, xtol=1e-14) if excess(steepest) > 0 else steepest
    return math.exp(-math.exp(root))
