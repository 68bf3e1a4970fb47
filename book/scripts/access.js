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
