// All that a reader has chosen for one figure: its sliders, its switches and its hidden curves.

import { Controls } from "../common/controls.js";
import { checkbox, element } from "../common/dom.js";
import { indexOfNearest } from "../common/numbers.js";
import { filledIn } from "../physics/content.js";
import { readSettings } from "./address.js";

const LABEL_SEPARATOR = ";";

export class Settings {
  constructor(parent, figure, start, onSlider, onSwitch) {
    this.figure = figure;
    this.start = new Map(Object.entries(start));
    this.controls = new Controls(parent, figure.sliders, figure.defaults, onSlider);
    this.row = element(parent, "div", { class: "brm-buttons" });
    const labels = Object.entries(figure.switches);
    this.switches = labels.map(([name, label]) => checkbox(this.row, name, label, onSwitch));
    this.compareBox = checkbox(this.row, "compare", "Faint curves to compare", onSwitch);
    this.hidden = new Set(); // the labels of the curves that the reader has switched off
    this.takeFromTheAddress();
  }

  // Without settings in the address bar, it takes the chapter's `start` values.
  takeFromTheAddress() {
    const inTheAddress = readSettings(this.figure.number);
    const linked = inTheAddress.size > 0 ? inTheAddress : this.start;
    this.controls.restore(linked);
    for (const box of this.switches) {
      box.checked = linked.get(box.name) === "1";
    }
    this.compareBox.checked = linked.get("compare") !== "0";
    this.hidden.clear();
    for (const label of linked.get("hide")?.split(LABEL_SEPARATOR) ?? []) {
      this.hidden.add(label);
    }
  }

  resetSwitches() {
    this.compareBox.checked = true;
    for (const box of this.switches) {
      box.checked = false;
    }
  }

  // The names of the switches that are set
  get switchedOn() {
    return this.switches.filter((box) => box.checked).map((box) => box.name);
  }

  get logY() {
    return this.switchedOn.includes("log_y");
  }

  get areThePapers() {
    return this.controls.areThePapers();
  }

  // The paper's own panels and notes, with these switches
  get stored() {
    return this.figure.stored[this.switchedOn.join(" ")];
  }

  // For each of `count` panels at this `scale`: the same `panel` at the paper's parameters, and the
  // `end` of its τ axis. Growth is shown at other times at the quick scale, so there it has its
  // own.
  references(count, scale) {
    const { longest, panelSlider, quickPanels } = this.figure;
    const panels = (scale?.name === "quick" && quickPanels) || this.stored.panels;
    const references = panels.map((panel, k) => ({ panel, end: longest[k] }));
    if (count === panels.length) {
      return references;
    }
    const [value] = this.controls.values(panelSlider.name);
    return [references[indexOfNearest(panelSlider.values, value)]];
  }

  // The names and values for the address bar
  get forTheAddress() {
    const switches = this.switchedOn.map((name) => [name, 1]);
    const settings = [...this.controls.chosen(), ...switches];
    if (!this.compareBox.checked) {
      settings.push(["compare", 0]);
    }
    if (this.hidden.size > 0) {
      settings.push(["hide", [...this.hidden].join(LABEL_SEPARATOR)]);
    }
    if (settings.length === 0 && this.start.size > 0) {
      settings.push(["paper", 1]); // an empty address would open at the chapter's values
    }
    return settings;
  }

  // The Python that gives the same figure. Without a `scale`, it is the stored one.
  call(scale) {
    const keywords = [this.figure.number];
    if (scale) {
      keywords.push(...this.controls.chosen().map(([name, value]) => `${name}=${value}`));
      keywords.push(`scale="${scale.name}"`);
    }
    keywords.push(...this.switchedOn.map((name) => `${name}=True`));
    return `brm.figure(${keywords.join(", ")})`;
  }

  layout(scale) {
    const { given } = this.controls;
    const values = Object.fromEntries(given);
    values.alpha = this.controls.values("alpha")[0];
    values.beta = this.controls.values("beta")[0];
    const names = this.figure.sets.filter((name) => given.has(name));
    if (this.switchedOn.includes("prediction")) {
      names.push("prediction");
    }
    return filledIn(scale.layoutsOf(this.figure)[names.join(" ")], values);
  }
}
