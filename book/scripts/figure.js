// A figure with its sliders. It shows the stored runs, a quick simulation, or a full run.

import { showAddress } from "./address.js";
import { button, checkbox, element } from "./dom.js";
import { download } from "./download.js";
import { fullRunOf } from "./full_run.js";
import { RunPanel } from "./run_panel.js";
import { PAPER, QUICK } from "./scales.js";
import { Settings } from "./settings.js";
import { Simulation } from "./simulation.js";
import { Stage } from "./stage.js";
import { Status } from "./status.js";

const PAUSES = { quick: 120, paper: 1000 }; // milliseconds between pictures while samples come in
const CHANGED = `${BRM.notes.NOT_THE_PAPERS} The caption and the text still describe that one.`;
const figuresOfThePage = [];

export class LiveFigure {
  // `figure` is what book/builder/page_data.py says of it.
  constructor(root, figure) {
    this.root = root;
    this.figure = figure;
    this.simulation = null; // the stored runs need none
    this.fullRun = null; // if that is what the simulation is
    this.timer = null;
    this.drawnAt = 0;
    this.isStale = true;
    this.build();
    root.classList.add("is-live");
    figuresOfThePage.push(this);
    this.recompute();
  }

  build() {
    const { number, isSimulated } = this.figure;
    const live = element(this.root, "div", {
      class: "brm-live",
      role: "group",
      "aria-label": `Figure ${number}`,
    });
    live.addEventListener("pointerenter", () => QUICK.pool.start());
    live.addEventListener("focusin", () => QUICK.pool.start());
    const onSlider = () => this.changed(this.runningFullRun());
    const onSwitch = () => this.changed(this.fullRun);
    this.settings = new Settings(live, this.figure, onSlider, onSwitch);
    const redraw = () => this.show(this.stage.panels);
    this.compareBox = checkbox(this.settings.row, "compare", "The paper's curves behind", redraw);
    this.compareBox.checked = true;

    this.stage = new Stage(live);
    this.status = new Status(live);
    this.runPanel = isSimulated ? new RunPanel(live, () => this.startOrStop()) : null;

    const buttons = element(live, "div", { class: "brm-buttons" });
    const save = () => download(this.stage.panels, `figure${number}.csv`);
    button(buttons, "Back to the paper", () => this.goBack());
    this.downloadButton = button(buttons, "Download CSV", save);
    this.link = element(buttons, "a", {}, "Link to this view");
  }

  goBack() {
    this.settings.controls.restore();
    this.stage.hidden.clear();
    this.changed(this.runningFullRun());
  }

  changed(fullRun) {
    this.recompute(fullRun);
    showAddress(this.link.href);
  }

  simulationAt(scale) {
    return new Simulation(this.settings.layout(scale), scale);
  }

  // The one for these settings, if this figure or another has started it.
  runningFullRun() {
    if (!PAPER.isLoaded || !this.figure.isSimulated) {
      return null;
    }
    const run = fullRunOf(this.simulationAt(PAPER));
    return run.isRunning ? run : null;
  }

  async startOrStop() {
    if (this.fullRun?.isRunning) {
      this.fullRun.stop();
      return;
    }
    this.root.setAttribute("aria-busy", true);
    try {
      await PAPER.load();
    } catch (error) {
      this.fail(error);
      return;
    }
    const run = fullRunOf(this.simulationAt(PAPER));
    run.start();
    for (const figure of figuresOfThePage) {
      if (figure === this || figure.runningFullRun() === run) {
        figure.recompute(run);
      }
    }
  }

  recompute(fullRun = null) {
    if (fullRun !== this.fullRun) {
      this.fullRun?.leave(this);
      fullRun?.viewers.add(this);
      this.fullRun = fullRun;
    }
    const isQuick = !fullRun && !this.settings.areThePapers;
    this.simulation = fullRun || isQuick ? this.simulationAt(isQuick ? QUICK : PAPER) : null;
    QUICK.pool.want(this, {
      jobs: isQuick ? this.simulation.jobs : [],
      onNews: (changesThePicture) => this.onNews(changesThePicture),
      onFailure: (error) => this.fail(error),
    });
    QUICK.forgetOldJobs();
    this.compareBox.disabled = !this.simulation;
    this.status.showCall(this.settings.call(this.simulation?.scale));
    this.link.href = this.settings.address;
    this.drawnAt = 0;
    this.isStale = true;
    this.update();
  }

  onNews(changesThePicture) {
    this.isStale ||= changesThePicture;
    if (this.fullRun && !this.fullRun.isRunning) {
      this.update(); // it has ended, or been stopped
    } else if (this.timer === null) {
      const due = this.drawnAt + PAUSES[this.simulation.scale.name];
      this.timer = setTimeout(() => this.update(), due - performance.now());
    }
  }

  update() {
    clearTimeout(this.timer);
    this.timer = null;
    if (this.fullRun) {
      this.runPanel.show(this.fullRun, this.simulation);
    } else {
      this.runPanel?.clear();
    }
    if (!this.simulation) {
      this.show(this.settings.stored.panels);
      this.say(this.settings.stored.notes);
    } else if (this.isStale) {
      this.isStale = false;
      this.drawSimulation();
    }
  }

  drawSimulation() {
    const { areThePapers, stored, switchedOn } = this.settings;
    const { isDone, finished, samples, statement } = this.simulation;
    const ends = areThePapers ? this.figure.longest : [];
    const { panels, remarks } = this.simulation.content(switchedOn.includes("log_y"), ends);
    const hasPoints = panels.some(({ curves }) => curves.some(({ x }) => x.length > 0));
    if (isDone || hasPoints || this.fullRun) {
      this.drawnAt = hasPoints ? performance.now() : 0;
      this.show(panels);
      this.root.dispatchEvent(new Event("brm-drawn"));
    }
    this.status.showProgress(finished, samples);
    const lines = areThePapers ? stored.notes : [statement, CHANGED, ...remarks];
    this.say(lines, { busy: this.fullRun ? this.fullRun.isRunning : !isDone });
  }

  show(panels) {
    const compares = this.simulation && this.compareBox.checked;
    const behind = compares ? this.settings.stored.panels : [];
    // While the paper's own figure fills in, its axes hold still.
    this.stage.show(panels, behind, { framesBoth: this.settings.areThePapers });
  }

  fail(error) {
    this.say([`The simulation failed: ${error}`]);
  }

  say(lines, { busy = false } = {}) {
    this.status.say(lines);
    this.root.setAttribute("aria-busy", busy);
    this.downloadButton.disabled = busy;
  }
}
