// A figure with its sliders. It shows the stored runs, a quick simulation, or a full run.

import { bringIntoView, button, commitTypingOnClick, element, write } from "../common/dom.js";
import { withCommas } from "../common/numbers.js";
import { Presets } from "../common/presets.js";
import { fallBack } from "../common/support.js";
import { keepLinks, showAddress } from "./address.js";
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
const DOWNLOAD = "Download CSV";
const NOT_PRINTED =
  "This printed picture is the paper's figure, and not the one that you had on the screen. " +
  "To draw yours, run";
const figuresOfThePage = new Set();

addEventListener("popstate", () => {
  for (const figure of figuresOfThePage) {
    figure.guarded(() => figure.followTheAddress());
  }
});

export class LiveFigure {
  // `figure` is what book/builder/page_data.py says of it.
  constructor(root, figure) {
    this.root = root;
    this.figure = figure;
    this.simulation = null; // the stored runs need none
    this.fullRun = null; // set while the simulation is a run at the paper's scale
    this.runAtTheClick = null; // the full run that was in progress as the latest click began
    this.timer = null;
    this.drawnAt = 0;
    this.isStale = true;
    this.isFileWanted = false; // the reader has asked for it before the simulation was done
    figuresOfThePage.add(this);
    this.guarded(() => {
      this.build();
      root.classList.add("is-live");
      this.recompute();
    });
  }

  // Runs `action`, and falls back to the still picture on an error. All drawing goes through here,
  // so that no error leaves the figure blank or busy.
  guarded(action) {
    try {
      action();
    } catch (error) {
      this.giveUp(error);
    }
  }

  giveUp(error) {
    figuresOfThePage.delete(this);
    clearTimeout(this.timer);
    QUICK.pool.setRequest(this, null);
    this.fullRun?.leave(this);
    fallBack(this.root, error);
  }

  build() {
    const { number, summary, presets, compared, isSimulated } = this.figure;
    this.printNote = element(this.root, "p", { class: "brm-print-note" });
    const live = element(this.root, "div", {
      class: "brm-live",
      role: "group",
      "aria-label": `Figure ${number}`,
    });
    // A typed value may end or join a full run, but the button must do what it said.
    const noteTheRun = () => {
      this.runAtTheClick = this.fullRun?.isRunning ? this.fullRun : null;
    };
    live.addEventListener("click", noteTheRun, { capture: true });
    commitTypingOnClick(live);
    live.addEventListener("pointerenter", () => QUICK.pool.start());
    live.addEventListener("focusin", () => QUICK.pool.start());
    const heading = element(live, "p", { class: "brm-heading" });
    element(heading, "b", {}, `Figure ${number}.`);
    heading.append(` ${summary}`);
    this.presets = new Presets(live, presets, ({ settings }) => this.use(settings));

    // On a phone, the sliders stay in view for as long as this part does.
    const slidersAndCharts = element(live, "div");
    const onSlider = () => this.changed(() => this.runningFullRun());
    const onSwitch = () => this.changed(() => this.fullRun);
    const start = JSON.parse(this.root.dataset.start);
    this.settings = new Settings(slidersAndCharts, this.figure, start, onSlider, onSwitch);

    this.stage = new Stage(slidersAndCharts, {
      compared,
      hidden: this.settings.hidden,
      onToggle: () => this.putInTheAddress(),
      onError: (error) => this.giveUp(error),
    });
    this.status = new Status(live);
    this.runPanel = isSimulated ? new RunPanel(live, () => this.startOrStop()) : null;

    const buttons = element(live, "div", { class: "brm-buttons" });
    button(buttons, "Back to the paper", () => this.backToThePaper());
    this.downloadButton = button(buttons, DOWNLOAD, () => this.saveWhenDone());
    this.link = element(buttons, "a", {}, "Link to this view");
  }

  use(settings, fullRunNow = () => this.runningFullRun()) {
    this.settings.controls.use(settings);
    this.settings.hidden.clear();
    this.stage.releaseAxes();
    this.changed(fullRunNow);
    bringIntoView(this.root.querySelector(".brm-plot"));
  }

  // The stored figure, just as the page would open with it.
  backToThePaper() {
    this.settings.resetSwitches();
    this.use({}, () => null);
  }

  saveWhenDone() {
    this.isFileWanted = this.root.getAttribute("aria-busy") === "true";
    write(this.downloadButton, this.isFileWanted ? `${DOWNLOAD} (when done)` : DOWNLOAD);
    if (!this.isFileWanted) {
      this.save();
    }
  }

  save() {
    const name = `figure${this.figure.number}`;
    if (!this.simulation || this.simulation.isDone) {
      download(this.panelsToSave(), `${name}.csv`);
      return;
    }
    const { finished, samples } = this.simulation;
    const partial = `${name}-partial-${finished}-of-${samples}-samples.csv`;
    download(this.panelsToSave(), partial, { isPartial: true });
  }

  // `fullRunNow` gives the full run that is to be shown from now on, if any.
  changed(fullRunNow) {
    this.guarded(() => {
      const { fullRun, simulation } = this;
      const wasRunning = fullRun?.isRunning;
      this.recompute(fullRunNow());
      if (wasRunning && this.fullRun !== fullRun) {
        this.runPanel.sayLeft(fullRun, simulation);
      }
      this.putInTheAddress();
    });
  }

  putInTheAddress() {
    keepLinks(this.figure.number, this.settings.forTheAddress, this.link);
    showAddress(this.link.href);
  }

  // After Back or Forward, the address may hold other settings than the figure has.
  followTheAddress() {
    const before = JSON.stringify(this.settings.forTheAddress);
    this.settings.takeFromTheAddress();
    if (JSON.stringify(this.settings.forTheAddress) !== before) {
      this.stage.releaseAxes();
      this.recompute(this.runningFullRun());
    }
  }

  // The panels for the CSV file. Each has all the τ of figure_data, and all that are plotted.
  panelsToSave() {
    const { areThePapers, stored, logY } = this.settings;
    if (!this.simulation) {
      return stored.panels;
    }
    const needed = areThePapers ? this.figure.longest : this.simulation.axisEnds();
    const ends = this.stage.frames.map((frame, k) => Math.max(frame.end ?? 0, needed[k] ?? 0));
    return this.simulation.panels(logY, ends);
  }

  simulationAt(scale) {
    return new Simulation(this.settings.layout(scale), scale);
  }

  // The full run in progress for these settings, started by any figure, or else null.
  runningFullRun() {
    if (!PAPER.isLoaded || !this.figure.isSimulated) {
      return null;
    }
    const run = fullRunOf(this.simulationAt(PAPER));
    return run.isRunning ? run : null;
  }

  async startOrStop() {
    if (this.runAtTheClick) {
      this.runAtTheClick.stop();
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
        figure.guarded(() => figure.recompute(run));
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
    QUICK.pool.setRequest(this, {
      jobs: isQuick ? this.simulation.jobs : [],
      onNews: (changesThePicture) => this.onNews(changesThePicture),
      onFailure: (error) => this.fail(error),
    });
    QUICK.forgetOldJobs();
    if (this.settings.areThePapers) {
      this.stage.releaseAxes();
    }
    this.presets.mark(({ settings }) => this.settings.controls.areAt(settings));
    this.settings.compareBox.disabled = !this.simulation;
    const call = this.settings.call(this.simulation?.scale);
    this.status.showCall(call);
    const isThePicture = this.settings.areThePapers && this.settings.switchedOn.length === 0;
    this.printNote.textContent = isThePicture ? "" : `${NOT_PRINTED} ${call}.`;
    keepLinks(this.figure.number, this.settings.forTheAddress, this.link);
    this.drawnAt = 0;
    this.isStale = true;
    this.update();
  }

  onNews(changesThePicture) {
    this.isStale ||= changesThePicture;
    if (this.fullRun && !this.fullRun.isRunning) {
      this.guarded(() => this.update()); // it has ended, or been stopped
    } else if (this.timer === null) {
      const due = this.drawnAt + PAUSES[this.simulation.scale.name];
      this.timer = setTimeout(() => this.guarded(() => this.update()), due - performance.now());
    }
  }

  update() {
    clearTimeout(this.timer);
    this.timer = null;
    if (this.fullRun) {
      this.runPanel.show(this.fullRun, this.simulation);
    } else {
      this.runPanel?.offer();
    }
    if (!this.simulation) {
      this.drawStored();
    } else if (this.isStale) {
      this.isStale = false;
      this.drawSimulation();
    }
  }

  drawStored() {
    const { panels, notes } = this.settings.stored;
    this.stage.frameBy(this.settings.references(panels.length));
    this.stage.show(panels, { faintKey: "", isFinished: true });
    this.stage.showProgress("", 0);
    this.say(notes);
  }

  drawSimulation() {
    const { areThePapers, stored } = this.settings;
    const { isDone, finished, samples, statement } = this.simulation;
    const panels = this.panelsInTheirFrames();
    const hasPoints = panels.some(({ curves }) => curves.some(({ x }) => x.length > 0));
    if (isDone || hasPoints || this.fullRun || this.stage.charts.length === 0) {
      this.drawnAt = hasPoints ? performance.now() : 0;
      this.stage.show(panels, { faintKey: this.faintKey(), isFinished: isDone });
      this.root.dispatchEvent(new Event("brm-drawn"));
    } else {
      this.stage.blankDistances();
    }
    const busy = this.fullRun ? this.fullRun.isRunning : !isDone;
    const count = `${withCommas(finished)} of ${withCommas(samples)} samples`;
    const progress = `${busy ? "Simulating" : "Stopped"}: ${count}`;
    this.stage.showProgress(isDone ? "" : progress, isDone ? 1 : finished / samples);
    const remarks = this.simulation.remarks(panels);
    const others = areThePapers ? stored.notes.slice(1) : [CHANGED, ...remarks];
    this.say([isDone ? statement : `${BRM.notes.UNFINISHED} ${statement}`, ...others], { busy });
  }

  panelsInTheirFrames() {
    const { simulation, settings, stage } = this;
    stage.frameBy(settings.references(simulation.layout.length, simulation.scale));
    const draft = () =>
      simulation.panels(
        settings.logY,
        stage.frames.map(({ end }) => end),
      );
    const panels = draft();
    if (settings.areThePapers) {
      return panels;
    }
    const needed = simulation.axisEnds();
    const moved = stage.frames.map((frame, k) =>
      frame.adjustEnd(panels[k].curves, needed[k], { isFinished: simulation.isDone }),
    );
    return moved.includes(true) ? draft() : panels;
  }

  faintKey() {
    if (!this.settings.compareBox.checked) {
      return "";
    }
    const { frames } = this.stage;
    const isOneOfSeveral = frames.length < this.settings.stored.panels.length;
    const what = isOneOfSeveral ? `panel ${frames[0].reference.axes.title},` : "the same figure";
    const times = this.figure.quickPanels ? ", and at the same times" : "";
    return `Faint: ${what} at the paper's parameters${times}.`;
  }

  fail(error) {
    this.isFileWanted = false;
    write(this.downloadButton, DOWNLOAD);
    this.stage.showProgress("", 0);
    this.say([`The simulation failed: ${error}`]);
  }

  say(lines, { busy = false } = {}) {
    this.status.say(lines);
    this.root.setAttribute("aria-busy", busy);
    if (this.isFileWanted) {
      this.saveWhenDone();
    }
  }
}
