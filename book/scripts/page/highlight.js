// On a page that a search has led to: highlight the words, and show the first of them.

const SPHINX_DELAY = 10; // milliseconds, after which it has highlighted

function showTheFirstMatch() {
  const matches = [...document.querySelectorAll("article span.highlighted")];
  const first = matches.find((match) => !match.closest("details:not([open])")) ?? matches[0];
  for (const details of document.querySelectorAll("article details")) {
    details.open ||= details.contains(first ?? null);
  }
  first?.scrollIntoView({ block: "center", behavior: "instant" });
}

// Sphinx does not highlight on a page that has loaded its search, and the theme loads that on all.
addEventListener("load", async () => {
  if (!new URL(location.href).searchParams.has("highlight")) {
    return;
  }
  await window.MathJax?.startup?.promise; // a highlight inside a formula's source would break it
  SphinxHighlight.highlightSearchWords();
  if (!location.hash) {
    setTimeout(showTheFirstMatch, SPHINX_DELAY);
  }
});
