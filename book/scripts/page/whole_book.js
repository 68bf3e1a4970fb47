// For the PDF: replaces a page by the articles of all pages, with links between them made internal.

import { element } from "../common/dom.js";

const NOT_PRINTED =
  ".headerlink, .viewcode-link, .brm-ring, .screen-only, .tag_hide-input > details";

function unfold(details) {
  const summary = details.querySelector("summary");
  const title = document.createElement("p");
  title.className = "brm-solution";
  title.textContent = (summary.querySelector(".collapsed") ?? summary).textContent;
  summary.remove();
  details.replaceWith(title, ...details.childNodes);
}

// On paper nothing folds, so the table keeps the verdicts, and the evidence follows it.
function moveEvidenceBelow(scorecard) {
  const list = document.createElement("ol");
  list.className = "scorecard-evidence";
  for (const details of scorecard.querySelectorAll("details")) {
    const summary = details.querySelector("summary");
    summary.remove();
    const item = element(list, "li");
    element(item, "b", {}, summary.textContent);
    item.append(...details.childNodes);
    details.replaceWith(summary.textContent);
  }
  scorecard.after(list);
}

function turnInward(link, chapter, chapters) {
  const [address, anchor] = new URL(link.getAttribute("href"), chapter.address).href.split("#");
  const target = chapters.find((other) => other.address === address);
  if (target) {
    link.href = anchor ? `#${target.id}--${anchor}` : `#${target.id}`;
  } else if (address.startsWith("file:")) {
    link.replaceWith(link.textContent); // a download
  }
}

function articleOf(chapter, chapters) {
  const page = new DOMParser().parseFromString(chapter.text, "text/html");
  const article = page.querySelector("article.bd-article");
  for (const node of article.querySelectorAll(NOT_PRINTED)) {
    node.remove();
  }
  for (const scorecard of article.querySelectorAll("table.scorecard")) {
    moveEvidenceBelow(scorecard);
  }
  for (const details of article.querySelectorAll("details")) {
    unfold(details);
  }
  for (const node of article.querySelectorAll("[id]")) {
    node.id = `${chapter.id}--${node.id}`;
  }
  for (const image of article.querySelectorAll("img")) {
    image.src = new URL(image.getAttribute("src"), chapter.address);
  }
  for (const link of article.querySelectorAll("a[href]")) {
    turnInward(link, chapter, chapters);
  }
  article.id = chapter.id;
  return article;
}

const titleOf = (article) => article.querySelector("h1").textContent;

function addContents(parent, articles) {
  const contents = element(parent, "nav", { class: "brm-contents" });
  element(contents, "h2", {}, "Contents");
  for (const article of articles) {
    const entry = element(contents, "a", { href: `#${article.id}` });
    element(entry, "span", {}, titleOf(article));
    element(entry, "span", { class: "brm-sheet" });
  }
}

// `sheets` has the number of the sheet that each id is on.
export function numberContents(sheets) {
  for (const entry of document.querySelectorAll(".brm-contents a")) {
    entry.querySelector(".brm-sheet").textContent = sheets[entry.hash.slice(1)];
  }
}

// Each chapter has an `id`, and the `address` and `text` of its page.
export async function assemble(chapters) {
  const articles = chapters.map((chapter) => articleOf(chapter, chapters));
  const [cover, ...others] = articles;
  await MathJax.startup.promise;
  document.body.replaceChildren();
  const main = element(document.body, "main", { class: "bd-content brm-whole" });
  main.append(cover);
  addContents(main, articles);
  main.append(...others);
  document.title = titleOf(cover);
  await MathJax.typesetPromise([main]);
  await Promise.all([...document.images].map((image) => image.decode()));
}
