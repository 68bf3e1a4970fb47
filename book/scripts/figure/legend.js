// One legend for all of a figure's panels. Its entries are buttons, which hide and show curves.

import { button, element } from "../common/dom.js";
import { paintCurve } from "./painting.js";

function addSwatch(parent, style) {
  const width = 24 * devicePixelRatio;
  const height = 14 * devicePixelRatio;
  const canvas = element(parent, "canvas", {
    width: Math.floor(width),
    height: Math.floor(height),
    "aria-hidden": true,
  });
  const middle = height / 2;
  const dotAt = (x) => ({ x, y: middle, top: middle, bottom: middle });
  const ends = [dotAt(0), dotAt(width)];
  paintCurve(canvas.getContext("2d"), style, ends, { marked: [dotAt(width / 2)] });
}

// Each label once, in a column for each kind of curve, which is what stands before its comma.
function columnsOf(panels) {
  const columns = new Map();
  for (const { label, style } of panels.flatMap(({ curves }) => curves)) {
    const [kind] = label.split(", ");
    const column = columns.get(kind) ?? [];
    if (!column.some((entry) => entry.label === label)) {
      columns.set(kind, [...column, { label, style }]);
    }
  }
  return [...columns.values()];
}

export class Legend {
  constructor(parent, onToggle) {
    this.root = element(parent, "div", { class: "brm-legend" });
    this.onToggle = onToggle;
    this.shownColumns = "";
  }

  // The buttons are kept while they stay the same, so that they keep the keyboard's focus.
  show(panels, hidden) {
    const columns = columnsOf(panels);
    if (JSON.stringify(columns) !== this.shownColumns) {
      this.shownColumns = JSON.stringify(columns);
      this.root.replaceChildren();
      for (const entries of columns) {
        this.addColumn(entries);
      }
    }
    for (const entry of this.root.querySelectorAll("button")) {
      entry.setAttribute("aria-pressed", !hidden.has(entry.textContent));
    }
  }

  addColumn(entries) {
    const column = element(this.root, "div");
    for (const { label, style } of entries) {
      const entry = button(column, "", () => this.onToggle(label));
      addSwatch(entry, style);
      entry.append(label);
    }
  }
}
