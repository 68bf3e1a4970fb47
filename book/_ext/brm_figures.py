"""The gallery's pictures, and each figure's code and data, made afresh in every build."""

import inspect
import os
from pathlib import Path
from typing import Any

from docutils.nodes import Node
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from brmlib.catalogue import FIGURE_RUNS, path_of
from brmlib.figures import BUILDERS
from brmlib.figures.export import export

_EXPORTED = "_build/figures"


class FigureSources(SphinxDirective):
    """``{figure-sources} 5``: download links for figure 5, and the function that makes it."""

    required_arguments = 1

    def run(self) -> list[Node]:
        number = int(self.arguments[0])
        builder = BUILDERS[number - 1]
        drawn = [
            f"[{kind.upper()}](/{_EXPORTED}/figure{number}.{kind})"
            for kind in ("png", "pdf", "csv")
        ]
        runs = [f"[{name}](/brmlib/data/{path_of(name).name})" for name in FIGURE_RUNS[number]]
        module = "brmlib/figures/" + Path(inspect.getfile(builder)).name
        return self.parse_text_to_nodes(
            f"{builder.__doc__} Download it as {', '.join(drawn)}.\n\n"
            f"Stored runs: {', '.join(runs) or 'none; it comes from formulas'}.\n\n"
            f"From [{module}](/{module}):\n\n```python\n{inspect.getsource(builder)}```"
        )


def _export_figures(app: Sphinx) -> None:
    for number in FIGURE_RUNS:
        export(number, Path(app.srcdir) / _EXPORTED)


def _everything_is_outdated(app: Sphinx, env: Any, *changes: Any) -> list[str]:
    """Sphinx cannot know which pages a change in brmlib affects."""
    return list(env.found_docs)


def setup(app: Sphinx) -> None:
    os.environ["TQDM_DISABLE"] = "1"  # the notebooks' kernels inherit it
    app.add_directive("figure-sources", FigureSources)
    app.connect("builder-inited", _export_figures)
    app.connect("env-get-outdated", _everything_is_outdated)
