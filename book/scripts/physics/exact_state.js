// The steady state of a pair of buses, as in brmlib/theory/exact/pair.py, which explains it.
//
// A `pair` has its `logSteps`, and `meanGap(tilt, meanLag)`. A state has the `tilt`, the `head` of
// the lag's law and its `logMean`, and on the stable branch also `logDecay` and `tailShare`.

const { NEGLIGIBLE, RARELY, STEEPEST, TINY } = BRM.exact;

function logOfSum(logA, logB) {
  return Math.max(logA, logB) + Math.log1p(Math.exp(-Math.abs(logA - logB)));
}

// The weights of the lags up to `last`, tilted by `growth` and divided by e^`top`. A table can
// have a million, and the search tries dozens of tilts, so they are summed without being kept.
class Weights {
  constructor(logWeights, growth, top, last) {
    this.logAt = (lag) => logWeights[lag] + growth * lag - top;
    this.last = last;
    let total = 0;
    let moment = 0;
    for (let lag = 0; lag <= last; lag++) {
      const weight = this.at(lag);
      total += weight;
      moment += lag * weight;
    }
    this.total = total;
    this.moment = moment;
  }

  at(lag) {
    const logWeight = this.logAt(lag);
    return logWeight > -100 ? Math.exp(logWeight) : 0;
  }

  times(scale) {
    return new Float64Array(this.last + 1).map((_, lag) => scale * this.at(lag));
  }
}

// The first `size` chances of the lag.
export function lawOf({ head, logDecay }, size) {
  const law = new Float64Array(size);
  law.set(head.subarray(0, size));
  if (logDecay !== undefined) {
    for (let lag = head.length; lag < size; lag++) {
      law[lag] = head.at(-1) * Math.exp(-Math.exp(logDecay) * (lag - head.length + 1));
    }
  }
  return law;
}

export class Solver {
  constructor(pair, density) {
    this.pair = pair;
    this.wantedGap = (1 - density) / density;
    this.criticalTilt = -pair.logSteps.at(-1);
    this.logWeights = new Float64Array(pair.logSteps.length + 1);
    for (let lag = 0; lag < pair.logSteps.length; lag++) {
      this.logWeights[lag + 1] = this.logWeights[lag] + (pair.logSteps[lag] + this.criticalTilt);
    }
  }

  excess({ tilt, logMean }) {
    const gap = this.pair.meanGap(tilt, Math.exp(Math.min(logMean, 600)));
    return (gap - this.wantedGap) / (gap + this.wantedGap);
  }

  highestLogWeight(growth) {
    const { logWeights } = this;
    let highest = logWeights[0];
    for (let lag = 1; lag < logWeights.length; lag++) {
      const logWeight = logWeights[lag] + growth * lag;
      if (logWeight > highest) {
        highest = logWeight;
      }
    }
    return highest;
  }

  stable() {
    const depth = this.highestLogWeight(0) - this.logWeights.at(-1);
    let low = -depth - Math.log(1 + this.wantedGap) - 100;
    let high = Math.log(STEEPEST + Math.abs(this.criticalTilt));
    while (high - low > 1e-15 * Math.max(Math.abs(low), 1)) {
      const middle = (low + high) / 2;
      if (this.excess(this.withTail(middle)) > 0) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return this.withTail(low);
  }

  withTail(logDecay) {
    const decay = Math.exp(logDecay);
    const last = this.logWeights.length - 1;
    const weights = new Weights(this.logWeights, -decay, this.highestLogWeight(-decay), last);
    const logFall = decay > NEGLIGIBLE ? Math.log(-Math.expm1(-decay)) : logDecay;
    const logTail = weights.logAt(last) - decay - logFall;
    const logTailMoment = logTail + logOfSum(Math.log(last), -logFall);
    const logTotal = logOfSum(Math.log(weights.total), logTail);
    const logMoment = logOfSum(Math.log(weights.moment + TINY), logTailMoment);
    return {
      tilt: this.criticalTilt - decay,
      get head() {
        return weights.times(Math.exp(-logTotal)); // only the final state needs it
      },
      logMean: logMoment - logTotal,
      logDecay,
      tailShare: Math.exp(logTailMoment - logMoment),
    };
  }

  // The state on the even branch, or null if no even flow lasts.
  even() {
    const isTooSlow = (state) => state.head.at(-1) < RARELY && this.excess(state) < 0;
    let slow = 0;
    let fast = STEEPEST;
    let state = this.cutAtTheCriticalLag(slow, this.logWeights.length);
    if (!isTooSlow(state)) {
      return null;
    }
    while (fast - slow > 1e-15 * Math.max(fast, 1)) {
      const middle = slow > 0 ? (slow + fast) / 2 : fast / 8;
      const trial = this.cutAtTheCriticalLag(middle, state.head.length);
      if (isTooSlow(trial)) {
        slow = middle;
        state = trial;
      } else {
        fast = middle;
      }
    }
    return this.excess(state) > -1e-9 ? state : null;
  }

  cutAtTheCriticalLag(growth, size) {
    let highestSoFar = this.logWeights[0];
    const critical = { lag: 0, fall: 0, top: highestSoFar };
    for (let lag = 0; lag < size; lag++) {
      const logWeight = this.logWeights[lag] + growth * lag;
      highestSoFar = Math.max(highestSoFar, logWeight);
      if (highestSoFar - logWeight > critical.fall) {
        critical.lag = lag;
        critical.fall = highestSoFar - logWeight;
        critical.top = highestSoFar;
      }
    }
    const weights = new Weights(this.logWeights, growth, critical.top, critical.lag);
    return {
      tilt: this.criticalTilt + growth,
      head: weights.times(1 / weights.total),
      logMean: Math.log(weights.moment / weights.total + TINY),
    };
  }
}
