// The exact headways of models Y and Z, as in brmlib/theory/exact, over the sliders' ranges.

import { AgePair, GapPair } from "./exact_pairs.js";
import { Solver } from "./exact_state.js";
import { nasch } from "./formulas.js";

const { E_FOLDS, LONGEST_TABLE, NEGLIGIBLE, TINY } = BRM.exact;
const KEPT_SOLUTIONS = 64; // a figure asks again with every sample that comes in
const solutions = new Map();

// Equation (1) or (2), as tables from 0 on.
function fading({ model, density, rate, alpha, beta }) {
  const perStep = model === "Z" ? rate / beta : rate;
  const offset = model === "Z" ? 1 : 0;
  const meanGap = (1 - density) / density;
  const settlesAt = (E_FOLDS - Math.log(Math.min(beta, 1 - beta))) / perStep;
  const size = beta < 1 ? settlesAt : E_FOLDS / perStep + 2 * meanGap;
  const hop = new Float64Array(Math.ceil(Math.min(size, LONGEST_TABLE)) + 2);
  const miss = new Float64Array(hop.length).fill(1);
  for (let n = 1; n < hop.length; n++) {
    const kept = Math.exp(-perStep * (n + offset));
    const faded = -Math.expm1(-perStep * (n + offset));
    hop[n] = Math.max(alpha * kept + beta * faded, TINY);
    miss[n] = Math.max((1 - alpha) * kept + (1 - beta) * faded, TINY);
  }
  return { hop, miss, isSettled: beta < 1 && size <= LONGEST_TABLE };
}

// The solution when the model reduces to NaSch. That has no even branch, so no velocity is needed
// to compare branches.
function asNaSch({ density, alpha, branch }) {
  const headways = (longest) => nasch({ density, q: alpha }, longest).probability;
  return branch === "stable" ? { headways } : null;
}

function solve(source) {
  if (source.rate === 0 || source.alpha === source.beta) {
    return asNaSch(source);
  }
  const chances = fading(source);
  const pair = source.model === "Z" ? new GapPair(chances) : new AgePair(chances);
  const solver = new Solver(pair, source.density);
  const found = source.branch === "even" ? solver.even() : solver.stable();
  if (!found) {
    return null;
  }
  const velocity = pair.velocity(found.tilt);
  if (!chances.isSettled && (found.tailShare > NEGLIGIBLE || velocity > source.beta)) {
    return null;
  }
  const state = { ...found };
  const curves = new Map(); // by their longest τ
  function headways(longest) {
    if (!curves.has(longest)) {
      curves.set(longest, [...pair.headways(state, longest).subarray(1)]);
    }
    return curves.get(longest);
  }
  return { velocity, headways };
}

// The exact solution for `source`: its `velocity`, and `headways(longest)` from τ = 1. Null if this
// branch has no solution of its own.
export function solutionOf(source) {
  const key = JSON.stringify(source);
  if (!solutions.has(key)) {
    if (solutions.size >= KEPT_SOLUTIONS) {
      solutions.clear();
    }
    solutions.set(key, solve(source));
  }
  return solutions.get(key);
}
