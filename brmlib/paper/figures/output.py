"""A figure as a picture, and as a table."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import pandas as pd

from ..._helpers.checks import Seed
from ...plotting.panels import as_table
from ..catalogue import Folder
from .content import content
from .request import numbered, request
from .runs import all_results

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Several = float | Iterable[float] | None


def figure(
    number: int,
    folder: Folder = None,
    *,
    arrival_rate: Several = None,
    decay_rate: Several = None,
    alpha: float | None = None,
    beta: float | None = None,
    density: Several = None,
    scale: str | None = None,
    seed: Seed = None,
    log_y: bool = False,
    prediction: bool = False,
) -> "Figure":
    """Draw a figure of the paper, at the paper's parameters or at yours.

    **The figure is not pyplot's: save it with its own** ``savefig``, **since** ``plt.savefig``
    **would write a blank picture.** A notebook shows the figure by itself; in a script, call its
    ``show``.

    Figures 1 and 3 compare the time headways of the BRMPU (bus-route model with parallel updating)
    with those of models Y and Z, eqs. (1) and (2). Figure 2 shows those of NaSch, and figures 4 and
    5 the estimates of eqs. (3)–(14). Figures 6–9 show the correlation and the growth of clusters,
    eqs. (15)–(17).

    Parameters
    ----------
    number
        The number of the figure in the paper: 1 to 9.
    folder
        With the paper's parameters and no `scale`, the runs are read from this folder, where ``brm
        reproduce`` put them. With ``scale="paper"`` they are kept here, sample by sample, so that
        the same call carries on after an interruption. Quick runs are not kept.
    arrival_rate, decay_rate, density
        λ and Λ, each 0 to ∞, and c, above 0 and below 1. None is the paper's value, and Λ follows λ
        unless it is given. One number replaces the paper's set of values, and a list gives up to
        five. A parameter that does not enter the figure is ignored.
    alpha, beta
        α and β, the chances of a hop onto a stop without and with passengers: one number each, 0 to
        1. None is the paper's 0.9 and 0.5. Figure 2 takes them as its two values of q.
    scale
        The size of the simulations: ``"paper"`` takes minutes and ``"quick"`` seconds. With None,
        the paper's parameters and the default seed give the stored runs, and any others the quick
        scale.
    seed
        A whole number from 0 to 2¹²⁸ − 1, or anything else that `numpy.random.default_rng` takes.
        None means 1, so every call is repeatable.
    log_y
        For figures 1–5: True gives a logarithmic y axis, and four times as much of the tail.
    prediction
        True adds our own theory, which is not in the paper. Figures 1 and 3 get
        `theory.exact_headways` for Y and Z, with a dashed curve for the even flow before any jam
        has formed; 8 gets `theory.growth_amplitude`, and 9 `theory.scaling_function`.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, with ``savefig``, ``show``, and its panels in ``axes``. `figure_data` gives its
        points as a table.

    Examples
    --------
    >>> picture = brm.figure(4, density=0.3)
    >>> picture.savefig("figure4.pdf")  # not plt.savefig
    """
    from ...plotting.drawing import as_figure  # `figure_data` needs no matplotlib

    wanted = request(
        numbered(number),
        arrival_rate=arrival_rate,
        decay_rate=decay_rate,
        alpha=alpha,
        beta=beta,
        density=density,
        scale=scale,
        seed=seed,
        log_y=log_y,
        prediction=prediction,
    )
    panels, notes = content(wanted, all_results(wanted, folder))
    return as_figure(panels, notes)


def figure_data(
    number: int,
    folder: Folder = None,
    *,
    arrival_rate: Several = None,
    decay_rate: Several = None,
    alpha: float | None = None,
    beta: float | None = None,
    density: Several = None,
    scale: str | None = None,
    seed: Seed = None,
    log_y: bool = False,
    prediction: bool = False,
) -> pd.DataFrame:
    """Every point of a figure of the paper, as a table.

    `figure` draws the same points, and says which equations each figure shows.

    Parameters
    ----------
    number
        The number of the figure in the paper: 1 to 9.
    folder, arrival_rate, decay_rate, alpha, beta, density, scale, seed, log_y, prediction
        As in `figure`, which gives their meanings and ranges.

    Returns
    -------
    pandas.DataFrame
        One row for each point: the letter of its `panel`, the label of its `curve`, `x`, `y`, and
        `stderr`, the standard error of y, which is NaN for a formula. The notes printed under the
        figure are in ``attrs["notes"]``.

    Examples
    --------
    >>> list(brm.figure_data(2).columns)
    ['panel', 'curve', 'x', 'y', 'stderr']
    """
    wanted = request(
        numbered(number),
        arrival_rate=arrival_rate,
        decay_rate=decay_rate,
        alpha=alpha,
        beta=beta,
        density=density,
        scale=scale,
        seed=seed,
        log_y=log_y,
        prediction=prediction,
    )
    panels, notes = content(wanted, all_results(wanted, folder))
    table = as_table(panels)
    table.attrs["notes"] = notes
    return table
