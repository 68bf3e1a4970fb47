"""The two sides of a comparison of headways: from what a user gives, to counts in common bins."""

import reprlib
import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._helpers import checks
from .time_headways import TimeHeadways

Distribution = TimeHeadways | pd.DataFrame | pd.Series | ArrayLike
_SHORTEST = 2  # the shortest possible time headway under parallel updating
_NEGLIGIBLE = 1e-12
_LEAST_ROUNDING = 1e-3  # probabilities may always sum to this much more than 1,
_MOST_ROUNDING = 0.05  # and up to this much more, if they have few digits
_CURE = 'give it its τ, as in pandas.Series(values, index=tau).rename_axis("tau")'


@dataclass(frozen=True)
class _Given:
    """One distribution as the user gave it, before it is put into common bins.

    `weights` has a row for each `tau` and a column for each sample. `rest` is the amount by which
    probabilities fall short of a sum of 1.
    """

    tau: np.ndarray
    weights: np.ndarray
    rest: float = 0
    stderr: np.ndarray | None = None  # the `stderr` column, if a table was given
    is_measured: bool = False
    is_bare_array: bool = False  # no τ were given, so τ = 1, 2, … is assumed

    @property
    def shortest(self) -> int:
        occurring = self.tau[self.weights.any(axis=1)]
        return int(occurring.min(initial=checks.MAX_STEPS))


@dataclass(frozen=True)
class Side:
    """A measurement's counts, with a column for each sample, or one column of probabilities."""

    bins: np.ndarray
    is_measured: bool
    stated_variance: np.ndarray  # of each bin, if probabilities came with errors

    @property
    def unlisted(self) -> np.ndarray:
        """The probabilities in the last two bins, which pool the τ that either side leaves out."""
        shares: np.ndarray = self.bins[-2:].sum(axis=1) / self.bins.sum()
        return shares


def sides(first: Distribution, second: Distribution) -> tuple[Side, Side]:
    one = _read(first)
    other = _read(second)
    if one.is_bare_array and other.is_bare_array and one.tau.size != other.tau.size:
        sizes = sorted([one.tau.size, other.tau.size])
        raise ValueError(f"first and second must cover the same τ; got sizes {sizes}")
    _check_start("first", one, other)
    _check_start("second", other, one)
    return _in_common_bins(one, other)


def total_variation(p: np.ndarray, q: np.ndarray) -> float:
    """The total variation distance between two sets of weights."""
    return float(np.abs(p / p.sum() - q / q.sum()).sum() / 2)


def _read(given: Distribution) -> _Given:
    if isinstance(given, TimeHeadways):
        tau, counts = given.histogram()
        return _Given(tau, counts, is_measured=True)
    stderr = None
    if isinstance(given, pd.DataFrame) and "probability" in given:
        if "stderr" in given:
            stderr = given["stderr"].to_numpy()
        given = given["probability"]
    p = _probabilities(given)
    rest = float(max(1 - p.sum(), 0))
    if isinstance(given, pd.Series):
        return _Given(_taus(given.index), p[:, None], rest, stderr)
    return _Given(np.arange(1, p.size + 1), p[:, None], rest, stderr, is_bare_array=True)


def _probabilities(given: object) -> np.ndarray:
    p = np.asarray(given)
    if not checks.is_numeric(p) or p.ndim != 1:
        raise TypeError(f"distance takes time headways or arrays of probabilities; got {given!r}")
    if not p.any():
        raise ValueError(f"probabilities must have a sum above 0; got {reprlib.repr(p.tolist())}")
    if (p > 1 + 1e-9).any():
        raise ValueError(
            f"probabilities must be at most 1; got {reprlib.repr(p.tolist())}, which look like "
            "observed headways or their counts. For a list of headways, give "
            "pandas.Series(headways).value_counts(normalize=True); divide counts by their sum"
        )
    if not (p >= 0).all() or p.sum() > 1 + _rounding_allowance(p):
        raise ValueError(
            f"probabilities must be at least 0 and sum to at most 1; got a sum of {p.sum():.4f} "
            "(for eq. 3, pass normalize=True)"
        )
    return p


def _last_digit(p: np.ndarray) -> float:
    """The place to which all of `p` is rounded, such as 0.01, or 0 if there is none."""
    for decimals in range(1, 7):
        if np.allclose(p, p.round(decimals), rtol=0, atol=_NEGLIGIBLE):
            return 10.0**-decimals
    return 0


def _rounding_allowance(p: np.ndarray) -> float:
    """How far above 1 the sum of `p` can be, merely because each was rounded."""
    worst = np.count_nonzero(p) * _last_digit(p) / 2
    return float(np.clip(worst, _LEAST_ROUNDING, _MOST_ROUNDING))


def _taus(index: pd.Index) -> np.ndarray:
    if index.name is None and index.equals(pd.RangeIndex(index.size)):
        raise ValueError(
            "a Series or table must be indexed by τ; got pandas' default index 0, 1, …, which "
            f'does not say where it starts. So {_CURE}, or use a table\'s set_index("tau")'
        )
    tau = index.to_numpy()
    if not checks.is_numeric(tau) or (tau % 1).any() or tau.min() < 0 or not index.is_unique:
        raise ValueError(f"a Series must be indexed by τ, in different whole numbers; got {tau}")
    return tau.astype(np.int64)


def _in_common_bins(one: _Given, other: _Given) -> tuple[Side, Side]:
    """A bin for each τ that both sides know about, and two more for the others.

    A side that sums to less than 1 may have its `rest` at any τ that it does not list. So that rest
    shares a bin with what the opposite side has at those τ, and can hide no more than itself.
    """
    tau = np.union1d(one.tau, other.tau)
    for given in (one, other):
        if given.rest > _NEGLIGIBLE:
            tau = np.intersect1d(tau, given.tau)
    first = _binned(one, tau, rest_bin=-2, pooled_bin=-1)
    second = _binned(other, tau, rest_bin=-1, pooled_bin=-2)
    if one.rest > _NEGLIGIBLE and other.rest > _NEGLIGIBLE:
        # What is left of the two rests may lie at the same τ, which neither side lists.
        left_of_first = one.rest - second.bins[-2, 0]
        left_of_second = other.rest - first.bins[-1, 0]
        shared = max(min(left_of_first, left_of_second), 0)
        second.bins[-1] -= shared
        second.bins[-2] += shared
    return first, second


def _binned(given: _Given, tau: np.ndarray, rest_bin: int, pooled_bin: int) -> Side:
    """Sort `given` into a bin for each `tau`, and two extra bins.

    `rest_bin` takes its missing probability, and `pooled_bin` the weights at all other τ.
    """
    has_a_bin = np.isin(given.tau, tau)
    places = np.where(has_a_bin, tau.searchsorted(given.tau), pooled_bin)
    bins = np.zeros((tau.size + 2, given.weights.shape[1]))
    np.add.at(bins, places, given.weights)
    bins[rest_bin] += given.rest
    variance = np.zeros(tau.size + 2)
    if given.stderr is not None:
        np.add.at(variance, places, given.stderr**2)
    return Side(bins, given.is_measured, variance)


def _check_start(name: str, given: _Given, other: _Given) -> None:
    """Warn of an array whose shortest headway is one step off the other side's, and is not 2."""
    is_one_off = abs(given.shortest - other.shortest) == 1 and other.shortest <= _SHORTEST
    if given.is_bare_array and given.shortest != _SHORTEST and is_one_off:
        warnings.warn(
            f"{name} is read from τ = 1, so its shortest headway is {given.shortest}, against "
            f"{other.shortest} on the other side. If it starts at another τ, {_CURE}",
            stacklevel=4,
        )
