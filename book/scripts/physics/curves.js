// The functions that compute each kind of curve in brmlib/paper/figures.
// book/builder/page_data.py says which is for which.
//
// Each kind has `points(source, result, longest)`, and if it is drawn against τ also
// `bulk(source, result)`. The `result` is that of the source's run, if it has one. It may have
// `isWorthDrawing(source)`, and where it has no points to give, it says `whyNone`.

import { solutionOf } from "./exact.js";
import { estimate, nasch } from "./formulas.js";

const { BRANCHES_DIFFER, BULK, BULK_SEARCH, FEWEST_STOPS, SIZES_SHOWN, SMALLEST_CLUSTER } =
  BRM.curves;

export const NO_POINTS = { x: [], y: [], error: null };

function bulkOf(probability, total = 1) {
  let share = 0;
  for (const [index, p] of probability.entries()) {
    share += p / total;
    if (share >= BULK) {
      return index + 1;
    }
  }
  return Number.POSITIVE_INFINITY;
}

function againstTau(y) {
  return { x: y.map((_, index) => index + 1), y, error: null };
}

function forFormula(formula) {
  return {
    points: (source, _result, longest) => againstTau(formula(source, longest).probability),
    bulk(source) {
      for (const end of BULK_SEARCH) {
        const { probability, total } = formula(source, end);
        const found = bulkOf(probability, total);
        if (found <= end) {
          return found;
        }
      }
      return Number.POSITIVE_INFINITY;
    },
  };
}

function simulated(_source, { probability, errorAt }, longest) {
  const { x, y } = againstTau([...probability.subarray(0, longest)]);
  return { x, y, error: x.map(errorAt) };
}

const exact = {
  points(source, _result, longest) {
    const solution = solutionOf(source);
    if (!solution) {
      return { ...NO_POINTS, whyNone: BRM.exact.UNSETTLED };
    }
    return againstTau(solution.headways(longest));
  },
  isWorthDrawing(source) {
    if (source.branch === "stable") {
      return true;
    }
    const even = solutionOf(source);
    const stable = solutionOf({ ...source, branch: "stable" });
    return Boolean(even && stable) && even.velocity - stable.velocity > BRANCHES_DIFFER;
  },
};

// The points of G(r) over the range that clusters of this `size` need, or all if it is NaN.
function gOf(moment, size) {
  const reach = Math.max(Math.ceil(SIZES_SHOWN * size), FEWEST_STOPS);
  const y = Number.isNaN(size) ? moment.g : moment.g.slice(0, reach + 1);
  const x = y.map((_, r) => r);
  return { x, y, error: x.map(moment.errorAt) };
}

function correlation({ t, times }, { moments }) {
  const moment = moments.find((one) => one.t === t);
  const sizes = moments.filter((one) => times.includes(one.t)).map((one) => one.extent);
  return moment ? gOf(moment, Math.max(...sizes)) : NO_POINTS;
}

function withKnownSize(moments) {
  return moments.filter((moment) => !Number.isNaN(moment.size));
}

function scaledCorrelation({ t }, { moments }) {
  const moment = withKnownSize(moments).find((one) => one.t === t);
  if (!moment) {
    return NO_POINTS;
  }
  const { x, y, error } = gOf(moment, moment.size);
  return { x: x.map((r) => r / moment.size), y, error };
}

function size({ power }, { moments }) {
  const known = withKnownSize(moments);
  return {
    x: known.map((moment) => moment.t ** power),
    y: known.map((moment) => moment.size),
    error: known.map((moment) => moment.sizeError),
  };
}

function guide({ slope, height, span }, { moments }) {
  const known = withKnownSize(moments);
  const last = known.at(-1);
  if (!last || last.size < SMALLEST_CLUSTER) {
    return NO_POINTS;
  }
  const top = height * last.size;
  const start = Math.max(span ? last.t / span : 0, known[0].t);
  const atOneStop = last.t / top ** (1 / slope);
  const x = [Math.max(start, atOneStop), last.t];
  return { x, y: x.map((t) => top * (t / last.t) ** slope), error: null };
}

function rootLaw({ offset, amplitude }, { moments }) {
  const x = [0, Math.sqrt(moments.at(-1).t)];
  return { x, y: x.map((root) => offset + amplitude * root), error: null };
}

export const SCRIPT_FUNCTIONS = {
  simulated: { points: simulated, bulk: (_source, result) => bulkOf(result.probability) },
  estimate: forFormula(estimate),
  nasch: forFormula(nasch),
  exact,
  correlation: { points: correlation },
  scaledCorrelation: { points: scaledCorrelation },
  size: { points: size },
  guide: { points: guide },
  rootLaw: { points: rootLaw },
};
