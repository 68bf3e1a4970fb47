// The distances between a panel's curves, on a line under it.

import { element, write } from "../common/dom.js";

export class DistanceLine {
  constructor(parent) {
    this.root = element(parent, "p", { class: "brm-distances" });
    this.labels = "";
  }

  // `distances` has a label and a value for each pair of curves. A value may be null, for not yet.
  show(distances) {
    const labels = distances.map(([label]) => label);
    if (labels.join() !== this.labels) {
      this.labels = labels.join();
      this.root.replaceChildren(labels.length > 0 ? "Distance" : "");
      for (const label of labels) {
        const entry = element(this.root, "label", {}, `${label}: `);
        // It changes too often to be read out.
        element(entry, "output", { name: "distance", "aria-live": "off" });
      }
    }
    const outputs = this.root.querySelectorAll("output");
    for (const [k, [, value]] of distances.entries()) {
      write(outputs[k], value === null ? "…" : value.toFixed(4));
    }
  }

  blank() {
    for (const output of this.root.querySelectorAll("output")) {
      write(output, "…");
    }
  }
}
