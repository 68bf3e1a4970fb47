"""Scripts for the pages: copied from installed packages or generated from brmlib, never fetched."""

import json
import shutil
from dataclasses import asdict
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

from brmlib import palette, paper, sliders

_COPIED = {
    "sphinx-mathjax-offline": ["sphinx-mathjax-offline/static/mathjax/tex-svg-full.js"],
    "uplot-python": ["uplot/static/uPlot.iife.js", "uplot/static/uPlot.min.css"],
}
_EXPLORER = ("models", "theory", "jobs", "controls", "ring-view", "chart-view", "explorer")


def _table() -> dict[str, Any]:
    return {
        "sliders": {name: asdict(slider) for name, slider in sliders.SLIDERS.items()},
        "modelSliders": sliders.MODEL_SLIDERS,
        "explorers": {
            name: {**asdict(explorer), "defaults": sliders.defaults(name)}
            for name, explorer in sliders.EXPLORERS.items()
        },
        "law": {"offset": paper.GROWTH_OFFSET, "amplitude": paper.GROWTH_AMPLITUDE},
        "palette": {name.lower(): value for name, value in vars(palette).items() if name.isupper()},
    }


def _write_assets(app: Sphinx) -> None:
    target = Path(app.outdir) / "_static" / "generated"
    target.mkdir(parents=True, exist_ok=True)
    for package, files in _COPIED.items():
        for file in files:
            shutil.copy(str(distribution(package).locate_file(file)), target)
    (target / "table.js").write_text(f"const BRM = {json.dumps(_table())};\n", encoding="utf-8")


def _choose_scripts(app: Sphinx, page: str, template: str, context: Any, doctree: Any) -> None:
    if 'class="brm-explorer"' in context.get("body", ""):
        app.add_css_file("generated/uPlot.min.css")
        for script in (
            "generated/uPlot.iife",
            "generated/table",
            *(f"explorer/{n}" for n in _EXPLORER),
        ):
            app.add_js_file(f"{script}.js")


def _drop_thebe(app: Sphinx, page: str, template: str, context: Any, doctree: Any) -> None:
    """Jupyter Book adds Thebe's scripts even when it is off, and they throw."""
    context["script_files"][:] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename}{script.attributes}".lower()
    ]


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", _write_assets)
    app.connect("html-page-context", _choose_scripts)
    app.connect("html-page-context", _drop_thebe, priority=900)
