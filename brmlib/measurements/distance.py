"""How far apart two distributions of time headways are, and how much of that is noise."""

import math
import warnings
from functools import partial

import numpy as np

from ..statistics import Estimate, jackknife, ratio_and_error
from .sides import Distribution, Side, sides, total_variation

_MOST_HIDDEN = 0.05  # the book's limit for two curves that agree well


def distance(first: Distribution, second: Distribution) -> Estimate:
    """The total variation distance D = ½ Σ abs(P − Q) between two distributions of time headways.

    D is the share of headways that would have to change to turn one distribution into the other.
    Noise biases a distance upward, so even two runs of one model are many standard errors from 0:
    compare a small distance with its `noise_floor` instead.

    Parameters
    ----------
    first, second
        Each is a `TimeHeadways` or its `table`, a pandas Series of probabilities indexed by τ, or
        an array of probabilities for τ = 1, 2, …, n. Two arrays must have the same size, and an
        array that seems to start at another τ gets a warning. pandas' default index 0, 1, … is
        refused: if it does mean τ, name it with ``rename_axis("tau")``.

        Probabilities are from 0 to 1, sum to at most 1, and may be rounded. Where they sum to less,
        the missing share is taken to lie wherever it makes the distance least, among the τ that
        they leave out, and a warning says if that could hide more than 0.05 of D.

    Returns
    -------
    Estimate
        D, from 0 to 1, as `value`. Its `stderr` is a jackknife over the samples of each
        `TimeHeadways`; a table, Series or array adds nothing to that error.

    Examples
    --------
    The second array's missing 0.25 lies beyond τ = 2, and counts too:

    >>> print(brm.distance([0.5, 0.5], [0.5, 0.25]))
    0.25
    """
    one, other = sides(first, second)
    hidden = np.minimum(one.unlisted, other.unlisted).sum()
    if hidden > _MOST_HIDDEN:
        warnings.warn(
            f"the distance could be up to {hidden:.2f} larger, because the probabilities sum to "
            "less than 1; give them for more values of τ",
            stacklevel=2,
        )
    p = one.bins.mean(axis=1)
    q = other.bins.mean(axis=1)
    variance = 0.0
    for side, opposite in ((one, q), (other, p)):
        if side.is_measured:
            error = jackknife(partial(total_variation, opposite), side.bins).single().stderr
            variance += error**2
    return Estimate(total_variation(p, q), math.sqrt(variance))


def noise_floor(first: Distribution, second: Distribution) -> float:
    """The mean `distance` that noise alone would give, if the two true distributions were equal.

    A distance of up to about twice the floor is no sign of a difference.

    Parameters
    ----------
    first, second
        Two distributions of time headways, in any form that `distance` takes. The noise of a
        `TimeHeadways` comes from the scatter of its samples, and that of a `table` from its
        `stderr`. A Series or an array counts as exact, even if you have rounded it.

    Returns
    -------
    float
        The noise floor. It is 0 if both distributions are exact, and NaN if a measurement has only
        one sample.

    Examples
    --------
    >>> one, other = (brm.time_headways(brm.NaSch(), 0.3, 200, seed=seed) for seed in (1, 2))
    >>> brm.distance(one, other).value < 2 * brm.noise_floor(one, other)
    True
    """
    one, other = sides(first, second)
    return float(_scatter(one, other).sum() / 2)


def _scatter(one: Side, other: Side) -> np.ndarray:
    """For each bin, the mean size of the difference that chance alone would give."""
    variance: np.ndarray = _variance(one) + _variance(other)
    if not variance.sum() > 0:
        return variance  # all 0, or NaN for a single sample
    # In most bins the difference is Gaussian, and its mean size is √(2/π) standard errors.
    sizes: np.ndarray = np.sqrt(2 / math.pi * variance) / _bias_of_the_error(one, other)
    for side, opposite in ((one, other), (other, one)):
        if side.is_measured:
            _correct_rare_bins(sizes, side, opposite)
    return sizes


def _variance(side: Side) -> np.ndarray:
    """The variance of each bin's probability."""
    if not side.is_measured:
        return side.stated_variance
    variance: np.ndarray = ratio_and_error(side.bins, side.bins.sum(axis=0)).stderr ** 2
    return variance


def _bias_of_the_error(one: Side, other: Side) -> float:
    """The mean ratio of a standard error estimated from few samples to the true standard error."""
    total = _variance(one).sum() + _variance(other).sum()
    inverse_freedom = 0.0  # by Welch's rule
    for side in (one, other):
        if side.is_measured:
            share = _variance(side).sum() / total
            inverse_freedom += share**2 / (side.bins.shape[1] - 1)
    if inverse_freedom < 1e-6:
        return 1
    half = 0.5 / inverse_freedom
    return math.exp(math.lgamma(half + 0.5) - math.lgamma(half)) / math.sqrt(half)


def _correct_rare_bins(sizes: np.ndarray, side: Side, opposite: Side) -> None:
    """In `sizes`, put the observed difference in place of the Gaussian estimate for rare bins.

    Far out in the tail, a bin has counts from at most one sample, so its noise is not Gaussian.
    """
    samples_that_hit = np.count_nonzero(side.bins, axis=1)
    ours = side.bins.sum(axis=1) / side.bins.sum()
    theirs = opposite.bins.sum(axis=1) / opposite.bins.sum()
    one_count = 1 / side.bins.sum()
    is_rare = theirs == 0 if opposite.is_measured else theirs < one_count
    is_rare &= samples_that_hit <= 1
    is_rare &= (ours > 0) | (not opposite.is_measured)
    sizes[is_rare] = np.abs(ours - theirs)[is_rare]
