// A figure's charts, side by side under one legend.

import { element, write } from "../common/dom.js";
import { Chart } from "./chart.js";
import { Frame } from "./frame.js";
import { Legend } from "./legend.js";

export class Stage {
  // `compared` says what the panels' distances are between, if they have any. The legend changes
  // `hidden`, the set of the labels that are switched off, and then calls `onToggle`.
  constructor(parent, { compared, hidden, onToggle, onError }) {
    const paper = element(parent, "div", { class: "brm-stage" });
    this.legend = new Legend(paper, (label) => this.toggle(label));
    this.root = element(paper, "div", { class: "brm-side-by-side" });
    if (compared) {
      const key = `Distances are ${compared} ${BRM.notes.DISTANCE_SCALE}.`;
      element(paper, "p", { class: "brm-key" }, key);
    }
    this.faintKey = element(paper, "p", { class: "brm-key" });
    this.onError = onError;
    this.charts = [];
    this.frames = [];
    this.hidden = hidden;
    this.onToggle = onToggle;
  }

  // Gives each panel a frame. `references` has, for each, the `panel` at the paper's parameters
  // that it is compared with, and the `end` of its τ axis. A frame lasts as long as its reference.
  frameBy(references) {
    this.frames = references.map(({ panel, end }) => {
      const held = this.frames.find((frame) => frame.reference === panel);
      return held ?? new Frame(panel, end);
    });
  }

  releaseAxes() {
    this.frames = this.frames.map((frame) => new Frame(frame.reference, frame.referenceEnd));
  }

  // Draws the `panels`, each in its frame. If there is a `faintKey` caption, the curves at the
  // paper's parameters are drawn faintly behind.
  show(panels, { faintKey, isFinished }) {
    this.showAgain = () => this.show(panels, { faintKey, isFinished });
    this.legend.show(panels, this.hidden);
    write(this.faintKey, faintKey);
    while (this.charts.length > panels.length) {
      this.charts.pop().remove();
    }
    while (this.charts.length < panels.length) {
      this.charts.push(new Chart(this.root, this.hidden, this.onError));
    }
    for (const [k, panel] of panels.entries()) {
      const chart = this.charts[k];
      const frame = this.frames[k];
      const limits = frame.fit(panel.axes, chart.visibleCurves(panel.curves), { isFinished });
      chart.draw(panel, faintKey ? frame.reference.curves : [], limits);
    }
  }

  // Blanks the distances while the charts still show the curves of earlier slider values.
  blankDistances() {
    for (const chart of this.charts) {
      chart.distances.blank();
    }
  }

  showProgress(text, share) {
    for (const chart of this.charts) {
      chart.showProgress(text, share);
    }
  }

  toggle(label) {
    if (this.hidden.has(label)) {
      this.hidden.delete(label);
    } else {
      this.hidden.add(label);
    }
    try {
      this.showAgain();
      this.onToggle();
    } catch (error) {
      this.onError(error);
    }
  }
}
