// What stands in for a live figure or ring that cannot run.

import { loadKernels } from "../physics/kernels.js";
import { element } from "./dom.js";

const UNABLE =
  "The sliders need WebAssembly with SIMD, which this browser lacks or has switched off.";

// Removes the interactive parts of `root`, so that its still picture shows, and reports the error.
export function fallBack(root, error) {
  root.querySelector(".brm-live")?.remove();
  root.classList.remove("is-live");
  root.setAttribute("aria-busy", false);
  if (!root.querySelector(":scope > .brm-unable")) {
    const text = `The sliders have failed in this browser (${error}). Reloading the page may help.`;
    element(root, "p", { class: "brm-unable", role: "alert" }, text);
  }
}

// Resolves to the kernels, or else to null, with one line of explanation left in `root`.
export async function kernelsOrMessage(root) {
  const canShowThem = window.Worker && window.ResizeObserver;
  const kernels = canShowThem ? await loadKernels().catch(() => null) : null;
  if (!kernels) {
    element(root, "p", { class: "brm-unable" }, UNABLE);
  }
  return kernels;
}
