"""The stationary law of a walk that cannot go below 0."""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from .laws import ConvergenceError, mean


class Stationary(NamedTuple):
    """A law whose last state stands for a whole geometric tail, which falls by `ratio` a step."""

    states: np.ndarray
    ratio: float

    def with_its_tail(self, size: int) -> np.ndarray:
        tail = self.states[-1] * (1 - self.ratio) * self.ratio ** np.arange(size)
        return np.append(self.states[:-1], tail)[:size]

    def mean(self) -> float:
        beyond_the_last = self.states[-1] * self.ratio / (1 - self.ratio)
        return float(mean(self.states) + beyond_the_last)


def stationary(
    ups: tuple[np.ndarray, np.ndarray], share: np.ndarray, down: np.ndarray, *, capped: bool = False
) -> Stationary:
    """Solve x' = max(x + up − down, 0), where `up` has the first law with chance share[x].

    Past the end of `share` the chance stays the same, unless the walk is `capped` there.
    """
    top = share.size - 1
    zero = down.size - 1  # the place of "no move" in the law of up − down
    first = np.convolve(ups[0], down[::-1])
    second = np.convolve(ups[1], down[::-1])
    far = second + share[top] * (first - second)
    ratio = 0.0 if capped else _tail_ratio(far, moves=np.arange(far.size) - zero)
    from_tail = np.convolve(far, (1 - ratio) * ratio ** np.arange(down.size))

    flow = _transitions(second, zero, top)
    flow += share[:, None] * (_transitions(first, zero, top) - flow)
    flow[top] = _transitions(from_tail, zero, top)[top]
    np.fill_diagonal(flow, 0)
    np.fill_diagonal(flow, -flow.sum(axis=1))
    try:  # fixing the first state, and not the sum, keeps tiny probabilities accurate
        others = np.linalg.solve(flow[1:, 1:].T, -flow[0, 1:])
    except np.linalg.LinAlgError as error:
        raise ConvergenceError("the gaps have no single steady state") from error
    states = np.abs(np.append(1, others))
    return Stationary(states / states.sum(), ratio)


def _transitions(step: np.ndarray, zero: int, top: int) -> np.ndarray:
    """The matrix of a walk that is held to 0 … top; step[zero] is the chance of no move."""
    padded = np.concatenate([np.zeros(top), step, np.zeros(top + 1)])
    to_state_0 = zero + top - np.arange(top + 1)  # for each state, that move's place in `padded`
    matrix: np.ndarray = np.lib.stride_tricks.sliding_window_view(padded, top + 1)[to_state_0]
    at_most = np.cumsum(padded)
    at_least = np.cumsum(padded[::-1])[::-1]
    matrix[:, 0] = at_most[to_state_0]
    matrix[:, -1] = at_least[to_state_0 + top]
    return matrix


def _tail_ratio(step: np.ndarray, moves: np.ndarray) -> float:
    """The ρ < 1 with E[ρ^−move] = 1, by which a downward-drifting walk's law falls off."""

    def excess(log_decay: float) -> float:
        return float(step @ np.expm1(math.exp(log_decay) * moves))

    gentlest = math.log(1e-13)
    steepest = math.log(600 / moves[-1])  # any steeper would overflow
    if excess(gentlest) >= 0:
        raise ConvergenceError("the gaps between buses have no steady state")
    root = brentq(excess, gentlest, steepest, xtol=1e-14) if excess(steepest) > 0 else steepest
    return math.exp(-math.exp(root))
