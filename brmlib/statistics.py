"""Standard errors across independent samples, which always run along an array's last axis."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .estimate import ROUNDING
from .estimate import Estimate as Estimate


class Estimates(NamedTuple):
    """Arrays of values and of their standard errors. With one sample the errors are NaN."""

    value: np.ndarray
    stderr: np.ndarray

    def single(self) -> Estimate:
        return Estimate(float(self.value), float(self.stderr))


def _without_rounding(error: np.ndarray, size: np.ndarray) -> np.ndarray:
    """Set an error to 0 if it is only floating-point rounding, as it is for equal samples."""
    return np.where(error <= ROUNDING * np.abs(size), 0, error)


def mean_and_error(values: ArrayLike) -> Estimates:
    values = np.asarray(values, dtype=float)
    samples = values.shape[-1]
    mean = values.mean(axis=-1)
    if samples == 1:
        return Estimates(mean, mean * np.nan)
    error = values.std(axis=-1, ddof=1) / math.sqrt(samples)
    return Estimates(mean, _without_rounding(error, mean))


def ratio_and_error(counts: np.ndarray, totals: np.ndarray) -> Estimates:
    """The pooled share of `counts` in `totals`, so that each event weighs the same."""
    share = counts.sum(axis=-1) / totals.sum(axis=-1)
    residuals = counts - share[..., None] * totals
    error = mean_and_error(residuals).stderr / totals.mean(axis=-1)
    return Estimates(share, _without_rounding(error, share))


def jackknife(statistic: Callable[[np.ndarray], ArrayLike], values: np.ndarray) -> Estimates:
    """`statistic` of the sample mean, and its error from leaving out each sample in turn."""
    samples = values.shape[-1]
    total = values.sum(axis=-1)
    of_all = np.asarray(statistic(total / samples))
    if samples == 1:
        return Estimates(of_all, of_all * np.nan)
    of_the_rest = []
    for left_out in range(samples):
        mean_of_the_rest = (total - values[..., left_out]) / (samples - 1)
        of_the_rest.append(np.asarray(statistic(mean_of_the_rest)))
    changes = np.array(of_the_rest) - of_the_rest[0]  # so that equal ones give exactly 0
    error = changes.std(axis=0) * math.sqrt(samples - 1)
    return Estimates(of_all, _without_rounding(error, of_all))
