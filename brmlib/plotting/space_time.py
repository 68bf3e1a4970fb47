"""The space-time diagram of one ring."""

import math
from functools import partial

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from .._helpers import jupyter
from .style import BookFigure, book_style

# In the order of their codes in a history
STOP_COLORS = {"nothing": "#FFFFFF", "bus": "#0072B2", "passengers waiting": "#E5AE2E"}
_MOST_PIXELS = 1_600


def plot_space_time(history: pd.DataFrame, ax: Axes | None = None) -> Figure:
    """Draw a `space_time` history, with stops running to the right and time running down.

    Parameters
    ----------
    history
        A table from `space_time`, or some of its rows and columns. Each row is drawn from its time
        to that of the next. The columns may run across the ring's seam, from its last stops to its
        first. Above 1,600 rows or columns, neighbouring cells are blended.
    ax
        The matplotlib Axes to draw on. Without it the function makes a new figure, which is not
        pyplot's: call that figure's own ``savefig``, since ``plt.savefig`` would write a blank
        picture.

    Returns
    -------
    matplotlib.figure.Figure
        The new figure, or the figure that holds `ax`.

    Examples
    --------
    >>> history = brm.space_time(brm.BusRoute(), length=50, steps=50, seed=1)
    >>> figure = brm.plot_space_time(history)
    >>> figure.savefig("history.png")
    """
    _check(history)
    if ax is None:
        with book_style():
            return plot_space_time(history, BookFigure(figsize=(7.2, 4.8)).subplots())

    shares = _shares(history.to_numpy())
    colors = np.array([to_rgb(color) for color in STOP_COLORS.values()], np.float32)
    image = np.rint(255 * shares @ colors).astype(np.uint8)
    times = _edges(history.index)
    stops = _edges(_places_of_stops(history.columns, ax))
    if _is_even(stops) and _is_even(times):
        ax.imshow(image, aspect="auto", extent=(stops[0], stops[-1], times[-1], times[0]))
    else:
        ax.pcolorfast(stops, times, image)
        ax.set(xlim=(stops[0], stops[-1]), ylim=(times[-1], times[0]))
    ax.set(xlabel="stop (buses drive to the right)", ylabel="time t (steps)")
    ax.yaxis.set_major_formatter("{x:,.0f}")
    ax.grid(visible=False)
    key = []
    for code, (name, color) in enumerate(STOP_COLORS.items()):
        if name != "nothing" and shares[..., code].any():
            key.append(Patch(label=name, color=color))
    ax.legend(handles=key, loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0)
    figure = ax.get_figure(root=True)
    assert figure is not None
    if figure.canvas.manager and jupyter.in_a_notebook() and "inline" in matplotlib.get_backend():
        vars(figure)["_repr_mimebundle_"] = partial(_close_in_pyplot, figure)
    return figure


def _check(history: pd.DataFrame) -> None:
    if not isinstance(history, pd.DataFrame) or history.empty:
        raise TypeError(f"history must be a table from space_time; got {type(history).__name__}")
    if history.columns.name == "bus" or history.to_numpy().max() >= len(STOP_COLORS):
        raise ValueError(
            "history must be a table from space_time, which has a code for each stop; "
            "draw the positions from trajectories with their own .plot(legend=False)"
        )
    if not _is_in_order(history.index):
        raise ValueError("history must have its times in order; sort it with sort_index")


def _close_in_pyplot(figure: Figure, **options: object) -> None:
    """Close `figure` in pyplot as a notebook shows it, so the cell's end does not show it again."""
    import matplotlib.pyplot as plt

    plt.close(figure)


def _is_in_order(labels: pd.Index) -> bool:
    return labels.is_monotonic_increasing or labels.is_monotonic_decreasing


def _places_of_stops(stops: pd.Index, ax: Axes) -> pd.Index:
    """Where each stop is drawn. Stops that are not in order go side by side, with their numbers."""
    if _is_in_order(stops):
        return stops
    places = pd.RangeIndex(stops[0], stops[0] + stops.size)
    numbers: dict[float, int] = dict(zip(places, stops, strict=True))
    ax.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
    ax.xaxis.set_major_formatter(lambda place, _: str(numbers.get(place, "")))
    return places


def _edges(labels: pd.Index) -> np.ndarray:
    """Where each pixel begins, and the last one ends, if a row or column starts at its label."""
    values = labels.to_numpy(float)
    steps = np.diff(values)
    step = min(steps[steps != 0], key=abs, default=1)
    pooled = math.ceil(values.size / _MOST_PIXELS)
    missing = -values.size % pooled  # the last pixel is as wide as the others
    return np.append(values[::pooled], values[-1] + step * (1 + missing))


def _is_even(edges: np.ndarray) -> bool:
    return bool(np.allclose(np.diff(edges), edges[1] - edges[0]))


def _shares(codes: np.ndarray) -> np.ndarray:
    """For each pixel that a screen can show, the share of each code among its cells."""
    rows = _first_of_each_pixel(codes.shape[0])
    columns = _first_of_each_pixel(codes.shape[1])
    shares = np.zeros((rows.size, columns.size, len(STOP_COLORS)), np.float32)
    for share, band in zip(shares, np.split(codes, rows[1:]), strict=True):
        for code in range(len(STOP_COLORS)):
            in_each_column = (band == code).sum(axis=0)
            share[:, code] = np.add.reduceat(in_each_column, columns)
    shares /= np.maximum(shares.sum(axis=2, keepdims=True), 1)
    return shares


def _first_of_each_pixel(cells: int) -> np.ndarray:
    return np.arange(0, cells, math.ceil(cells / _MOST_PIXELS))
