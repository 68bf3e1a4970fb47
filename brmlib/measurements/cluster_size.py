"""Finding the cluster size R in the correlation function G. Each row of G is one time.

R is the first zero of G, with one exception. Under parallel updating, buses and empty stops tend
to alternate, so G zigzags over the first few stops. G(1) can then be negative although the ring is
full of clusters. In that case the dips of the zigzag are skipped. Without clusters there is no R.
"""

import math

import numpy as np

from ..statistics import mean_and_error

# A ring has clusters if, at all of these distances, the smoothed G is NOISE_MARGIN times its noise.
CLUSTER_DISTANCES = range(3, 9)
NOISE_MARGIN = 3
ERROR_WINDOW = 0.25  # the error of R comes from G within this fraction of R, on both sides
FEWEST_IN_WINDOW = 3
LOWEST_HEIGHT = 0.02  # a lower G does not tell the density inside the clusters
# R is that of a long ring until it passes this fraction of the R of one cluster of all the buses.
LARGEST_FRACTION = 2 / 3


def _smoothed(correlation: np.ndarray) -> np.ndarray:
    """G averaged with its neighbours on both sides, which cancels the zigzag."""
    padded = np.pad(correlation, [(0, 0), (1, 1)], mode="reflect")
    smooth: np.ndarray = (padded[:, :-2] + 2 * correlation + padded[:, 2:]) / 4
    return smooth


def thresholds_of(by_sample: np.ndarray, length: int) -> np.ndarray:
    """For each time, the value above which the smoothed G shows clusters.

    It is ∞ if there are no clusters, and NaN if G has too few distances to tell. All the samples
    decide this together, so that leaving one out does not change what R means.
    """
    times, distances, samples = by_sample.shape
    needed = CLUSTER_DISTANCES.stop + 1
    if distances < needed:
        return np.full(times, math.nan)
    threshold = NOISE_MARGIN / math.sqrt(length * samples)
    smooth = _smoothed(by_sample[:, :needed].mean(axis=2))
    has_clusters = (smooth[:, CLUSTER_DISTANCES] > threshold).all(axis=1)
    return np.where(has_clusters, threshold, math.inf)


def _is_a_dip(correlation: np.ndarray, thresholds: np.ndarray) -> np.ndarray:
    """Where G is down for only one stop, within the range that the clusters correlate."""
    is_a_dip: np.ndarray = _smoothed(correlation) > thresholds[:, None]
    is_a_dip[:, :-1] &= correlation[:, 1:] > 0
    return is_a_dip


def zeros_of(correlation: np.ndarray, thresholds: np.ndarray) -> np.ndarray:
    """Each row's first zero that is no dip, between whole r, or NaN if G ends before that."""
    is_zero = correlation <= 0
    zigzags = is_zero[:, 1].copy()
    is_zero[zigzags] &= ~_is_a_dip(correlation[zigzags], thresholds[zigzags])
    rows = np.arange(len(correlation))
    after = is_zero.argmax(axis=1)
    above = correlation[rows, after - 1]
    below = correlation[rows, after]
    fall = np.where(is_zero.any(axis=1), above - below, np.nan)
    found: np.ndarray = after - 1 + above / fall
    found[zigzags & np.isnan(thresholds)] = np.nan
    return found


def sizes(correlation: np.ndarray, thresholds: np.ndarray) -> np.ndarray:
    """R at times that have one: as `zeros_of`, but with a ValueError in place of a NaN."""
    found = zeros_of(correlation, thresholds)
    check_found(found, max_distance=correlation.shape[1] - 1)
    return found


def check_found(sizes: np.ndarray, max_distance: int) -> None:
    if not np.isnan(sizes).any():
        return
    if max_distance < CLUSTER_DISTANCES.stop:
        raise ValueError(
            f"G up to max_distance = {max_distance} is too short to tell R from the zigzag of the "
            f"first few stops; raise max_distance to at least {CLUSTER_DISTANCES.stop}"
        )
    raise ValueError(
        f"G stays positive up to max_distance = {max_distance}, "
        "so R is larger than that; raise max_distance"
    )


def error_from_slope(by_sample: np.ndarray, size: float) -> float | None:
    """The error of one time's R: that of G near its zero, over the slope of G there.

    A jackknife suits only a smooth function of the samples, and makes the error of a first zero
    far too small. This one is at most R. It is None if the window around R has no room.
    """
    if not (1 + ERROR_WINDOW) * size <= len(by_sample) - 1:  # written so that NaN fails too
        return None
    first = math.ceil((1 - ERROR_WINDOW) * size)
    last = math.floor((1 + ERROR_WINDOW) * size)
    r = np.arange(first, last + 1)
    if r.size < FEWEST_IN_WINDOW or by_sample.shape[1] == 1:
        return None
    g, errors = mean_and_error(by_sample[r])
    slope, _ = np.polyfit(r, g, 1)
    error = math.sqrt(np.mean(errors**2))
    is_flat = error >= abs(slope) * size  # the quotient would then be of any size
    return size if is_flat else error / abs(slope)


def outgrows_the_ring(g: np.ndarray, size: float, density: float, length: int) -> bool:
    """Whether an R of `size`, from one time's `g`, comes near the most that the ring allows."""
    if size <= CLUSTER_DISTANCES[-1]:
        return False
    height = g[CLUSTER_DISTANCES].mean()
    if height <= LOWEST_HEIGHT:
        return False
    density_inside = density + (1 - density) * height  # eq. (16) for two stops in one cluster
    filled = density / density_inside  # the fraction of the ring that clusters fill
    size_of_one = length * filled * (1 - filled)
    return bool(size > LARGEST_FRACTION * size_of_one)
