// What stands under a figure: its small print, and the call that repeats it.

import { element } from "../common/dom.js";

export class Status {
  constructor(parent) {
    this.notes = element(parent, "div", { class: "brm-status", role: "status" });
    const line = element(parent, "p", { class: "brm-call" }, "In Python: ");
    this.call = element(line, "code");
  }

  say(lines) {
    if (this.notes.textContent === lines.join("")) {
      return; // a screen reader would read them out again
    }
    const [statement, ...remarks] = lines;
    this.notes.replaceChildren();
    element(this.notes, "p", {}, statement);
    for (const remark of remarks) {
      element(this.notes, "p", { class: "brm-remark" }, remark);
    }
  }

  showCall(call) {
    this.call.textContent = call;
  }
}
