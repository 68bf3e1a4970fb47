// Reading out a chart's points, by pointer or by the arrow keys.

import { element, write } from "../common/dom.js";
import { toFourDigits } from "../common/numbers.js";

const MOVES = {
  ArrowLeft: { curves: 0, points: -1 },
  ArrowRight: { curves: 0, points: 1 },
  ArrowUp: { curves: -1, points: 0 },
  ArrowDown: { curves: 1, points: 0 },
};

function described({ curve, k }) {
  const stderr = curve.error?.[k];
  const error = stderr ? ` ± ${Number(stderr.toPrecision(2))}` : "";
  return `${curve.label}: ${toFourDigits(curve.y[k])}${error} at ${toFourDigits(curve.x[k])}`;
}

export class Readout {
  constructor(parent, chart) {
    this.line = element(parent, "p", { class: "brm-readout", "aria-live": "polite" });
    this.chart = chart;
    this.picked = null; // a curve, and the place k of one of its points
    const { holder } = chart;
    holder.addEventListener("pointermove", (event) => this.pickNearest(event));
    holder.addEventListener("pointerdown", (event) => this.pickNearest(event));
    holder.addEventListener("keydown", (event) => this.pickByKey(event));
    holder.addEventListener("blur", () => this.pick(null));
    holder.addEventListener("pointerleave", ({ pointerType }) => {
      if (pointerType === "mouse") {
        this.pick(null);
      }
    });
  }

  clear() {
    this.picked = null;
    write(this.line, "");
  }

  pick(point) {
    this.picked = point;
    write(this.line, point ? described(point) : "");
    this.chart.repaint();
  }

  pickNearest({ clientX, clientY }) {
    const { left, top } = this.chart.holder.querySelector("canvas").getBoundingClientRect();
    const pointerX = (clientX - left) * devicePixelRatio;
    const pointerY = (clientY - top) * devicePixelRatio;
    let nearest = null;
    let least = Number.POSITIVE_INFINITY;
    for (const curve of this.chart.visibleCurves()) {
      for (const [k, { x, y }] of this.chart.dotsOf(curve).entries()) {
        const distance = Math.hypot(x - pointerX, y - pointerY);
        if (distance < least) {
          least = distance;
          nearest = { curve, k };
        }
      }
    }
    this.pick(nearest);
  }

  pickByKey(event) {
    const move = MOVES[event.key];
    const curves = this.chart.visibleCurves().filter(({ x }) => x.length > 0);
    if (!move || curves.length === 0) {
      return;
    }
    event.preventDefault();
    event.stopPropagation(); // or the theme turns the page
    if (!this.picked) {
      this.pick({ curve: curves[0], k: 0 });
      return;
    }
    const curve = curves.at((curves.indexOf(this.picked.curve) + move.curves) % curves.length);
    const k = Math.max(0, Math.min(this.picked.k + move.points, curve.x.length - 1));
    this.pick({ curve, k });
  }
}
