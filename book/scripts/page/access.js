// Keeping the text within reach, for a keyboard and on a phone.

// Whatever scrolls sideways has to be within reach of the keyboard. A table then says that it does.
addEventListener("load", async () => {
  await window.MathJax?.startup?.promise;
  for (const box of document.querySelectorAll("article :is(pre, div.math, .text_html)")) {
    if (box.scrollWidth > box.clientWidth) {
      box.tabIndex = 0;
      box.classList.add("brm-scrolls");
    }
  }
});

// On a phone the two lists of contents are drawers, which would stay open over the chosen section.
document.addEventListener("click", (event) => {
  event.target.closest("dialog[id$=sidebar-modal] a")?.closest("dialog").close();
});

// A link to a row of the scorecard unfolds the table, and that row's evidence.
async function showTheLinkedRow() {
  const row = document.querySelector("table.scorecard :target")?.closest("tr");
  if (row) {
    row.closest("details").open = true;
    row.querySelector("details").open = true;
    await window.MathJax?.startup?.promise; // typesetting moves the row
    row.scrollIntoView({ behavior: "instant" });
  }
}
addEventListener("load", showTheLinkedRow);
addEventListener("hashchange", showTheLinkedRow);

// On paper nothing can be unfolded, so a printed chapter has the whole scorecard.
addEventListener("beforeprint", () => {
  const folded = document.querySelectorAll(
    ":is(details:has(table.scorecard), table.scorecard details):not([open])",
  );
  const setOpen = (isOpen) => {
    for (const details of folded) {
      details.open = isOpen;
    }
  };
  setOpen(true);
  addEventListener("afterprint", () => setOpen(false), { once: true });
});
