// The ring that a reader plays with: one bus can be held, and one stop times the departures.

import { sum } from "../common/numbers.js";
import { Ring } from "../physics/ring.js";

const { length, longestBar, shortestHold } = BRM.ring;
const AVERAGED_STEPS = 200;
const EVEN_GAP = 20; // even traffic mostly has no longer gap than this,
const JAM_GAP = 60; // and a jam has a longer one than this
export const WATCHED_STOP = 0;

class Headways {
  constructor() {
    this.bars = Array(longestBar + 2).fill(0); // by τ, and the last for all longer ones
    this.count = 0;
    this.longest = 0;
  }

  add(tau) {
    this.bars[Math.min(tau, longestBar + 1)] += 1;
    this.count += 1;
    this.longest = Math.max(this.longest, tau);
  }
}

export class Traffic {
  constructor(kernels, run, seeds) {
    this.ring = new Ring(kernels, run, length, seeds);
    this.positions = this.ring.engine.positions();
    this.velocity = 0; // over the latest steps
    this.headways = new Headways();
    this.lastLap = []; // the latest headways, one for each bus
    this.lastDeparture = null;
    this.markedStop = null; // the stop of the bus that was held last
    this.stepsHeld = 0;
    this.stepsOwed = 0; // steps left in the hold, even if the button is released
    this.isButtonDown = false;
    this.isUndisturbed = true; // no delay of the reader's is still at work
  }

  // In `positions` each bus is followed by its leader, and the last by the first.
  get longestGap() {
    const stops = this.positions;
    const gapAt = (stop, k) => ((stops[k + 1] ?? stops[0]) - stop - 1 + length) % length;
    return Math.max(...stops.map(gapAt));
  }

  // The passengers' mean wait over one lap, which has every gap once. In a longer average, the long
  // headway of a jam would weigh for minutes after the jam has gone.
  get recentWait() {
    return sum(this.lastLap.map((tau) => tau * tau)) / (2 * sum(this.lastLap));
  }

  get hasJammedByItself() {
    return this.isUndisturbed && this.longestGap > JAM_GAP;
  }

  get isHolding() {
    return this.isButtonDown || this.stepsOwed > 0;
  }

  // The same buses and passengers carry on, but the headways are counted afresh.
  setRules(run) {
    this.ring.engine.setRules(run);
    this.isUndisturbed = false;
    this.headways = new Headways();
  }

  // Each press holds the bus for a little longer, and it is not let go while the button is down.
  press() {
    if (!this.isHolding) {
      this.markedStop ??= this.positions.find((stop) => stop >= length / 4) ?? this.positions[0];
      this.stepsHeld = 0;
      this.headways = new Headways();
    }
    this.stepsOwed += shortestHold;
    this.isButtonDown = true;
  }

  release() {
    this.isButtonDown = false;
  }

  step() {
    const { ring } = this;
    const hopsBefore = ring.hops;
    const wasOccupied = this.positions.includes(WATCHED_STOP);
    if (this.isHolding) {
      ring.engine.holding(this.markedStop, () => ring.advance(1));
      this.stepsHeld += 1;
      this.isUndisturbed = false;
      this.stepsOwed = Math.max(this.stepsOwed - 1, 0);
    } else {
      ring.advance(1);
    }
    this.positions = ring.engine.positions();
    // A stop that a bus has left stays empty for the rest of that step.
    if (this.markedStop !== null && !this.positions.includes(this.markedStop)) {
      this.markedStop = (this.markedStop + 1) % length;
    }
    if (wasOccupied && !this.positions.includes(WATCHED_STOP)) {
      this.noteDeparture();
    }
    this.isUndisturbed ||= !this.isHolding && this.longestGap < EVEN_GAP;
    const latest = (ring.hops - hopsBefore) / ring.buses;
    this.velocity += (latest - this.velocity) / Math.min(ring.time, AVERAGED_STEPS);
  }

  noteDeparture() {
    if (this.lastDeparture !== null) {
      const tau = this.ring.time - this.lastDeparture;
      this.headways.add(tau);
      this.lastLap = [...this.lastLap, tau].slice(-this.ring.buses);
    }
    this.lastDeparture = this.ring.time;
  }
}
