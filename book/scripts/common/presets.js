// A row of buttons, each of which sets some sliders and says what to notice.

import { button, element } from "./dom.js";

export class Presets {
  // Each of the `presets` has a `text`.
  constructor(parent, presets, onChoice) {
    const row = element(parent, "div", { class: "brm-buttons brm-presets" });
    element(row, "span", {}, "Try:");
    this.presets = presets;
    this.buttons = presets.map((preset) => button(row, preset.text, () => onChoice(preset)));
    for (const [k, one] of this.buttons.entries()) {
      one.dataset.preset = k;
    }
  }

  // Shows as pressed the button of the preset for which `isInUse` holds.
  mark(isInUse) {
    for (const [k, one] of this.buttons.entries()) {
      one.setAttribute("aria-pressed", isInUse(this.presets[k]));
    }
  }
}
