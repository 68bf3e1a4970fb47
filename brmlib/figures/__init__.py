"""The paper's nine figures."""

import pandas as pd
from matplotlib.figure import Figure

from ..catalogue import Folder
from ..checks import whole
from .drawing import Panel, as_figure, as_table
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


def panels_of(number: int, folder: Folder) -> list[Panel]:
    return BUILDERS[whole("figure number", number, 1, len(BUILDERS)) - 1](folder)


def figure(number: int, folder: Folder = None) -> Figure:
    """Figure `number` of the paper, from 1 to 9, at the paper's scale.

    Simulated curves come from the stored runs, or from a `folder` that ``brm reproduce`` filled.
    A notebook shows the figure by itself; in a script, call its ``savefig``.

    Examples
    --------
    >>> brm.figure(5).savefig("figure5.pdf")
    """
    return as_figure(panels_of(number, folder))


def figure_data(number: int, folder: Folder = None) -> pd.DataFrame:
    """Every point of a `figure`: its `panel`, `curve`, `x`, `y` and, if simulated, `stderr`."""
    return as_table(panels_of(number, folder))
