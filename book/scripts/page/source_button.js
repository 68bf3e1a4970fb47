// The button that downloads a page's source. A browser would show the file instead, and may garble
// it. From file:// it cannot be fetched, so its text is in a script that downloads.py puts beside it.

import { saveFile } from "../common/dom.js";

document.addEventListener("click", (event) => {
  const link = event.target.closest?.(".btn-download-source-button");
  if (!link || link.href.endsWith(".zip")) {
    return;
  }
  event.preventDefault();
  const name = decodeURIComponent(link.href.split("/").at(-1));
  const script = document.createElement("script");
  script.src = `${link.href}.js`;
  script.onload = () => saveFile(window.brmSource, name, "application/octet-stream");
  document.head.append(script);
});
