// Joins controls, worker and view, for every <div class="brm-explorer" data-explorer="…">.
function brmExplorer(root) {
  "use strict";

  const name = root.dataset.explorer, explorer = BRM.explorers[name];
  const only = root.dataset.only?.split(" "), sizes = { ...explorer.sizes, law: BRM.law };
  const part = (className, tag = "div") => brmElement(root, tag, { className });
  const state = { frame: null, finished: false, playing: true, visible: false };
  let seed = 1, stale = true, busy = false, fresh = false;

  const values = brmControls(part("brm-controls"), explorer, only, restart);
  const buttons = part("brm-buttons"), stage = part("brm-stage"), status = part("brm-status", "p");
  const view =
    name === "models" ? brmRingView(stage, sizes.length, !only) : brmChartView(stage, name, sizes);
  const button = (properties) => brmElement(buttons, "button", { type: "button", ...properties });
  const toggle = button({ onclick: () => (state.finished ? rerun() : play(!state.playing)) });
  button({ textContent: "Reset", onclick: () => restart(seed + 1) });

  const source = `${brmModels}${brmTheory}${brmJobs}(${brmServe})(brmJobs(brmModels(), brmTheory()))`;
  const worker = new Worker(URL.createObjectURL(new Blob([source], { type: "text/javascript" })));

  // At most one request is out, so a dragged slider never builds up a queue.
  function request() {
    if (busy || !state.visible || !(stale || (state.playing && !state.finished))) return;
    worker.postMessage(stale ? { name, values, sizes, seed } : null);
    [busy, fresh, stale] = [true, stale, false];
  }

  worker.onmessage = ({ data: frame }) => {
    if (frame) {
      view.draw(frame, fresh);
      status.textContent = frame.status;
      state.frame = frame;
    }
    state.finished = !frame && !stale;
    state.current = !stale;
    label();
    requestAnimationFrame(() => {
      busy = false;
      request();
    });
  };

  function label() {
    toggle.textContent = state.playing && !state.finished ? "Pause" : "Play";
  }

  function play(playing) {
    state.playing = playing;
    label();
    request();
  }

  function restart(newSeed = seed) {
    [seed, stale, state.finished, state.current] = [newSeed, true, false, false];
    request();
  }

  function rerun() {
    restart(seed + 1);
    play(true);
  }

  new IntersectionObserver((entries) => {
    state.visible = entries.at(-1).isIntersecting;
    request();
  }).observe(root);
  play(!matchMedia("(prefers-reduced-motion: reduce)").matches);
  root.explorer = { values, state, view };
}

document.addEventListener("DOMContentLoaded", () => {
  document.querySelectorAll(".brm-explorer").forEach(brmExplorer);
});
