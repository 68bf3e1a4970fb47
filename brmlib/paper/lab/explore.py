"""`explore`, the entry point to the sliders. It imports ipywidgets only when called."""

from typing import TYPE_CHECKING

from ..._helpers import checks
from ..figures.nine import FIGURES
from .named import NAMED

if TYPE_CHECKING:
    from .explorer import Explorer


def explore(name: int | str, **starting: object) -> "Explorer":
    """Show a figure with sliders for its parameters, in JupyterLab. This needs ipywidgets.

    Simulations run in the background. The button *Stop* ends them, and so does moving a slider,
    interrupting the kernel or running the cell again. `figure` says which of the paper's equations
    each figure shows.

    Parameters
    ----------
    name
        The number of a figure of the paper, 1 to 9, or the name of a view that is not in the paper.
        ``"models"`` is a small ring with its space-time diagram. ``"extended"`` is figure 3 with
        NaSch added, ``"analytical"`` is figure 5 with mean field added, and ``"kinetics"`` is
        figures 6, 8 and 9 together. ``"follower"`` compares the follower theory of chapter 8 of the
        book with the BRMPU (bus-route model with parallel updating).
    starting
        Starting values, as keywords of `figure` and with its ranges: `arrival_rate` (λ),
        `decay_rate` (Λ), `alpha` (α), `beta` (β), `density` (c), `scale`, `seed`, `log_y` and
        `prediction`. The view ``"follower"`` also takes `branch` (``"stable"`` or ``"even"``), and
        ``"models"`` takes `model` (``"BRMPU"``, ``"Y"``, ``"Z"`` or ``"NaSch"``). The ring also
        takes `earlier`, which its printed call uses to replay the steps before the picture. For
        example, ``[(1500, {}), (3000, {"beta": 0.4})]`` first runs 1,500 steps at the paper's λ,
        Λ, α and β, and then 3,000 with β = 0.4.

    Returns
    -------
    ipywidgets.VBox
        The sliders and the picture, which JupyterLab shows when this is the last value in a cell.
        Its ``repr`` is the call that gives the present settings, and ``close`` stops its
        simulations.

    Examples
    --------
    >>> sliders = brm.explore(2, density=0.3)
    >>> sliders
    brm.figure(2, density=0.3)
    >>> sliders.close()
    """
    if isinstance(name, str):
        definition = NAMED[checks.choice("name", name, tuple(NAMED))]
    else:
        name = checks.whole("figure number", name, 1, len(FIGURES))
        definition = FIGURES[name]
    try:
        from .figure_explorer import FigureExplorer
        from .ring_explorer import RingExplorer
    except ModuleNotFoundError as error:
        cure = "in this environment, run: pip install ipywidgets"
        raise ModuleNotFoundError(f"the sliders need {error.name}; {cure}") from error
    if name == "models":
        return RingExplorer(name, definition, starting)
    return FigureExplorer(name, definition, starting)
