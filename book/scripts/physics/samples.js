// What one sample counts, as in the recipes of brmlib/measurements.
//
// A sample is a generator. It yields the `time` that it has reached, with a `record` when it has
// one. A record's `checksum` is of the counts that brmlib would store.

import { indicesWhere, sum } from "../common/numbers.js";
import { checksumOf } from "./checksum.js";
import { Ring } from "./ring.js";

const { DETECTORS, LONGEST } = BRM.engine;

function filledRows(counts) {
  return indicesWhere(counts.length, (x) => counts[x] > 0).map((x) => [x, counts[x]]);
}

function* timeHeadways(kernels, run, { length, warmup, steps }, seeds) {
  const ring = new Ring(kernels, run, length, seeds, DETECTORS);
  const counts = new Uint32Array(LONGEST + 1);
  const beyond = new Map(); // the few that are longer than any figure can show
  function count(tau) {
    if (tau <= LONGEST) {
      counts[tau] += 1;
    } else {
      beyond.set(tau, (beyond.get(tau) ?? 0) + 1);
    }
  }
  yield* ring.runUntil(warmup);
  const atStart = ring.hops;
  yield* ring.runUntil(warmup + Math.floor(steps / 2), count);
  const atMiddle = ring.hops;
  yield* ring.runUntil(warmup + steps, count);
  const histogram = [...filledRows(counts), ...[...beyond].sort(([a], [b]) => a - b)];
  const record = {
    time: ring.time,
    buses: ring.buses,
    counts,
    beyond,
    seen: sum(histogram.map(([, times]) => times)),
    early: atMiddle - atStart,
    late: ring.hops - atMiddle,
    checksum: checksumOf([...histogram, [0, ring.hops - atStart]]),
  };
  yield { time: ring.time, record };
}

// The ones among 32 bits: they are added up in twos, then in fours, then in eights.
function countOnes(word) {
  const twos = word - ((word >>> 1) & 0x55555555);
  const fours = (twos & 0x33333333) + ((twos >>> 2) & 0x33333333);
  const eights = (fours + (fours >>> 4)) & 0x0f0f0f0f;
  return Math.imul(eights, 0x01010101) >>> 24;
}

function setBit(words, place) {
  words[place >> 5] |= 1 << (place & 31);
}

// The 32 bits from `place` on. The upper word is shifted twice, since a shift by 32 does nothing.
function bitsFrom(words, place) {
  const lower = words[place >> 5] >>> (place & 31);
  const upper = (words[(place >> 5) + 1] << 1) << (31 - (place & 31));
  return lower | upper;
}

// Σ σ(i) σ(i + r) for r up to `reach`, 32 stops at a time.
function pairs(positions, length, reach) {
  const oneLap = new Int32Array(Math.ceil(length / 32));
  const twoLaps = new Int32Array(2 * oneLap.length + 2);
  for (const stop of positions) {
    setBit(oneLap, stop);
    setBit(twoLaps, stop);
    setBit(twoLaps, stop + length);
  }
  const counts = new Uint32Array(reach + 1);
  for (let word = 0; word < oneLap.length; word++) {
    if (oneLap[word] === 0) {
      continue;
    }
    for (let r = 0; r <= reach; r++) {
      counts[r] += countOnes(oneLap[word] & bitsFrom(twoLaps, 32 * word + r));
    }
  }
  return counts;
}

function* coarsening(kernels, run, { length, times, max_distance }, seeds) {
  const ring = new Ring(kernels, run, length, seeds);
  for (const time of times) {
    yield* ring.runUntil(time);
    const counts = pairs(ring.engine.positions(), length, max_distance);
    const checksum = checksumOf(filledRows(counts));
    yield { time, record: { time, buses: ring.buses, pairs: counts, checksum } };
  }
}

// A `plan` is a run and its sizes.
export function sample(kernels, { run, sizes }, seeds) {
  const recipe = run.kind === "coarsening" ? coarsening : timeHeadways;
  return recipe(kernels, run, sizes, seeds);
}
