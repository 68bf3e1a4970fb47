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

// Setting the same text again would make a screen reader repeat it. Replacing the text's node would
// leave garbage, which a browser lets pile up through a long run.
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

export function checkbox(parent, name, text, onChange) {
  const label = element(parent, "label");
  const box = element(label, "input", { type: "checkbox", name });
  label.append(text);
  box.addEventListener("change", onChange);
  return box;
}
