// Sliders, menus and presets, built from the table that brmlib/sliders.py provides as BRM.
function brmElement(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

// Returns the current values, which it keeps up to date; `only` limits it to a few sliders.
function brmControls(parent, explorer, only, onChange) {
  "use strict";

  const values = { ...explorer.defaults }, refreshers = [];
  let tied = explorer.tied, preset = Object.keys(explorer.presets)[0];

  function labelled(text, tag, properties) {
    const label = brmElement(parent, "label");
    brmElement(label, "span", { textContent: text });
    return brmElement(label, tag, properties);
  }

  function change(update, newPreset = "") {
    Object.assign(values, update);
    if (tied) values.decay_rate = values.arrival_rate;
    preset = newPreset;
    refreshers.forEach((refresh) => refresh());
    onChange();
  }

  function menu(name, options, current, onPick) {
    const select = labelled(name, "select", { name, onchange: () => onPick(select.value) });
    options.forEach((option) => select.add(new Option(option)));
    refreshers.push(() => (select.value = current()));
  }

  function slider(name) {
    const { label, values: stops } = BRM.sliders[name];
    const input = labelled(label, "input", { type: "range", name, min: 0, max: stops.length - 1 });
    const readout = brmElement(input.parentNode, "b", { ariaHidden: "true" });
    input.oninput = () => {
      if (name === "decay_rate") tied = false;
      change({ [name]: stops[input.value] });
    };
    refreshers.push(() => {
      input.value = stops.indexOf(values[name]);
      input.ariaValueText = readout.textContent = values[name];
      input.disabled = "model" in values && !BRM.modelSliders[values.model].includes(name);
    });
  }

  if (!only) {
    const pick = (name) => {
      const wanted = { ...explorer.defaults, ...explorer.presets[name] };
      change(wanted, name);
    };
    menu("preset", Object.keys(explorer.presets), () => preset, pick);
    for (const [name, options] of Object.entries(explorer.choices)) {
      menu(name, options, () => values[name], (option) => change({ [name]: option }));
    }
  }
  (only ?? explorer.sliders).forEach(slider);
  if (explorer.tied) {
    const box = labelled("tie Λ to λ", "input", { type: "checkbox", name: "tie" });
    box.onchange = () => {
      tied = box.checked;
      change({});
    };
    refreshers.push(() => (box.checked = tied));
  }
  refreshers.forEach((refresh) => refresh());
  return values;
}
