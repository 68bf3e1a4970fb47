// Finding the cluster size R in G, as in brmlib/measurements/cluster_size.py.

import { mean, range, sum } from "../common/numbers.js";

const { CLUSTER_DISTANCES, LARGEST_FRACTION, LOWEST_HEIGHT, NOISE_MARGIN } = BRM.clusters;
const { ERROR_WINDOW, FEWEST_IN_WINDOW } = BRM.clusters;

// G averaged with its neighbours on both sides, which cancels the zigzag. `r` is at least 1.
function smoothed(g, r) {
  return (g[r - 1] + 2 * g[r] + (g[r + 1] ?? g[r - 1])) / 4;
}

// The value above which the smoothed G shows clusters, or ∞ if there are none.
export function clusterThreshold(g, length, samples) {
  const threshold = NOISE_MARGIN / Math.sqrt(length * samples);
  const hasClusters = CLUSTER_DISTANCES.every((r) => smoothed(g, r) > threshold);
  return hasClusters ? threshold : Number.POSITIVE_INFINITY;
}

function isADip(g, r, threshold) {
  const risesAgain = r + 1 === g.length || g[r + 1] > 0;
  return risesAgain && smoothed(g, r) > threshold;
}

// The first zero that is no dip, between whole r, or NaN if G stays positive to its end.
export function zeroOf(g, threshold) {
  const zigzags = g[1] <= 0;
  for (let r = 1; r < g.length; r++) {
    if (g[r] <= 0 && !(zigzags && isADip(g, r, threshold))) {
      return r - 1 + g[r - 1] / (g[r - 1] - g[r]);
    }
  }
  return Number.NaN;
}

// The error of R: that of G near its zero, over the slope of G there. It is null if the window
// around R has no room.
export function errorFromSlope(g, errorAt, size) {
  if (!((1 + ERROR_WINDOW) * size <= g.length - 1)) {
    return null;
  }
  const first = Math.ceil((1 - ERROR_WINDOW) * size);
  const last = Math.floor((1 + ERROR_WINDOW) * size);
  const distances = range(last - first + 1).map((k) => first + k);
  if (distances.length < FEWEST_IN_WINDOW) {
    return null;
  }
  const middle = mean(distances);
  const covariance = mean(distances.map((r) => (r - middle) * g[r]));
  const slope = covariance / mean(distances.map((r) => (r - middle) ** 2));
  const error = Math.sqrt(mean(distances.map((r) => errorAt(r) ** 2)));
  const isFlat = error >= Math.abs(slope) * size;
  return isFlat ? size : error / Math.abs(slope);
}

// Whether R comes near the most that the ring allows. An `extent` of NaN is beyond `g`.
export function outgrowsTheRing({ g, extent }, density, length) {
  const atLeast = Number.isNaN(extent) ? g.length - 1 : extent;
  const height = sum(CLUSTER_DISTANCES.map((r) => g[r])) / CLUSTER_DISTANCES.length;
  if (atLeast <= CLUSTER_DISTANCES.at(-1) || height <= LOWEST_HEIGHT) {
    return false;
  }
  const densityInside = density + (1 - density) * height;
  const filled = density / densityInside;
  const sizeOfOne = length * filled * (1 - filled);
  return atLeast > LARGEST_FRACTION * sizeOfOne;
}
