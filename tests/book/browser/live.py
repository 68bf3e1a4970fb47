"""Driving a live figure as a reader does."""

import io
import json

import numpy as np
import pandas as pd

import brmlib as brm
from brmlib.paper.figures.content import distances
from brmlib.paper.figures.request import numbered, request
from brmlib.paper.figures.runs import all_results

CHAPTERS = {
    "03_extended_nasch": (1, 2, 3),
    "04_analytical_headways": (4, 5),
    "05_kinetics": (6, 7, 8, 9),
}
# Presses the button, but catches the file before the browser saves it.
DOWNLOAD = """(async () => {
  const find = () => document.querySelector("#figure-%d.is-live[aria-busy=false]");
  while (!find()) await new Promise((resume) => setTimeout(resume, 50));
  const create = URL.createObjectURL;
  let file;
  URL.createObjectURL = (blob) => create((file = blob));
  HTMLAnchorElement.prototype.click = () => {};
  [...find().querySelectorAll("button")].find((b) => b.textContent === "Download CSV").click();
  URL.createObjectURL = create;
  return JSON.stringify([await file.text(), find().querySelector("code").textContent]);
})()"""
# Keeps each chart's plot on its element, where a test can read its axes.
KEEP_PLOTS = """document.addEventListener("DOMContentLoaded", () => {
  const Plot = uPlot;
  uPlot = function (options, data, holder) {
    holder.plot = new Plot(options, data, holder);
    return holder.plot;
  };
})"""


def link(base, chapter, **values):
    """To a chapter, with the same values on all its figures."""
    query = "&".join(f"{n}.{key}={v}" for n in CHAPTERS[chapter] for key, v in values.items())
    return f"{base}/notebooks/{chapter}.html?{query}"


def link_to(number, base, **values):
    """To a figure's chapter. The other figures there keep their stored runs, and cost nothing."""
    chapter = next(name for name, numbers in CHAPTERS.items() if number in numbers)
    query = "&".join(f"{number}.{key}={value}" for key, value in values.items())
    return f"{base}/notebooks/{chapter}.html?{query}"


def finished(page, number):
    root = page.locator(f"#figure-{number}.is-live[aria-busy=false]")
    root.wait_for(timeout=300_000)
    return root


def type_in(root, **values):
    for name, value in values.items():
        box = root.locator(f"[data-for={name}]")
        box.fill(str(value))
        box.press("Enter")


def assert_equals_python(csv, call):
    """Returns the notes that Python gives. A probability is a count over a count: it is exact."""
    expected = eval(call.replace("brm.figure(", "brm.figure_data("), {"brm": brm})
    found = pd.read_csv(io.StringIO(csv), converters={"y": float})
    assert found.columns.tolist() == expected.columns.tolist()
    if call[11] in "12345":  # a held τ axis may reach further, and the file has all that is plotted
        found = found[found.x <= found.panel.map(expected.groupby("panel").x.max())]
    for column in ("panel", "curve"):
        assert found[column].tolist() == expected[column].tolist(), call
    for column in ("x", "y", "stderr"):
        np.testing.assert_allclose(list(found[column]), expected[column], 1e-9, 1e-12, err_msg=call)
    if call[11] in "135":
        assert found.dropna().y.tolist() == expected.dropna().y.tolist(), call
    return expected.attrs["notes"]


def assert_distances_equal_pythons(root, call):
    wanted = eval(
        call.replace("brm.figure", "ask"), {"ask": lambda n, **k: request(numbered(n), **k)}
    )
    results = all_results(wanted)
    expected = [value for one in wanted.sketches for value in distances(one, results).values()]
    shown = [float(text) for text in root.locator("output[name=distance]").all_text_contents()]
    np.testing.assert_allclose(shown, expected, rtol=0, atol=0.000_050_1, err_msg=call)


def check_download(page, number, *, rapidly=False):
    """Going `rapidly` is for small runs, and saves no file: Chromium allows only ten a second."""
    root = finished(page, number)
    if rapidly:
        csv, call = json.loads(page.evaluate(DOWNLOAD % number))
    else:
        with page.expect_download() as download:
            root.get_by_role("button", name="Download CSV").click()
        csv, call = download.value.path().read_text("utf-8-sig"), root.locator("code").inner_text()
    notes = assert_equals_python(csv, call)
    assert_distances_equal_pythons(root, call)
    said = root.locator(".brm-status p").all_text_contents()
    assert notes[0].startswith(said[0])
    assert (len(said), said[2:]) == (len(notes), notes[2:])
    return call
