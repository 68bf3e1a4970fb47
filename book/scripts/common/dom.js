// Making elements. Text is always added as text, and never as markup.

const CLICK_DELAY = 50; // milliseconds, at most, from a pointer coming up to its click
const MINUTE = 60_000;

export function element(parent, tag, attributes = {}, text = "") {
  const child = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    child.setAttribute(name, value);
  }
  child.textContent = text;
  parent.append(child);
  return child;
}

// Sets a node's text. Unchanged text is skipped, or a screen reader would repeat it. The text node
// is reused, since discarded ones pile up in memory through a long run.
export function write(node, text) {
  if (node.childNodes.length !== 1) {
    node.replaceChildren(text); // it is new, or a search has highlighted some of its words
  } else if (node.firstChild.data !== text) {
    node.firstChild.data = text;
  }
}

export function button(parent, text, onClick) {
  const child = element(parent, "button", { type: "button" }, text);
  child.addEventListener("click", onClick);
  return child;
}

// A button that tells when it goes down and when it comes up, by pointer or by key.
export function pressButton(parent, text, onDown, onUp) {
  const child = element(parent, "button", { type: "button", class: "brm-press" }, text);
  const isItsKey = ({ key }) => key === " " || key === "Enter";
  let wasPressed = false; // by the pointer whose click is still to come
  child.addEventListener("pointerdown", (event) => {
    if (event.button === 0) {
      wasPressed = true;
      onDown();
    }
  });
  // On the window, since the pointer may have left the button by then.
  for (const type of ["pointerup", "pointercancel"]) {
    addEventListener(type, () => {
      onUp();
      setTimeout(() => {
        wasPressed = false;
      }, CLICK_DELAY);
    });
  }
  child.addEventListener("keydown", (event) => {
    if (isItsKey(event)) {
      event.preventDefault(); // or it would click as well
      if (!event.repeat) {
        onDown();
      }
    }
  });
  child.addEventListener("keyup", (event) => {
    if (isItsKey(event)) {
      event.preventDefault();
      onUp();
    }
  });
  child.addEventListener("blur", onUp);
  child.addEventListener("contextmenu", (event) => event.preventDefault()); // on a long touch
  // A screen reader may send a click with the pointer's events, with some of them, or with none.
  child.addEventListener("click", () => {
    if (!wasPressed) {
      onDown();
    }
    wasPressed = false;
    onUp();
  });
  return child;
}

// Leaving a text box commits its value, which may move or disable what is being clicked. So within
// `root`, the box is left only when the click is complete, just before the click takes effect.
export function commitTypingOnClick(root) {
  const clicked = ({ target }) => target.closest("button, a");
  const isTyping = () => document.activeElement?.matches("input[type=text]");
  root.addEventListener("mousedown", (event) => {
    if (clicked(event) && isTyping()) {
      event.preventDefault();
    }
  });
  const leaveTheBox = (event) => {
    if (clicked(event) && isTyping()) {
      const { top } = event.target.getBoundingClientRect();
      document.activeElement.blur();
      const moved = event.target.getBoundingClientRect().top - top;
      if (event.type === "contextmenu") {
        scrollBy({ top: moved, behavior: "instant" }); // the menu is for what is under the pointer
      }
    }
  };
  for (const type of ["click", "auxclick", "contextmenu"]) {
    root.addEventListener(type, leaveTheBox, { capture: true });
  }
}

export function checkbox(parent, name, text, onChange) {
  const label = element(parent, "label");
  const box = element(label, "input", { type: "checkbox", name });
  label.append(text);
  box.addEventListener("change", onChange);
  return box;
}

// Scrolls just far enough to show `node`, if there is one. On a phone it may be off the screen.
export function bringIntoView(node) {
  node?.scrollIntoView({ block: "nearest" });
}

export function saveFile(text, name, type) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), MINUTE);
}
