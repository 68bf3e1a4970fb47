// A figure's points as a CSV file, with the columns of figure_data.

import { saveFile } from "../common/dom.js";

const BYTE_ORDER_MARK = "\ufeff"; // it makes spreadsheets read λ and Λ correctly
const LETTERS = "abcdefghijklmnopqrstuvwxyz";

// If `isPartial`, the label of a simulated curve says so.
function rowsOf(panel, { label, x, y, error }, isPartial) {
  const curve = isPartial && error ? `${label} (partial)` : label;
  return x.map((_, k) => {
    const stderr = Number.isFinite(error?.[k]) ? error[k] : "";
    return `${panel},"${curve}",${x[k]},${y[k]},${stderr}`;
  });
}

function asCsv(panels, isPartial) {
  const rows = panels.flatMap(({ curves }, position) =>
    curves.flatMap((curve) => rowsOf(LETTERS[position], curve, isPartial)),
  );
  return `${BYTE_ORDER_MARK}${["panel,curve,x,y,stderr", ...rows].join("\n")}\n`;
}

export function download(panels, name, { isPartial = false } = {}) {
  saveFile(asCsv(panels, isPartial), name, "text/csv");
}
