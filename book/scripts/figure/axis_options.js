// The axes of a chart, in uPlot's terms. An `axis` is "x" or "y", and `axes` are a panel's
// settings.

import { range, toFourDigits } from "../common/numbers.js";

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const UPLOT_LINEAR = 1;
const UPLOT_LOGARITHMIC = 3;
// uPlot's own steps include 2.5, which puts ticks between whole headways.
const TICK_STEPS = range(14).flatMap((k) => [1, 2, 5].map((digit) => Number(`${digit}e${k - 6}`)));

const isLogarithmic = (axes, axis) => axes[`${axis}scale`] === "log";

// Both ends of each error bar. One that reaches nearly to 0 must not stretch a logarithmic axis.
function heights({ y, error }, axes) {
  return y.flatMap((value, k) => {
    const spread = error?.[k] || 0;
    const lowest = isLogarithmic(axes, "y") ? value / 2 : -Infinity;
    return [Math.max(value - spread, lowest), value + spread];
  });
}

// The lowest and highest value that the axis has to show. With `roomy`, there is a margin too.
export function extent(axes, axis, curves, { roomy }) {
  const values = curves.flatMap((curve) => (axis === "x" ? curve.x : heights(curve, axes)));
  if (isLogarithmic(axes, axis)) {
    return logarithmicExtent(
      values.filter((value) => value > 0),
      roomy ? 1.5 : 1,
    );
  }
  if (values.length === 0) {
    return [0, 1];
  }
  const { low, high } = ends(values);
  const margin = roomy ? 0.04 * (high - Math.min(low, 0) || 1) : 0;
  const fixedStart = axes[`${axis}lim`]?.[0];
  return [fixedStart ?? low - margin, high + margin];
}

function logarithmicExtent(values, margin) {
  if (values.length === 0) {
    return [0.1, 1];
  }
  const { low, high } = ends(values);
  return [Math.max(low, high * BRM.curves.LOG_DEPTH) / margin, margin * high];
}

// The lowest and highest of `values`, which may be too many to spread into Math.min.
function ends(values) {
  return {
    low: values.reduce((a, b) => Math.min(a, b)),
    high: values.reduce((a, b) => Math.max(a, b)),
  };
}

function logarithmicTicks(low, high) {
  const isShort = high / low < 150 && high < 2000 && low > 0.002;
  const digits = isShort ? [1, 2, 5] : [1];
  const ticks = [];
  for (let power = Math.floor(Math.log10(low)); 10 ** power <= high; power++) {
    ticks.push(...digits.map((digit) => digit * 10 ** power));
  }
  return ticks.filter((tick) => tick >= low && tick <= high);
}

function logarithmicLabel(tick) {
  const power = Math.log10(tick);
  if (Math.abs(power) < 2.9) {
    return toFourDigits(tick);
  }
  const raised = [...String(Math.round(power))].map((sign) => SUPERSCRIPTS[sign] ?? "⁻");
  return `10${raised.join("")}`;
}

export function scale(axes, axis, limits) {
  const distr = isLogarithmic(axes, axis) ? UPLOT_LOGARITHMIC : UPLOT_LINEAR;
  return { time: false, distr, range: limits };
}

// uPlot's options for one axis, which takes up `size` pixels beside the plot.
export function axisOptions(axes, axis, size) {
  const options = {
    label: axes[`${axis}label`],
    size,
    labelSize: 20,
    labelFont: "13px sans-serif",
    stroke: "#222",
    grid: { stroke: "#eee", width: 1 },
  };
  if (isLogarithmic(axes, axis)) {
    options.splits = (_plot, _axis, low, high) => logarithmicTicks(low, high);
    options.filter = (_plot, ticks) => ticks;
    options.values = (_plot, ticks) => ticks.map(logarithmicLabel);
  } else {
    options.incrs = TICK_STEPS;
  }
  return options;
}
