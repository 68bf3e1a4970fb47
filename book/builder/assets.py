"""The scripts of the pages: copied from installed packages or generated, and never fetched."""

import json
import re
import shutil
from importlib.metadata import distribution
from pathlib import Path

from .linker import SCRIPTS, link

_COPIED = {
    "sphinx-mathjax-offline": ["sphinx-mathjax-offline/static/mathjax/tex-svg-full.js"],
    "uplot-python": ["uplot/static/uPlot.iife.js", "uplot/static/uPlot.min.css"],
}
_ENTRIES = (
    "figure/live_figures.js",
    "moving_ring/moving_ring.js",
    "page/access.js",
    "page/highlight.js",
    "page/search.js",
    "page/source_button.js",
)


def write(target: Path, figures: Path, kernels: Path) -> None:
    """Write the pages' scripts to `target`, using the build's `figures` and `kernels` folders."""
    from . import page_data  # imported late: it loads all of brmlib, and is often not needed

    target.mkdir(parents=True)
    for package, files in _COPIED.items():
        for file in files:
            shutil.copy(str(distribution(package).locate_file(file)), target)
    _fix_number_format(target / "uPlot.iife.js")
    for script in figures.glob("*.js"):
        shutil.copy(script, target)
    for entry in _ENTRIES:
        (target / Path(entry).name).write_text(f"{link(SCRIPTS / entry)};\n", encoding="utf-8")
    data = page_data.common(json.loads((kernels / "kernels.json").read_bytes()))
    data["worker"] = link(SCRIPTS / "figure" / "worker.js")
    data["figures"] = {}  # each figure's script adds itself
    (target / "brmlib.js").write_text(f"const BRM = {json.dumps(data)};\n", encoding="utf-8")


def _fix_number_format(uplot: Path) -> None:
    """uPlot prints numbers in the browser's language, and throws if that is no language, as "C".

    The book is in English, so its numbers should be too.
    """
    script = uplot.read_text(encoding="utf-8")
    uplot.write_text(script.replace("navigator.language", '"en-US"'), encoding="utf-8")


def needed_by(page: str, body: str) -> list[str]:
    """The files that the `page` with this `body` needs, in order."""
    numbers = re.findall(r'class="brm-figure" id="figure-(\d)"', body)
    has_a_ring = 'class="brm-ring"' in body
    files = []
    if numbers or has_a_ring:
        files.append("brmlib.js")
    if numbers:
        files += [f"figure{number}.js" for number in numbers]
        files += ["uPlot.min.css", "uPlot.iife.js", "live_figures.js"]
    if has_a_ring:
        files.append("moving_ring.js")
    if page == "search":
        files.append("search.js")
    return [*files, "access.js", "highlight.js", "source_button.js"]
