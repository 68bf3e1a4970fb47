// One ring under one model, with the history that brmlib gives it.

import { indicesWhere, range, round } from "../common/numbers.js";
import { engineFor } from "./engines.js";

const { BLOCK, HOPS, TIME } = BRM.engine;
const BURST = 1000; // short calls let the browser's optimiser take over
const NEVER = -1n;

// Each stop draws a random key, and those with the lowest keys get a bus.
// The kernel runs eight generators, so all are given the same state.
function randomStops(kernels, buses, length, placing) {
  const { memory } = kernels;
  memory.clear();
  const inEveryLane = placing.flatMap((word) => Array(BLOCK).fill(BigInt(word)));
  const buffer = memory.zeros(BigUint64Array, BLOCK * length);
  kernels.fill({ buffer, saved: memory.copyOf(BigUint64Array, inEveryLane) });
  const keyOf = (stop) => buffer[BLOCK * stop];
  const randomKeys = memory.zeros(BigUint64Array, length);
  for (let stop = 0; stop < length; stop++) {
    randomKeys[stop] = keyOf(stop);
  }
  const highestChosen = randomKeys.sort()[buses - 1];
  return indicesWhere(length, (stop) => keyOf(stop) <= highestChosen);
}

function evenStops(buses, length) {
  return range(buses).map((bus) => Math.floor((bus * length) / buses));
}

// A new ring takes over the memory of the one before it.
export class Ring {
  constructor(kernels, run, length, { placing, moving }, detectors = 0) {
    const { memory } = kernels;
    this.kernels = kernels;
    this.buses = round(run.density * length);
    const positions =
      run.start === "even"
        ? evenStops(this.buses, length)
        : randomStops(kernels, this.buses, length, placing);
    memory.clear();
    this.engine = engineFor(kernels, run.model, length, positions);
    this.engine.setRules(run);
    const places = range(detectors).map((k) => BigInt(Math.floor((k * length) / detectors)));
    this.arrays = {
      ...this.engine.arrays,
      length,
      random: memory.copyOf(BigUint64Array, moving.map(BigInt)),
      clock: memory.zeros(BigInt64Array, 2),
      detector_stops: memory.copyOf(BigInt64Array, places),
      log: memory.zeros(BigInt64Array, BURST * detectors),
      last: memory.zeros(BigInt64Array, detectors).fill(NEVER),
    };
  }

  get time() {
    return Number(this.arrays.clock[TIME]);
  }

  get hops() {
    return Number(this.arrays.clock[HOPS]) + this.engine.uncountedHops();
  }

  // Takes up to BURST steps, and hands `onHeadway` each time headway that ends in them.
  advance(steps, onHeadway = null) {
    const { log, last } = this.arrays;
    const logged = this.engine.kernel({ ...this.arrays, steps: Math.min(steps, BURST) });
    const found = this.kernels.toHeadways({ log: log.subarray(0, logged), last });
    if (onHeadway) {
      // The lower half of each 64-bit number, which is far quicker to read than a BigInt
      const halves = new Uint32Array(log.buffer, log.byteOffset, 2 * found);
      for (let index = 0; index < found; index++) {
        onHeadway(halves[2 * index]);
      }
    }
  }

  // Runs until `time`. It yields the time after each burst, so that the caller can cancel it.
  *runUntil(time, onHeadway = null) {
    while (this.time < time) {
      this.advance(time - this.time, onHeadway);
      yield { time: this.time };
    }
  }
}
