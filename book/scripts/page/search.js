// The snippets under search results: the chapter's words, without its buttons or raw LaTeX.

const SYMBOLS = {
  alpha: "α",
  approx: "≈",
  beta: "β",
  delta: "δ",
  Delta: "Δ",
  ell: "ℓ",
  ge: "≥",
  infty: "∞",
  lambda: "λ",
  Lambda: "Λ",
  langle: "⟨",
  le: "≤",
  phi: "φ",
  Phi: "Φ",
  pi: "π",
  pm: "±",
  rangle: "⟩",
  rho: "ρ",
  sigma: "σ",
  sqrt: "√",
  sum: "Σ",
  tau: "τ",
  times: "×",
  to: "→",
  varepsilon: "ε",
};
const FUNCTIONS = ["exp", "ln", "max"];
const CODE = ".cell, div.highlight";
const LEFT_OUT = ".headerlink, script, style, noscript, div.math, .cell summary";

// A formula in a sentence, as plain text. Commands that only change its look are dropped.
function plain(tex) {
  const spelt = (_, name) => SYMBOLS[name] ?? (FUNCTIONS.includes(name) ? name : "");
  const withSymbols = tex.replace(/\\([a-zA-Z]+)/g, spelt);
  return withSymbols.replace(/\\.|[{}]/g, "");
}

function textOf(html, anchor) {
  const article = new DOMParser().parseFromString(html, "text/html").querySelector("article");
  if (!article) {
    return "";
  }
  for (const node of article.querySelectorAll(LEFT_OUT)) {
    node.remove();
  }
  for (const formula of article.querySelectorAll("span.math")) {
    formula.textContent = plain(formula.textContent);
  }
  const section = anchor && article.querySelector(`[id="${anchor.slice(1)}"]`);
  const part = section || article;
  part.append(...part.querySelectorAll(CODE)); // a snippet is from the first match, so prose wins
  return part.textContent;
}

document.addEventListener("DOMContentLoaded", () => {
  Search.htmlToText = textOf; // Search is Sphinx's
});
