// Models Z and Y as pairs of buses, as in brmlib/theory/exact/by_gap.py and by_age.py.
//
// `hop` and `miss` are tables by gap or age. Each `headways` gives P(τ) for τ = 0 … longest.

import { sum } from "../common/numbers.js";
import { lawOf } from "./exact_state.js";

const { LONGEST_DWELL, NEGLIGIBLE } = BRM.exact;

// The first `size` values of a table, which keeps its last value for ever.
function extended(table, size) {
  return Float64Array.from({ length: size }, (_, n) => table[Math.min(n, table.length - 1)]);
}

const logistic = (x) => 1 / (1 + Math.exp(-x));

// A column without its trailing negligible probabilities.
function withoutThinEnd(column) {
  return column.subarray(0, column.findLastIndex((chance) => chance > NEGLIGIBLE) + 1);
}

// One try of the follower, in the column for h hops of the leader. Returns the chance that it
// leaves.
function follow(column, h, hop, miss) {
  const leaves = column.length > 0 ? column[0] * hop[h] : 0;
  for (let k = 0; k < column.length; k++) {
    const fromBehind = k + 1 < column.length ? column[k + 1] * hop[k + 1 + h] : 0;
    column[k] = column[k] * miss[k + h] + fromBehind;
  }
  return leaves;
}

// One try of the leader: a share v of each column moves on to the next.
function lead(columns, v, stays) {
  const rows = Math.max(...columns.map((column) => column.length));
  columns.push(new Float64Array(0));
  for (let h = columns.length - 1; h >= 0; h--) {
    if (columns[h].length < rows) {
      const longer = new Float64Array(rows);
      longer.set(columns[h]);
      columns[h] = longer;
    }
    const column = columns[h];
    const before = h > 0 ? columns[h - 1] : [];
    for (let k = 0; k < rows; k++) {
      column[k] = column[k] * stays + (k < before.length ? before[k] * v : 0);
    }
  }
}

export class GapPair {
  constructor({ hop, miss }) {
    this.hop = hop;
    this.miss = miss;
    const nextHop = (n) => hop[Math.min(n + 1, hop.length - 1)];
    this.logSteps = miss.map((chance, n) => Math.log(chance) - Math.log(nextHop(n)));
  }

  velocity(tilt) {
    return logistic(tilt);
  }

  meanGap(_tilt, meanLag) {
    return meanLag;
  }

  // columns[h − fewestHops][k] is the chance that the follower is k stops short of the stop, and
  // that the leader has made h more hops.
  headways(state, longest) {
    const hop = extended(this.hop, 2 * longest + 2);
    const miss = extended(this.miss, 2 * longest + 2);
    const pi = lawOf(state, longest + 1);
    const afterADeparture = pi.map((p, g) => p * hop[g] + (g > 0 ? pi[g - 1] * miss[g - 1] : 0));
    const law = new Float64Array(longest + 1);
    let columns = [withoutThinEnd(afterADeparture)];
    let fewestHops = 0;
    for (let tau = 1; tau <= longest && columns.length > 0; tau++) {
      law[tau] = sum(columns.map((column, place) => follow(column, fewestHops + place, hop, miss)));
      lead(columns, logistic(state.tilt), logistic(-state.tilt));
      columns = columns.map((column) => column.subarray(0, longest - tau)); // or it is too late
      const isFilled = (column) => column.some((chance) => chance > NEGLIGIBLE);
      const first = Math.max(columns.findIndex(isFilled), 0);
      columns = columns.slice(first, columns.findLastIndex(isFilled) + 1);
      fewestHops += first;
    }
    return law;
  }
}

export class AgePair {
  constructor({ hop, miss }) {
    this.hop = hop;
    this.miss = miss;
    const q = hop.subarray(1);
    const nextQ = (n) => q[Math.min(n + 1, q.length - 1)];
    this.logSteps = q.map((chance, n) => Math.log(nextQ(n) / chance) + Math.log(miss[n + 1]));
  }

  velocity(tilt) {
    return -Math.expm1(-Math.max(tilt, 0));
  }

  meanGap(tilt, meanLag) {
    return this.velocity(tilt) * (meanLag + 1);
  }

  headways(state, longest) {
    const v = this.velocity(state.tilt);
    const q = extended(this.hop, longest + 1);
    const miss = extended(this.miss, longest + 1);
    const pi = [0, ...lawOf(state, longest)]; // by e
    const law = new Float64Array(longest + 1);
    let blocked = 0; // the chance that e ≤ s
    for (let s = 1; s <= Math.min(longest, Math.ceil(LONGEST_DWELL / v)); s++) {
      const dwell = v * Math.exp(-state.tilt * (s - 1));
      blocked += pi[s];
      let trying = dwell * blocked;
      for (let age = 1; age + s <= longest; age++) {
        law[age + s] += trying * q[age];
        trying = trying * miss[age] + dwell * pi[age + s];
      }
    }
    return law;
  }
}
