// Making elements. Text is always added as text, and never as markup.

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
  if (!node.firstChild) {
    node.append(text);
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
  child.addEventListener("pointerdown", (event) => {
    if (event.button === 0) {
      child.setPointerCapture(event.pointerId);
      onDown();
    }
  });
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
  child.addEventListener("lostpointercapture", onUp);
  child.addEventListener("blur", onUp);
  child.addEventListener("contextmenu", (event) => event.preventDefault()); // on a long touch
  child.addEventListener("click", (event) => {
    const isFromAScreenReader = event.detail === 0; // there was no pointer, and no key
    if (isFromAScreenReader) {
      onDown();
      onUp();
    }
  });
  return child;
}

export function checkbox(parent, name, text, onChange) {
  const label = element(parent, "label");
  const box = element(label, "input", { type: "checkbox", name });
  label.append(text);
  box.addEventListener("change", onChange);
  return box;
}
