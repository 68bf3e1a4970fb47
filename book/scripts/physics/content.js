// From a layout and results to panels of curves, as in brmlib/paper/figures/content.py.

import { printed } from "../common/numbers.js";
import { NO_POINTS, SCRIPT_FUNCTIONS } from "./curves.js";
import { distance } from "./distance.js";

const { AXIS_ENDS, ROOM, TAIL_ROOM } = BRM.curves;

// A layout with `values` in the place of its placeholders, such as "{density}".
export function filledIn(layout, values) {
  function fill(_key, item) {
    if (typeof item !== "string") {
      return item;
    }
    const alone = /^\{(\w+)\}$/.exec(item);
    if (alone) {
      return values[alone[1]];
    }
    return item.replace(/\{(\w+)\}/g, (_, name) => printed(values[name]));
  }
  return JSON.parse(JSON.stringify(layout), fill);
}

// Removes items with the same `keyOf`, keeping the last one at the position of the first.
function distinct(items, keyOf) {
  const byKey = new Map(items.map((item) => [keyOf(item), item]));
  return [...byKey.values()];
}

export function runsIn(layout) {
  const sources = layout.flatMap((sketch) => sketch.traces).map((trace) => trace.source);
  const runs = sources.filter((source) => source.run).map((source) => source.run);
  return distinct(runs, JSON.stringify);
}

const isReady = ({ source }, resultFor) => !source.run || resultFor(source.run);

// The last τ that leaves room for every curve. `resultFor` gives the result of a run, or nothing
// while there is none.
export function axisEnd(sketch, resultFor) {
  const ready = sketch.traces.filter((trace) => isReady(trace, resultFor));
  const bulks = ready.map(({ source }) =>
    SCRIPT_FUNCTIONS[source.scriptFunction].bulk?.(source, resultFor(source.run)),
  );
  const needed = ROOM * Math.max(0, ...bulks.filter(Boolean));
  return AXIS_ENDS.find((one) => one >= needed) ?? AXIS_ENDS.at(-1);
}

// A panel whose τ axis runs to `end`, and the `notes` that its curves call for.
export function panelOf(sketch, resultFor, logY, end) {
  const isWorthDrawing = ({ source }) =>
    SCRIPT_FUNCTIONS[source.scriptFunction].isWorthDrawing?.(source) ?? true;
  const traces = distinct(sketch.traces, (trace) => trace.label).filter(isWorthDrawing);
  const longest = logY ? Math.min(TAIL_ROOM * end, AXIS_ENDS.at(-1)) : end;
  const curves = traces.map((trace) => {
    const { label, source, style } = trace;
    if (!isReady(trace, resultFor)) {
      return { label, style, ...NO_POINTS };
    }
    return {
      label,
      style,
      ...SCRIPT_FUNCTIONS[source.scriptFunction].points(source, resultFor(source.run), longest),
    };
  });
  const missing = curves.filter((curve) => curve.whyNone);
  const excuses = missing.map(({ label, whyNone }) => `No ${label}: ${whyNone}.`);
  return {
    axes: logY ? { ...sketch.axes, yscale: "log" } : sketch.axes,
    curves,
    distances: sketch.comparisons.map(({ label, sources }) => [
      label,
      distance(sources, resultFor),
    ]),
    notes: [...excuses, ...traces.map(({ note }) => note).filter(Boolean)],
  };
}
