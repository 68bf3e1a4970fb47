// Small sums, and the ways in which Python rounds and prints.

// 0, 1, …, count − 1
export function range(count) {
  return Array.from({ length: count }, (_, index) => index);
}

// Those of 0, 1, …, count − 1 that pass `test`, without a list of them all
export function indicesWhere(count, test) {
  const found = [];
  for (let index = 0; index < count; index++) {
    if (test(index)) {
      found.push(index);
    }
  }
  return found;
}

export function indexOfNearest(values, wanted) {
  const distances = values.map((value) => Math.abs(value - wanted));
  return distances.indexOf(Math.min(...distances));
}

export function sum(values) {
  return values.reduce((total, value) => total + value, 0);
}

export function mean(values) {
  return sum(values) / values.length;
}

export function deviation(values) {
  const centre = mean(values);
  return Math.sqrt(mean(values.map((value) => (value - centre) ** 2)));
}

// The standard error of the mean. NaN for a single value.
export function stderr(values) {
  return deviation(values) / Math.sqrt(values.length - 1);
}

// Rounds as Python does: halves go to the even neighbour.
export function round(number) {
  return number % 1 === 0.5 ? 2 * Math.round(number / 2) : Math.round(number);
}

// As `printed` in brmlib/paper/figures/definition.py.
export function printed(value) {
  const number = Number(value.toPrecision(14));
  if (Number.isInteger(number)) {
    return `${number}.0`;
  }
  if (number < 1e-4) {
    return number.toExponential().replace(/e-(\d)$/, "e-0$1");
  }
  return String(number);
}

export function withCommas(number) {
  return number.toLocaleString("en-US");
}

export function toFourDigits(number) {
  return String(Number(number.toPrecision(4)));
}
