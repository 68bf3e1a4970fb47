// A figure's settings in the address bar, such as ?5.density=0.3#figure-5.

// A Map from the names of the settings to their text.
export function readSettings(number) {
  const prefix = `${number}.`;
  const settings = new Map();
  for (const [key, text] of new URL(location.href).searchParams) {
    if (key.startsWith(prefix)) {
      settings.set(key.slice(prefix.length), text);
    }
  }
  return settings;
}

const views = new Map(); // each figure's `settings` and `link`, by its number

function addressOf(number) {
  const url = new URL(location.href);
  for (const [other, { settings }] of views) {
    for (const name of readSettings(other).keys()) {
      url.searchParams.delete(`${other}.${name}`);
    }
    for (const [name, value] of settings) {
      url.searchParams.set(`${other}.${name}`, value);
    }
  }
  url.hash = `figure-${number}`;
  return url.href;
}

// Notes one figure's settings. Every figure's link holds those of all the figures on the page.
export function keepLinks(number, settings, link) {
  views.set(number, { settings, link });
  for (const [other, view] of views) {
    view.link.href = addressOf(other);
  }
}

export function showAddress(address) {
  try {
    history.replaceState(history.state, "", address);
  } catch {
    // Safari limits the rate of these calls; the link under the figure is still right.
  }
}
