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

// The page's URL with this figure's `settings`. The other figures' settings are kept.
export function addressWith(number, settings) {
  const url = new URL(location.href);
  for (const name of readSettings(number).keys()) {
    url.searchParams.delete(`${number}.${name}`);
  }
  for (const [name, value] of settings) {
    url.searchParams.set(`${number}.${name}`, value);
  }
  url.hash = `figure-${number}`;
  return url.href;
}

export function showAddress(address) {
  try {
    history.replaceState(history.state, "", address);
  } catch {
    // Safari limits the rate of these calls; the link under the figure is still right.
  }
}
