// The total variation distance between two curves, as brmlib.distance gives it in the chapters.

import { sum } from "../common/numbers.js";
import { estimate } from "./formulas.js";

const { LONGEST_COMPARED } = BRM.curves;

function apart(first, second) {
  return sum(first.map((p, bin) => Math.abs(p - second[bin]))) / 2;
}

// Every headway that either run has seen gets a bin of its own.
function betweenRuns(results) {
  const longOnes = [...new Set(results.flatMap(({ beyond }) => [...beyond.keys()]))];
  const [first, second] = results.map(({ probability, beyond }) => [
    ...probability,
    ...longOnes.map((tau) => beyond.get(tau) ?? 0),
  ]);
  return apart(first, second);
}

// The normalised probabilities up to LONGEST_COMPARED, and a last bin for all longer headways.
function binned(source, resultFor) {
  let bins;
  if (source.run) {
    bins = [...resultFor(source.run).probability.subarray(0, LONGEST_COMPARED)];
  } else {
    const { probability, total } = estimate(source, LONGEST_COMPARED);
    bins = probability.map((p) => p / total);
  }
  return [...bins, 1 - sum(bins)];
}

// Each of the two `sources` is a run or the paper's estimate. It is null until the runs have
// results.
export function distance(sources, resultFor) {
  const results = sources.filter(({ run }) => run).map(({ run }) => resultFor(run));
  if (!results.every(Boolean)) {
    return null;
  }
  if (results.length === 2) {
    return betweenRuns(results);
  }
  const [first, second] = sources.map((source) => binned(source, resultFor));
  return apart(first, second);
}
