// Sliders, each with a box for an exact value. Their notches come from brmlib/paper/sliders.py.

import { button, element } from "./dom.js";
import { indexOfNearest } from "./numbers.js";
import { onSlide } from "./slider.js";

const DECIMAL = /^\+?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const LONGEST_QUOTE = 40;

// A list of values as text, such as "0.01, 0.1 and 0.5".
function inWords(values) {
  const others = values.slice(0, -1);
  return others.length > 0 ? `${others.join(", ")} and ${values.at(-1)}` : String(values[0]);
}

const asNumber = (text) => Number(text.trim().replace(",", "."));

// Whether `text` lists just these several `values`, as `inWords` does, in any order.
function lists(text, values) {
  const numbers = text.split(/,\s|\band\b/).map(asNumber);
  return values.length > 1 && String(numbers.sort((a, b) => a - b)) === String(values);
}

export class Controls {
  // `defaults` has the values of each unmoved slider. `onChange` is given the name of one that
  // moves.
  constructor(parent, names, defaults, onChange) {
    this.names = names;
    this.defaults = defaults;
    this.onChange = onChange;
    this.given = new Map(); // the values that the reader has chosen
    const grid = element(parent, "div", { class: "brm-controls" });
    this.complaint = element(parent, "p", { class: "brm-complaint", role: "alert" });
    this.rows = new Map(names.map((name) => [name, this.addRow(grid, name)]));
    this.show();
  }

  addRow(grid, name) {
    const { symbol, meaning, values: notches } = BRM.sliders[name];
    const title = `${symbol}, ${meaning}`;
    const row = element(grid, "div", { class: "brm-control" });
    element(row, "span", { "aria-hidden": true }, title);
    const slider = element(row, "input", {
      type: "range",
      name,
      min: 0,
      max: notches.length - 1,
      "aria-label": title,
    });
    const box = element(row, "input", {
      type: "text",
      inputmode: "decimal",
      autocomplete: "off",
      "aria-label": `Exact value of ${symbol}`,
      "data-for": name,
    });
    const undo = button(row, "↺", () => {
      this.change(name, "");
      slider.focus(); // the button has gone
    });
    const takeItsNotch = () => this.change(name, String(notches[slider.value]));
    onSlide(slider, takeItsNotch, () => this.show());
    box.addEventListener("change", () => this.change(name, box.value));
    box.addEventListener("focus", () => box.select());
    return { slider, box, undo };
  }

  values(name) {
    return this.given.has(name) ? [this.given.get(name)] : this.unmovedValues(name);
  }

  // Λ follows λ until it is chosen.
  unmovedValues(name) {
    if (name === "decay_rate" && this.names.includes("arrival_rate")) {
      return this.values("arrival_rate");
    }
    return this.defaults[name];
  }

  // The names and values that the reader has chosen, in the order of the sliders.
  chosen() {
    const names = this.names.filter((name) => this.given.has(name));
    return names.map((name) => [name, this.given.get(name)]);
  }

  areThePapers() {
    return this.names.every((name) => String(this.values(name)) === String(this.defaults[name]));
  }

  // Replaces all the chosen values by `texts`, a Map from names, and complains of bad ones.
  restore(texts = new Map()) {
    const complaints = this.names.map((name) => this.take(name, texts.get(name) ?? ""));
    this.complaint.textContent = complaints.filter(Boolean).join(" ");
    this.show();
  }

  // Replaces all the chosen values by those in the object `settings`.
  use(settings) {
    this.restore(new Map(Object.entries(settings).map(([name, value]) => [name, String(value)])));
  }

  // Whether the sliders are where `use(settings)` would put them.
  areAt(settings) {
    return this.names.every((name) => this.given.get(name) === settings[name]);
  }

  enableOnly(names) {
    for (const [name, { slider, box }] of this.rows) {
      slider.disabled = !names.includes(name);
      box.disabled = !names.includes(name);
    }
  }

  change(name, text) {
    const complaint = this.take(name, text);
    this.complaint.textContent = complaint;
    if (complaint) {
      this.rows.get(name).box.setAttribute("aria-invalid", true);
      return;
    }
    this.show();
    this.onChange(name);
  }

  // Takes a value as text, or returns what is wrong with it. No text means the paper's value.
  take(name, text) {
    const { values: notches, complaint } = BRM.sliders[name];
    const plain = text.trim().replace(",", ".");
    if (plain === "" || lists(text, this.unmovedValues(name))) {
      this.given.delete(name);
      return "";
    }
    const value = asNumber(text);
    if (!DECIMAL.test(plain) || value < notches[0] || value > notches.at(-1)) {
      return `${complaint}; got “${text.slice(0, LONGEST_QUOTE)}”.`;
    }
    this.given.set(name, value);
    return "";
  }

  show() {
    for (const [name, { slider, box, undo }] of this.rows) {
      const wayBack = `Put ${BRM.sliders[name].symbol} back to ${inWords(this.unmovedValues(name))}`;
      undo.title = wayBack;
      undo.setAttribute("aria-label", wayBack);
      undo.disabled = !this.given.has(name);
      const values = this.values(name);
      slider.value = indexOfNearest(BRM.sliders[name].values, values[0]);
      slider.setAttribute("aria-valuetext", inWords(values));
      box.value = inWords(values);
      box.removeAttribute("aria-invalid");
    }
  }
}
