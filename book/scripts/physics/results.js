// From the records of some samples to a result with errors, as in brmlib/measurements.

import { deviation, stderr, sum } from "../common/numbers.js";
import { clusterThreshold, errorFromSlope, zeroOf } from "./cluster_size.js";
import { visibleDrift } from "./steady.js";

// `probability` starts at τ = 1. Errors are worked out only for the few τ that a figure shows.
function timeHeadways(records) {
  const samples = records.flat(); // each has one record
  const total = sum(samples.map(({ seen }) => seen));
  const pooled = new Float64Array(BRM.engine.LONGEST + 1);
  for (const { counts } of samples) {
    for (let tau = 1; tau < pooled.length; tau++) {
      pooled[tau] += counts[tau];
    }
  }
  const probability = pooled.subarray(1).map((count) => count / total);
  function errorAt(tau) {
    const residuals = samples.map(({ counts, seen }) => counts[tau] - probability[tau - 1] * seen);
    return stderr(residuals) / (total / samples.length);
  }
  const beyond = new Map(); // the probabilities of the few longer headways, by τ
  for (const sample of samples) {
    for (const [tau, count] of sample.beyond) {
      beyond.set(tau, (beyond.get(tau) ?? 0) + count / total);
    }
  }
  return { probability, beyond, errorAt, drift: visibleDrift(samples) };
}

// G and R at one time `t`, from each sample's record of it. R is the `size`, and is NaN for two
// causes, which the `extent` keeps apart: it is 0 if G has only its zigzag, and NaN if R is beyond G.
function moment(t, records, length) {
  const samples = records.length;
  const c = records[0].buses / length;
  const correlation = (record, r) => (record.pairs[r] / length - c * c) / (c * (1 - c));
  const ofEachSample = (r) => records.map((record) => correlation(record, r));
  const totals = Array.from(records[0].pairs, (_, r) => sum(ofEachSample(r)));
  const g = totals.map((total) => total / samples);
  const threshold = clusterThreshold(g, length, samples);
  function sizeWithout(record) {
    const ofTheRest = totals.map((total, r) => (total - correlation(record, r)) / (samples - 1));
    return zeroOf(ofTheRest, threshold);
  }
  const jackknife = () => deviation(records.map(sizeWithout)) * Math.sqrt(samples - 1);
  const errorAt = (r) => stderr(ofEachSample(r));
  const hasClusters = Number.isFinite(threshold);
  const size = zeroOf(g, threshold);
  if (size <= 1) {
    return { t, g, errorAt, hasClusters, extent: 0, size: Number.NaN, sizeError: Number.NaN };
  }
  const sizeError = samples > 1 ? (errorFromSlope(g, errorAt, size) ?? jackknife()) : Number.NaN;
  return { t, g, errorAt, hasClusters, extent: size, size, sizeError };
}

function coarsening(samples, { length, times }) {
  const reached = times.slice(0, samples[0].length);
  const moments = reached.map((t, k) => {
    const records = samples.map((sample) => sample[k]);
    return moment(t, records, length);
  });
  return { moments };
}

// The result of a plan. `records` has a list of records for each sample.
export function resultOf({ run, sizes }, records) {
  return run.kind === "coarsening" ? coarsening(records, sizes) : timeHeadways(records);
}
