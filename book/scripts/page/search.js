// The search results. A snippet has the chapter's words, without its buttons or formulas.

const CODE = ".cell, div.highlight";
const LEFT_OUT = ".headerlink, script, style, noscript, div.math, .cell summary";

function textOf(html, anchor) {
  const article = new DOMParser().parseFromString(html, "text/html").querySelector("article");
  if (!article) {
    return "";
  }
  for (const node of article.querySelectorAll(LEFT_OUT)) {
    node.remove();
  }
  for (const formula of article.querySelectorAll("span.math")) {
    formula.textContent = "…";
  }
  const section = anchor && article.querySelector(`[id="${anchor.slice(1)}"]`);
  const part = section || article;
  part.append(...part.querySelectorAll(CODE)); // a snippet is from the first match, so prose wins
  return part.textContent;
}

// Sphinx stores the words for only the first result that is opened. In a link they serve for all.
function putTheWordsInTheLinks() {
  const highlight = localStorage.getItem("sphinx_highlight_terms") ?? "";
  for (const link of document.querySelectorAll("#search-results li > a")) {
    link.search ||= new URLSearchParams({ highlight });
  }
}

document.addEventListener("DOMContentLoaded", () => {
  Search.htmlToText = textOf; // Search is Sphinx's
  const results = document.getElementById("search-results");
  new MutationObserver(putTheWordsInTheLinks).observe(results, { childList: true, subtree: true });
});
