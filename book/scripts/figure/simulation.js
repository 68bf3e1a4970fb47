// The runs that a layout needs at one scale, and its panels from whatever they have counted so far.

import { sum } from "../common/numbers.js";
import { axisEnd, panelOf, runsIn } from "../physics/content.js";
import { remarks, statement } from "../physics/notes.js";

export class Simulation {
  constructor(layout, scale) {
    this.layout = layout;
    this.scale = scale;
    this.jobs = runsIn(layout).map((run) => scale.jobFor(run));
    this.plans = this.jobs.map((job) => job.plan);
    this.statement = statement(this.plans, scale.name);
  }

  get samples() {
    return sum(this.jobs.map((job) => job.samples.length));
  }

  get finished() {
    return sum(this.jobs.map((job) => job.finished.length));
  }

  get isDone() {
    return this.finished === this.samples;
  }

  // The result of `run` so far, or null while it has no samples.
  resultFor(run) {
    const key = JSON.stringify(run);
    return this.jobs.find((job) => JSON.stringify(job.plan.run) === key)?.result;
  }

  // The last τ that each panel's curves need
  axisEnds() {
    return this.layout.map((sketch) => axisEnd(sketch, (run) => this.resultFor(run)));
  }

  // The panels to draw. `ends` has the last τ of each panel.
  panels(logY, ends) {
    const resultFor = (run) => this.resultFor(run);
    return this.layout.map((sketch, k) => panelOf(sketch, resultFor, logY, ends[k]));
  }

  // The notes on the curves of `panels`, and, once all samples are done, the warnings about the
  // runs.
  remarks(panels) {
    const notes = panels.flatMap((panel) => panel.notes);
    if (this.isDone) {
      notes.push(...remarks(this.plans, (run) => this.resultFor(run)));
    }
    return [...new Set(notes)];
  }
}
