"""The paper's nine figures."""

import pandas as pd
from matplotlib.figure import Figure

from ..catalogue import Folder
from ..checks import whole
from .drawing import NotebookFigure, Panel, book_style, draw_panels
from .headways import figure_1, figure_2, figure_3, figure_4, figure_5
from .kinetics import figure_6, figure_7, figure_8, figure_9

BUILDERS = (
    figure_1,
    figure_2,
    figure_3,
    figure_4,
    figure_5,
    figure_6,
    figure_7,
    figure_8,
    figure_9,
)


def _panels(number: int, folder: Folder) -> list[Panel]:
    return BUILDERS[whole("figure number", number, 1, len(BUILDERS)) - 1](folder)


def figure(number: int, folder: Folder = None) -> Figure:
    """Figure `number` of the paper, from 1 to 9, at the paper's scale.

    Simulated curves come from the stored runs, or from a `folder` that ``brm reproduce`` filled.
    A notebook shows the figure by itself; in a script, call its ``savefig``.

    Examples
    --------
    >>> brm.figure(5).savefig("figure5.pdf")
    """
    panels = _panels(number, folder)
    with book_style():
        drawn = NotebookFigure(figsize=(8.4, 4) if len(panels) > 1 else None)
        draw_panels(drawn, panels)
    return drawn


def figure_data(number: int, folder: Folder = None) -> pd.DataFrame:
    """Every point of a `figure`: its `panel`, `curve`, `x`, `y` and, if simulated, `stderr`."""
    tables = [
        pd.DataFrame(
            {
                "panel": letter,
                "curve": curve.label,
                "x": curve.x,
                "y": curve.y,
                "stderr": curve.error,
            }
        ).astype({"stderr": float})
        for letter, panel in zip("ab", _panels(number, folder), strict=False)
        for curve in panel.curves
    ]
    return pd.concat(tables, ignore_index=True)
