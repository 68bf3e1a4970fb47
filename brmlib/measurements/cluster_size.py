"""Finding the cluster size R in the correlation function G. Each row of G is one time.

R is the first zero of G, with one exception. Under parallel updating, buses and empty stops tend
to alternate, so G zigzags over the first few stops. G(1) can then be negative although the ring is
full of clusters. In that case the dips of the zigzag are skipped.
"""

import math

import numpy as np

# A ring has clusters if the smoothed G is above WEAKEST_CLUSTERS at all of these distances.
CLUSTER_DISTANCES = range(3, 9)
WEAKEST_CLUSTERS = 0.02
NOISE_MARGIN = 3  # on a short ring it must also be this many times the noise of G
# R is that of a long ring until it passes this fraction of the R of one cluster of all the buses.
LARGEST_FRACTION = 2 / 3


def _smoothed(correlation: np.ndarray) -> np.ndarray:
    """G averaged with its neighbours on both sides, which cancels the zigzag."""
    padded = np.pad(correlation, [(0, 0), (1, 1)], mode="reflect")
    smooth: np.ndarray = (padded[:, :-2] + 2 * correlation + padded[:, 2:]) / 4
    return smooth


def cluster_levels(by_sample: np.ndarray, length: int) -> np.ndarray:
    """For each time, the level above which the smoothed G shows clusters, or ∞ if there are none.

    All the samples decide this together, so that leaving one out does not change what R means.
    """
    times, distances, samples = by_sample.shape
    needed = CLUSTER_DISTANCES.stop + 1
    if distances < needed:
        return np.full(times, math.inf)
    noise = 1 / math.sqrt(length * samples)
    level = max(WEAKEST_CLUSTERS, NOISE_MARGIN * noise)
    smooth = _smoothed(by_sample[:, :needed].mean(axis=2))
    has_clusters = (smooth[:, CLUSTER_DISTANCES] > level).all(axis=1)
    return np.where(has_clusters, level, math.inf)


def _is_a_dip(correlation: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """Where G is down for only one stop, within the range that the clusters correlate."""
    is_a_dip: np.ndarray = _smoothed(correlation) > levels[:, None]
    is_a_dip[:, :-1] &= correlation[:, 1:] > 0
    return is_a_dip


def sizes_or_nan(correlation: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """R for each row, interpolated between whole r, or NaN if G stays positive to its end."""
    is_zero = correlation <= 0
    zigzags = is_zero[:, 1].copy()
    is_zero[zigzags] &= ~_is_a_dip(correlation[zigzags], levels[zigzags])
    rows = np.arange(len(correlation))
    after = is_zero.argmax(axis=1)
    above = correlation[rows, after - 1]
    below = correlation[rows, after]
    fall = np.where(is_zero.any(axis=1), above - below, np.nan)
    found: np.ndarray = after - 1 + above / fall
    return found


def sizes(correlation: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """As `sizes_or_nan`, but every row has to reach zero."""
    found = sizes_or_nan(correlation, levels)
    if np.isnan(found).any():
        raise ValueError(
            f"G stays positive up to max_distance = {correlation.shape[1] - 1}, "
            "so R is larger than that; raise max_distance"
        )
    return found


def outgrows_the_ring(g: np.ndarray, size: float, density: float, length: int) -> bool:
    """Whether an R of `size`, from one time's `g`, comes near the most that the ring allows."""
    if size <= CLUSTER_DISTANCES[-1]:
        return False
    height = g[CLUSTER_DISTANCES].mean()
    if height <= WEAKEST_CLUSTERS:
        return False
    density_inside = density + (1 - density) * height  # eq. (16) for two stops in one cluster
    filled = density / density_inside  # the fraction of the ring that clusters fill
    size_of_one = length * filled * (1 - filled)
    return bool(size > LARGEST_FRACTION * size_of_one)
