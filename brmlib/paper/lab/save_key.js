// A text widget keeps every key to itself, so JupyterLab never sees a Ctrl+S pressed in a number
// box. This enters the number, and saves when its picture is finished. If that takes a while, or
// there is no new picture, it saves the rest of the notebook first.

const PATIENCE = 1000; // milliseconds

function onKey(event) {
  const isSaveKey = (event.ctrlKey || event.metaKey) && event.key === "s";
  const explorer = event.target.closest?.(".brm-explorer");
  if (!isSaveKey || !explorer || !event.target.matches("input[type=text]")) {
    return;
  }
  event.preventDefault();
  event.target.blur();
  const save = () => explorer.dispatchEvent(new KeyboardEvent("keydown", event));
  let hasSaved = false;
  const early = setTimeout(() => {
    hasSaved = true;
    save();
  }, PATIENCE);
  const watcher = new MutationObserver(() => {
    watcher.disconnect();
    clearTimeout(early);
    setTimeout(save, hasSaved ? PATIENCE : 0); // JupyterLab ignores a save during another
  });
  watcher.observe(explorer.querySelector(".brm-copy-rules"), { childList: true, subtree: true });
}

window.brmOnKey ??= onKey; // all explorers share one listener
document.addEventListener("keydown", window.brmOnKey, { capture: true });
