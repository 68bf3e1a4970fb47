// One panel. uPlot gives the axes; the curves are painted here, since each has its own x and look.

import { element, write } from "../common/dom.js";
import { axisOptions, scale } from "./axis_options.js";
import { DistanceLine } from "./distance_line.js";
import { paintCurve, paintMarker } from "./painting.js";
import { Readout } from "./readout.js";

const USUAL_SIZE = 300; // pixels, used while the container has no size
const FAINT = 0.18;
const STAND_IN_DATA = [
  [1, 2],
  [1, 2],
];

export class Chart {
  // `hidden` is the set of the labels that the reader has switched off.
  constructor(parent, hidden, onError) {
    this.hidden = hidden;
    this.onError = onError;
    this.root = element(parent, "div", { class: "brm-panel" });
    this.title = element(this.root, "p", { class: "brm-title" });
    this.holder = element(this.root, "div", {
      class: "brm-plot",
      tabindex: 0,
      role: "application",
    });
    this.progress = element(this.root, "label", { class: "brm-progress", hidden: "" });
    this.progressText = element(this.progress, "span");
    this.progressBar = element(this.progress, "progress");
    this.readout = new Readout(this.root, this);
    this.distances = new DistanceLine(this.root);
    this.plot = null;
    this.sizer = new ResizeObserver(() => this.resize());
    this.sizer.observe(this.holder);
  }

  // The curves `behind` are painted faintly.
  draw({ axes, curves, distances }, behind, limits) {
    const needsNewPlot = !this.plot || axes.yscale !== this.axes.yscale;
    this.axes = axes;
    this.curves = curves;
    this.behind = behind;
    this.limits = limits;
    this.distances.show(distances);
    this.readout.clear();
    write(this.title, axes.title);
    const what = `Chart of ${axes.ylabel} against ${axes.xlabel}, ${axes.title}.`;
    this.holder.setAttribute("aria-label", `${what} The arrow keys read out its points.`);
    if (needsNewPlot) {
      this.makePlot();
    }
    this.plot.setData(STAND_IN_DATA); // this makes it work out the axes again
    this.checkItGetsPainted();
  }

  // uPlot draws in its own microtask, whose errors we cannot catch, so check in the next one.
  checkItGetsPainted() {
    this.isPainted = false;
    queueMicrotask(() => {
      if (!this.isPainted && this.root.isConnected) {
        this.onError(Error("a chart could not be drawn"));
      }
    });
  }

  // Shows the progress bar, or hides it if `text` is empty.
  showProgress(text, share) {
    this.progress.hidden = !text;
    write(this.progressText, text);
    this.progressBar.value = share;
  }

  remove() {
    this.sizer.disconnect();
    this.plot?.destroy();
    this.root.remove();
  }

  repaint() {
    this.plot.redraw(false);
  }

  visibleCurves(curves = this.curves) {
    return curves.filter(({ label }) => !this.hidden.has(label));
  }

  dotsOf({ x, y, error }) {
    const floor = this.axes.yscale === "log" ? this.plot.scales.y.min / 10 : -Infinity;
    const heightOf = (value) => this.plot.valToPos(Math.max(value, floor), "y", true);
    return x.map((_, k) => {
      const spread = error?.[k] || 0;
      return {
        x: this.plot.valToPos(x[k], "x", true),
        y: heightOf(y[k]),
        top: heightOf(y[k] + spread),
        bottom: heightOf(y[k] - spread),
      };
    });
  }

  resize() {
    if (this.plot && this.holder.clientWidth > 0) {
      this.plot.setSize(this.size());
    }
  }

  size() {
    const { clientWidth, clientHeight } = this.holder;
    return { width: clientWidth || USUAL_SIZE, height: clientHeight || USUAL_SIZE };
  }

  makePlot() {
    const scaleOf = (axis) => scale(this.axes, axis, () => this.limits[axis]);
    const options = {
      ...this.size(),
      series: [{}, { paths: () => null, points: { show: false } }],
      scales: { x: scaleOf("x"), y: scaleOf("y") },
      axes: [axisOptions(this.axes, "x", 30), axisOptions(this.axes, "y", 48)],
      legend: { show: false },
      cursor: { show: false },
      hooks: { draw: [(plot) => this.tryToPaint(plot)] },
    };
    this.plot?.destroy();
    this.plot = new uPlot(options, STAND_IN_DATA, this.holder);
  }

  tryToPaint(plot) {
    try {
      this.paint(plot.ctx, plot.bbox);
      this.isPainted = true;
    } catch (error) {
      this.onError(error);
    }
  }

  paint(pen, area) {
    pen.save();
    pen.beginPath();
    pen.rect(area.left, area.top, area.width, area.height);
    pen.clip();
    for (const curve of this.visibleCurves(this.behind)) {
      paintCurve(pen, curve.style, this.dotsOf(curve), { opacity: FAINT });
    }
    const backToFront = this.visibleCurves().sort((a, b) => a.style.order - b.style.order);
    for (const curve of backToFront) {
      paintCurve(pen, curve.style, this.dotsOf(curve));
    }
    const { picked } = this.readout;
    if (picked) {
      pen.strokeStyle = "black";
      pen.globalAlpha = 1;
      paintMarker(pen, { hollow: true }, this.dotsOf(picked.curve)[picked.k], 7 * devicePixelRatio);
    }
    pen.restore();
  }
}
