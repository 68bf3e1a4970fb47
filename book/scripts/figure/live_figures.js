// Makes every <div class="brm-figure"> of a page interactive.

import { kernelsOrMessage } from "../common/support.js";
import { LiveFigure } from "./figure.js";

document.addEventListener("DOMContentLoaded", async () => {
  const roots = [...document.querySelectorAll(".brm-figure")];
  for (const root of roots) {
    root.setAttribute("aria-busy", true);
  }
  for (const root of roots) {
    if (await kernelsOrMessage(root)) {
      new LiveFigure(root, BRM.figures[root.id]);
    } else {
      root.setAttribute("aria-busy", false);
    }
  }
  const linked = roots.find((root) => `#${root.id}` === location.hash);
  linked?.scrollIntoView(); // the page has grown since the browser scrolled to the anchor
});
