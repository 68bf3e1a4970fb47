// The arrays that each kernel works on, laid out as in brmlib/kernels.
//
// An engine has its `kernel` and that kernel's own `arrays`, and can say where the buses and the
// passengers are, and how many hops the kernel's clock leaves out.

import { indicesWhere, range, round, sum } from "./numbers.js";

const { BLOCK, BUSES_A_DRAW, CERTAIN, DETECTORS, DIGITS, MARGIN, ROWS, SPARE, TABULATED_AGES } =
  BRM.engine;

// Each digit is a word of all ones or all zeros.
function binaryDigits(memory, chances) {
  const digits = memory.zeros(BigUint64Array, DIGITS, chances.length);
  const ones = 2n ** BigInt(DIGITS) - 1n;
  for (const [column, chance] of chances.entries()) {
    const fraction = chance >= 1 ? ones : BigInt(Math.floor(chance * 2 ** DIGITS));
    const spelt = fraction.toString(2).padStart(DIGITS, "0");
    for (const row of range(DIGITS)) {
      digits[row * chances.length + column] = spelt[row] === "1" ? ones : 0n;
    }
  }
  return digits;
}

function setBit(bytes, stop) {
  bytes[stop >> 3] |= 1 << (stop & 7);
}

function stopsSetIn(bytes, length) {
  return indicesWhere(length, (stop) => bytes[stop >> 3] & (1 << (stop & 7)));
}

function bitEngine(kernels, length, positions, chances) {
  const { memory } = kernels;
  const blocks = Math.floor(length / (64 * BLOCK)) + 1;
  const words = blocks * BLOCK + 2 * MARGIN;
  const rows = memory.zeros(BigUint64Array, ROWS, words);
  const bytesOf = (row) =>
    new Uint8Array(rows.buffer, rows.byteOffset + 8 * (row * words + MARGIN));
  const onRing = bytesOf(0);
  const buses = bytesOf(1);
  const waiting = bytesOf(2);
  for (let stop = 0; stop < length; stop++) {
    setBit(onRing, stop);
  }
  for (const stop of positions) {
    setBit(buses, stop);
  }
  const digits = binaryDigits(memory, chances);
  const spare = memory.zeros(BigUint64Array, SPARE);
  const start = sum(positions);
  return {
    kernel: kernels.multispin,
    arrays: { rows, digits, spare },
    positions: () => stopsSetIn(buses, length),
    passengers: () => stopsSetIn(waiting, length),
    uncountedHops: () => sum(stopsSetIn(buses, length)) - start, // it counts only whole laps
  };
}

function busEngine(memory, kernel, positions, tables) {
  const draws = Math.floor(positions.length / BUSES_A_DRAW) + 1;
  const buses = memory.copyOf(Uint32Array, positions);
  const due = memory.zeros(BigInt64Array, DETECTORS);
  const spare = memory.zeros(Uint32Array, 4, draws * BUSES_A_DRAW);
  return {
    kernel,
    arrays: { ...tables, buses, due, spare },
    positions: () => [...buses],
    passengers: () => [],
    uncountedHops: () => 0,
  };
}

function modelY(kernels, length, positions, { alpha, beta, rate }) {
  const { memory } = kernels;
  const rule = memory.copyOf(Float64Array, [alpha, beta, rate]);
  const thresholds = memory.zeros(Uint32Array, TABULATED_AGES);
  kernels.tabulateAges({ rule, thresholds });
  const tables = { rule, thresholds, last_held: memory.zeros(BigInt64Array, length + 1) };
  return busEngine(memory, kernels.byAge, positions, tables);
}

function modelZ(kernels, length, positions, { alpha, beta, rate }) {
  const { memory } = kernels;
  const thresholds = memory.zeros(Uint32Array, length - positions.length + 1);
  for (let gap = 1; gap < thresholds.length; gap++) {
    const memoryLeft = Math.exp((-rate * (gap + 1)) / beta);
    const chance = rate === 0 ? alpha : beta + (alpha - beta) * memoryLeft; // eq. (2)
    thresholds[gap] = round(chance * CERTAIN);
  }
  return busEngine(memory, kernels.byGap, positions, { rule: null, thresholds, last_held: null });
}

export function engineFor(kernels, run, length, positions) {
  switch (run.model) {
    case "BRMPU":
      return bitEngine(kernels, length, positions, [run.alpha, run.beta, run.rate]);
    case "NaSch":
      return bitEngine(kernels, length, positions, [run.alpha, run.alpha, 0]);
    case "Y":
      return modelY(kernels, length, positions, run);
    default:
      return modelZ(kernels, length, positions, run);
  }
}
