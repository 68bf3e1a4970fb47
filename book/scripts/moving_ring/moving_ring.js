// Animates a ring in every <div class="brm-ring">. With data-simple it has only the sliders for λ
// and c, and no space-time diagram. data-setting names the setting that it opens with.

import { Controls } from "../common/controls.js";
import { bringIntoView, button, element, pressButton, write } from "../common/dom.js";
import { withCommas } from "../common/numbers.js";
import { Presets } from "../common/presets.js";
import { fallBack, kernelsOrMessage } from "../common/support.js";
import { Circle, Diagram, Histogram } from "./ring_pictures.js";
import { Traffic } from "./traffic.js";

const { length, defaults, settings, sliders } = BRM.ring;
const MILLISECONDS_PER_STEP = 1000 / 120; // whatever the screen's own rate
const MOST_STEPS_PER_FRAME = 8;

class MovingRing {
  constructor(root, kernels) {
    this.root = root;
    this.kernels = kernels;
    this.sample = 0;
    this.frame = null;
    this.steppedUntil = null; // on the clock of the frames
    this.isVisible = false;
    this.isPlaying = !matchMedia("(prefers-reduced-motion: reduce)").matches;
    this.build(element(root, "div", { class: "brm-live" }), "simple" in root.dataset);
    root.classList.add("is-live");
    this.use(settings[root.dataset.setting ?? "sparse"]);
    const watcher = new IntersectionObserver((entries) => {
      this.isVisible = entries.at(-1).isIntersecting;
      this.schedule();
    });
    watcher.observe(root);
  }

  build(live, isSimple) {
    this.presets = new Presets(live, Object.values(settings), (setting) => {
      this.use(setting);
      bringIntoView(this.circle.pen.canvas);
    });
    const names = isSimple ? ["arrival_rate", "density"] : Object.keys(BRM.sliders);
    this.controls = new Controls(live, names, defaults, (name) => this.onSlider(name));
    const buttons = element(live, "div", { class: "brm-buttons" });
    const stage = element(live, "div", { class: "brm-stage brm-side-by-side" });
    this.status = element(live, "p", { class: "brm-status" });
    this.circle = new Circle(stage);
    this.histogram = new Histogram(stage);
    this.diagram = isSimple ? null : new Diagram(stage);
    const hold = () => {
      this.traffic.press();
      this.isPlaying = true; // under reduced motion the ring opens paused
      this.schedule();
      this.draw();
    };
    pressButton(buttons, "Hold a bus", hold, () => this.traffic.release());
    this.playButton = button(buttons, "", () => {
      this.isPlaying = !this.isPlaying;
      this.schedule();
      this.draw();
    });
    button(buttons, "Start again", () => this.startAnother());
    this.menu = isSimple ? null : this.addMenu(buttons);
  }

  addMenu(parent) {
    const label = element(parent, "label", {}, "Model");
    const menu = element(label, "select", { name: "model" });
    for (const name of Object.keys(sliders)) {
      menu.add(new Option(name));
    }
    menu.addEventListener("change", () => this.restart());
    return menu;
  }

  get run() {
    const model = this.menu?.value ?? "BRMPU";
    const chosen = (name) => this.controls.values(name)[0];
    return {
      model,
      rate: chosen(model === "BRMPU" ? "arrival_rate" : "decay_rate"),
      alpha: chosen("alpha"),
      beta: chosen("beta"),
      density: chosen("density"),
      start: this.setting.start,
    };
  }

  use(setting) {
    this.setting = setting;
    const { arrival_rate, density } = setting;
    this.controls.defaults = { ...defaults, arrival_rate: [arrival_rate], density: [density] };
    this.controls.use({});
    if (this.menu) {
      this.menu.value = "BRMPU";
    }
    this.restart();
  }

  onSlider(name) {
    if (name === "density") {
      this.restart();
    } else {
      this.traffic.setRules(this.run);
      this.showSettings();
    }
  }

  startAnother(reason = "") {
    this.sample += 1;
    this.restart(reason);
  }

  restart(reason = "") {
    const { seeds } = BRM.engine;
    this.reason = reason;
    this.traffic = new Traffic(this.kernels, this.run, seeds[this.sample % seeds.length]);
    this.diagram?.clear();
    this.showSettings();
    this.schedule();
  }

  showSettings() {
    const { model } = this.run;
    this.controls.enableOnly(sliders[model]);
    const isUnchanged = model === "BRMPU" && this.controls.areAt({});
    this.presets.mark((setting) => isUnchanged && setting === this.setting);
    this.draw();
  }

  onFrame(now) {
    this.steppedUntil ??= now;
    const due = Math.round((now - this.steppedUntil) / MILLISECONDS_PER_STEP);
    this.steppedUntil += due * MILLISECONDS_PER_STEP;
    for (let count = 0; count < Math.min(due, MOST_STEPS_PER_FRAME); count++) {
      this.traffic.step();
      this.diagram?.addRow(this.traffic);
    }
    if (this.isMeantToBeEven && this.traffic.hasJammedByItself) {
      this.startAnother(" The last ring jammed by itself, as even traffic does in the end.");
      return;
    }
    this.draw();
    this.requestFrame();
  }

  // The experiment of holding a bus needs even traffic, which on so short a ring does not last.
  get isMeantToBeEven() {
    const isUnchanged = this.run.model === "BRMPU" && this.controls.areThePapers();
    return this.setting.start === "even" && isUnchanged;
  }

  requestFrame() {
    this.frame = requestAnimationFrame((now) => {
      try {
        this.onFrame(now);
      } catch (error) {
        fallBack(this.root, error);
      }
    });
  }

  schedule() {
    write(this.playButton, this.isPlaying ? "Pause" : "Play");
    cancelAnimationFrame(this.frame);
    this.steppedUntil = null;
    if (this.isPlaying && this.isVisible) {
      this.requestFrame();
    }
  }

  draw() {
    const { ring, headways, recentWait, velocity } = this.traffic;
    this.circle.draw(this.traffic);
    this.histogram.draw(headways, recentWait);
    const start = this.setting.start === "even" ? "an even start" : "a random start";
    const age = `L = ${length}, ${ring.buses} buses, ${withCommas(ring.time)} steps from ${start}.`;
    const speed = ring.time > 0 ? ` Recent velocity ${velocity.toFixed(2)}.` : "";
    write(this.status, `${age}${speed}${this.aboutTheHold()}`);
  }

  aboutTheHold() {
    const { markedStop, isHolding, stepsHeld, stepsOwed } = this.traffic;
    if (markedStop === null) {
      return this.reason;
    }
    if (isHolding && !this.isPlaying) {
      return ` The red bus will be held for ${stepsOwed} more steps, once you press Play.`;
    }
    return ` The red bus ${isHolding ? "has been" : "was"} held for ${withCommas(stepsHeld)} steps.`;
  }
}

document.addEventListener("DOMContentLoaded", async () => {
  for (const root of document.querySelectorAll(".brm-ring")) {
    const kernels = await kernelsOrMessage(root);
    try {
      if (kernels) {
        new MovingRing(root, kernels);
      }
    } catch (error) {
      fallBack(root, error);
    }
  }
});
