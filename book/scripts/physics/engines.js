// The arrays that each kernel works on, laid out as in brmlib/kernels.
//
// An engine has its `kernel` and that kernel's own `arrays`, and can say where the buses and the
// passengers are, and how many hops the kernel's clock leaves out. `setRules(run)` changes its hop
// chances and rate from here on. `holding(stop, step)` takes one `step` in which that stop's bus
// stays.

import { indicesWhere, range, round, sum } from "../common/numbers.js";

const {
  BLOCK,
  BUSES_A_DRAW,
  CERTAIN,
  DETECTORS,
  DIGITS,
  MARGIN,
  ROWS,
  SCRATCH_WORDS,
  TABULATED_AGES,
} = BRM.engine;

// Each digit is a word of all ones or all zeros.
function writeBinaryDigits(digits, chances) {
  const ones = 2n ** BigInt(DIGITS) - 1n;
  for (const [column, chance] of chances.entries()) {
    const fraction = chance >= 1 ? ones : BigInt(Math.floor(chance * 2 ** DIGITS));
    const spelt = fraction.toString(2).padStart(DIGITS, "0");
    for (const row of range(DIGITS)) {
      digits[row * chances.length + column] = spelt[row] === "1" ? ones : 0n;
    }
  }
}

function setBit(bytes, stop) {
  bytes[stop >> 3] |= 1 << (stop & 7);
}

function clearBit(bytes, stop) {
  bytes[stop >> 3] &= ~(1 << (stop & 7));
}

function stopsSetIn(bytes, length) {
  return indicesWhere(length, (stop) => bytes[stop >> 3] & (1 << (stop & 7)));
}

// `chancesOf(run)` gives α, β and λ.
function bitEngine(kernels, length, positions, chancesOf) {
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
  const digits = memory.zeros(BigUint64Array, DIGITS, 3);
  const scratch = memory.zeros(BigUint64Array, SCRATCH_WORDS);
  const start = sum(positions);
  return {
    kernel: kernels.multispin,
    arrays: { rows, digits, scratch },
    positions: () => stopsSetIn(buses, length),
    passengers: () => stopsSetIn(waiting, length),
    uncountedHops: () => sum(stopsSetIn(buses, length)) - start, // the kernel counts laps
    setRules: (run) => writeBinaryDigits(digits, chancesOf(run)),
    holding(stop, step) {
      clearBit(onRing, stop); // the kernel decides nothing for a stop that is off the ring
      step();
      setBit(onRing, stop);
    },
  };
}

function busEngine(memory, kernel, positions, tables, setRules) {
  const draws = Math.floor(positions.length / BUSES_A_DRAW) + 1;
  const buses = memory.copyOf(Uint32Array, positions);
  const due = memory.zeros(BigInt64Array, DETECTORS);
  const scratch = memory.zeros(Uint32Array, 4, draws * BUSES_A_DRAW);
  let undoneHops = 0;
  return {
    kernel,
    arrays: { ...tables, buses, due, scratch },
    positions: () => [...buses],
    passengers: () => [],
    uncountedHops: () => -undoneHops,
    setRules,
    // The held bus's hop is undone. That is safe: no follower enters a stop in the step in which it
    // is left.
    holding(stop, step) {
      const bus = buses.indexOf(stop);
      step();
      if (buses[bus] !== stop) {
        buses[bus] = stop;
        undoneHops += 1;
      }
    },
  };
}

function modelY(kernels, length, positions) {
  const { memory } = kernels;
  const rule = memory.zeros(Float64Array, 3);
  const thresholds = memory.zeros(Uint32Array, TABULATED_AGES);
  function setRules({ alpha, beta, rate }) {
    rule.set([alpha, beta, rate]);
    kernels.tabulateAges({ rule, thresholds });
  }
  const tables = { rule, thresholds, last_held: memory.zeros(BigInt64Array, length + 1) };
  return busEngine(memory, kernels.byAge, positions, tables, setRules);
}

function modelZ(kernels, length, positions) {
  const { memory } = kernels;
  const thresholds = memory.zeros(Uint32Array, length - positions.length + 1);
  function setRules({ alpha, beta, rate }) {
    for (let gap = 1; gap < thresholds.length; gap++) {
      const memoryLeft = Math.exp((-rate * (gap + 1)) / beta);
      const chance = rate === 0 ? alpha : beta + (alpha - beta) * memoryLeft; // eq. (2)
      thresholds[gap] = round(chance * CERTAIN);
    }
  }
  const tables = { rule: null, thresholds, last_held: null };
  return busEngine(memory, kernels.byGap, positions, tables, setRules);
}

// The engine for `model`. Call its `setRules` before running it.
export function engineFor(kernels, model, length, positions) {
  switch (model) {
    case "BRMPU":
      return bitEngine(kernels, length, positions, ({ alpha, beta, rate }) => [alpha, beta, rate]);
    case "NaSch":
      return bitEngine(kernels, length, positions, ({ alpha }) => [alpha, alpha, 0]);
    case "Y":
      return modelY(kernels, length, positions);
    default:
      return modelZ(kernels, length, positions);
  }
}
