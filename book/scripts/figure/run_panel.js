// The button for a run at the paper's scale, and what the page says about that run.

import { button, element, write } from "../common/dom.js";
import { sum, withCommas } from "../common/numbers.js";
import { comparisons } from "./comparison.js";
import { PAPER } from "./scales.js";

const START = "Run at the paper's scale";
const GOES_ON = "The full run goes on in the other figures that show it.";
const MOST_DIFFERENCES = 5;

function inWords(seconds) {
  if (seconds < 90) {
    return `${Math.max(5 * Math.round(seconds / 5), 5)} seconds`;
  }
  return seconds < 7200
    ? `${Math.round(seconds / 60)} minutes`
    : `${Math.round(seconds / 3600)} hours`;
}

function progressOf(run, { finished, samples }) {
  const done = `${withCommas(finished)} of ${withCommas(samples)} samples`;
  if (run.isDone) {
    return `All ${withCommas(samples)} samples are finished.`;
  }
  if (!run.isRunning) {
    const why = run.failure ? `The simulation failed (${run.failure})` : "Stopped";
    return `${why} with ${done} finished. While this page stays open, the button carries on from there.`;
  }
  const seconds = run.secondsLeft;
  const left = Number.isFinite(seconds) ? `about ${inWords(seconds)} to go` : "measuring the speed";
  return `Finished ${done}; ${left}.`;
}

function verdictOf(compared) {
  if (compared.length === 0) {
    return "There is no stored run to compare with at these parameters.";
  }
  const finished = sum(compared.map((one) => one.finished));
  const reached = Math.max(...compared.map((one) => one.reached));
  if (finished > 0) {
    return `${sum(compared.map((one) => one.equal))} of ${finished} samples equal the stored runs.`;
  }
  return reached > 0
    ? `A first sample equals the stored one up to t = ${withCommas(reached)}.`
    : "";
}

function differencesIn(compared) {
  const all = compared.flatMap((one) => one.differences);
  const more = all.length - MOST_DIFFERENCES;
  return [...all.slice(0, MOST_DIFFERENCES), more > 0 ? `So do ${more} more.` : ""]
    .join(" ")
    .trim();
}

export class RunPanel {
  constructor(parent, onClick) {
    const root = element(parent, "div", { class: "brm-run" });
    const row = element(root, "div", { class: "brm-buttons" });
    this.button = button(row, START, onClick);
    this.advice = element(row, "span", { class: "brm-advice" });
    this.ended = element(root, "p", { "aria-live": "polite" });
    this.report = element(root, "div");
    this.verdict = element(this.report, "p", { class: "brm-verdict" });
    this.differences = element(this.report, "p", { class: "brm-complaint", "aria-live": "polite" });
    this.progress = element(this.report, "p");
    this.details = element(this.report, "details");
    element(this.details, "summary", {}, "Run by run");
    this.list = element(this.details, "ul");
  }

  // Shows the start button.
  offer() {
    write(this.button, START);
    const cores = PAPER.pool.size === 1 ? "one core" : `${PAPER.pool.size} cores`;
    write(this.advice, `A long run on your ${cores}. It measures its speed, and says how long.`);
    this.report.hidden = true;
    for (const node of [this.verdict, this.differences, this.progress, this.list]) {
      write(node, "");
    }
  }

  // Tells the reader what became of `run`, which was in progress when the settings changed.
  sayLeft(run, { finished, samples }) {
    if (run.isRunning) {
      write(this.ended, GOES_ON);
      run.onEnd.push(() => {
        if (this.ended.textContent === GOES_ON) {
          write(this.ended, "");
        }
      });
      return;
    }
    const done = `${withCommas(finished)} of ${withCommas(samples)} samples finished`;
    const wayBack = "you can go back to its values and press the button to carry on";
    write(
      this.ended,
      `That ended the full run, with ${done}. While this page stays open, ${wayBack}.`,
    );
  }

  show(run, simulation) {
    const compared = comparisons(simulation.jobs);
    write(this.advice, run.isRunning ? "Moving a slider ends it too." : "");
    write(this.ended, "");
    this.report.hidden = false;
    write(this.button, run.isRunning ? "Stop" : START);
    // It changes too often to be read out before the end.
    this.verdict.setAttribute("aria-live", run.isRunning ? "off" : "polite");
    write(this.verdict, verdictOf(compared));
    write(this.differences, differencesIn(compared));
    write(this.progress, progressOf(run, simulation));
    this.details.hidden = compared.length < 2;
    while (this.list.children.length > compared.length) {
      this.list.lastChild.remove();
    }
    for (const [k, { name, equal, finished }] of compared.entries()) {
      const line = this.list.children[k] ?? element(this.list, "li");
      write(line, `${name}: ${equal} equal, of ${finished}`);
    }
  }
}
