"""Probability distributions ("laws") on 0, 1, 2, …, stored as arrays."""

import math
from collections.abc import Callable

import numpy as np

E_FOLDS = 40  # e^−40 is below the precision of a float
RARELY = 1e-4  # an even flow is metastable only if its critical gap is reached less often than this
_LONGEST_LAW = 20_000
_SUMMED_TERMS = 2048  # of an infinite sum; the rest are integrated


class ConvergenceError(ValueError):
    """A theory has no solution that it can find for these parameters. The message says why."""

    def __init__(self, *message: object, reason: str = "") -> None:
        super().__init__(*message)
        self.reason = reason or str(self)  # the message without the parameters, for a figure's note


def explained(failure: str, reason: str) -> ConvergenceError:
    return ConvergenceError(f"{failure}: {reason}", reason=reason)


def geometric(success: float) -> np.ndarray:
    """The law of the number of tries up to the first success."""
    if success < E_FOLDS / _LONGEST_LAW:
        raise ConvergenceError("buses wait too long at a stop")
    failures = np.arange(math.ceil(E_FOLDS / success))
    return np.append(0, success * (1 - success) ** failures)


def mean(law: np.ndarray) -> float:
    return float(law @ np.arange(law.size))


def resized(law: np.ndarray, size: int) -> np.ndarray:
    """`law`, truncated or padded with zeros to `size` entries."""
    return np.append(law[:size], np.zeros(max(size - law.size, 0)))


def tilted(law: np.ndarray, wanted_mean: float) -> np.ndarray:
    """`law` times an exponential, by Newton's method, so that it has the wanted mean."""
    law = law.copy()
    law /= law.sum()
    for _ in range(4):
        offset = np.arange(law.size) - mean(law)
        variance = law @ offset**2
        law *= np.exp(offset * (wanted_mean - mean(law)) / variance)
        law /= law.sum()
    return law


def infinite_sum(term: Callable[[np.ndarray], np.ndarray], slowest_decay: float) -> float:
    """Σ term(t) for t ≥ 1. The smooth far tail is an integral, by Euler and Maclaurin."""
    head = term(np.arange(1, _SUMMED_TERMS + 2))
    correction = (head[-1] - head[-2]) / 24
    # Gauss's rule, on stretches of ln t that are a quarter wide.
    end = 3000 + 100 / max(slowest_decay, 1e-300)
    edges = np.arange(math.log(_SUMMED_TERMS + 0.5), math.log(end), 0.25)
    nodes, weights = np.polynomial.legendre.leggauss(12)
    t = np.exp(edges[:, None] + (nodes + 1) / 8)
    tail = (term(t) * t * weights / 8).sum()
    return float(head[:-1].sum() + correction + tail)
