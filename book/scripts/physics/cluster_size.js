// Finding the cluster size R in G, as in brmlib/measurements/cluster_size.py.

import { sum } from "../common/numbers.js";

const { CLUSTER_DISTANCES, LARGEST_FRACTION, NOISE_MARGIN, WEAKEST_CLUSTERS } = BRM.clusters;

// G averaged with its neighbours on both sides, which cancels the zigzag. `r` is at least 1.
function smoothed(g, r) {
  return (g[r - 1] + 2 * g[r] + (g[r + 1] ?? g[r - 1])) / 4;
}

// The level above which the smoothed G shows clusters, or ∞ if there are none.
export function clusterLevel(g, length, samples) {
  const noise = 1 / Math.sqrt(length * samples);
  const level = Math.max(WEAKEST_CLUSTERS, NOISE_MARGIN * noise);
  const hasClusters = CLUSTER_DISTANCES.every((r) => smoothed(g, r) > level);
  return hasClusters ? level : Number.POSITIVE_INFINITY;
}

function isADip(g, r, level) {
  const risesAgain = r + 1 === g.length || g[r + 1] > 0;
  return risesAgain && smoothed(g, r) > level;
}

// R, interpolated between whole r, or NaN if G stays positive to its end.
export function clusterSize(g, level) {
  const zigzags = g[1] <= 0;
  for (let r = 1; r < g.length; r++) {
    if (g[r] <= 0 && !(zigzags && isADip(g, r, level))) {
      return r - 1 + g[r - 1] / (g[r - 1] - g[r]);
    }
  }
  return Number.NaN;
}

// Whether R comes near the most that the ring allows. A `size` of NaN is beyond the end of `g`.
export function outgrowsTheRing({ g, size }, density, length) {
  const atLeast = Number.isNaN(size) ? g.length - 1 : size;
  const height = sum(CLUSTER_DISTANCES.map((r) => g[r])) / CLUSTER_DISTANCES.length;
  if (atLeast <= CLUSTER_DISTANCES.at(-1) || height <= WEAKEST_CLUSTERS) {
    return false;
  }
  const densityInside = density + (1 - density) * height;
  const filled = density / densityInside;
  const sizeOfOne = length * filled * (1 - filled);
  return atLeast > LARGEST_FRACTION * sizeOfOne;
}
