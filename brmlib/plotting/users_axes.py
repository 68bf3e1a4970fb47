"""Adding a result's curve to a user's own Axes, without undoing what the user has set there."""

from collections.abc import Callable
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.ticker import AutoLocator, MaxNLocator

from .drawing import TICK_STEPS, draw_points
from .panels import AxesSettings, Points

# For each note, the `beyond` of each curve on its Axes
_describers: WeakKeyDictionary[Text, list[Callable[[float], str]]] = WeakKeyDictionary()
_our_limits: WeakKeyDictionary[Axes, tuple[float, float]] = WeakKeyDictionary()


def add_curve(
    ax: Axes | None,
    points: Points,
    settings: AxesSettings,
    style: dict[str, object],
    labels: list[str],
    beyond: Callable[[float], str],
) -> Axes:
    """The default label is the first of `labels` that is not yet on `ax`.

    `beyond` describes what lies to the right of a value, and gives "" if nothing does.
    """
    if ax is None:
        import matplotlib.pyplot as plt

        _, ax = plt.subplots()
    if not isinstance(ax, Axes):
        raise TypeError(f"ax must be a matplotlib Axes or None; got {ax!r}")
    end_so_far = ax.get_xlim()[1] if any(one.lines for one in _sharing_x(ax)) else 0
    taken = [line.get_label() for line in ax.lines]
    label = next((one for one in labels if one not in taken), labels[-1])
    look = {"label": label, "marker": "o", "linewidth": 0.8, **normalize_kwargs(style, Line2D)}
    draw_points(ax, points, look)
    _set_what_is_unset(ax, settings)
    if "xlim" in settings:
        _, wanted_end = settings["xlim"]
        _limit_to_the_bulk(ax, max(wanted_end or 0, end_so_far))
        _note_what_is_cut_off(ax, beyond)
    has_whole_x = np.issubdtype(points.x.dtype, np.integer)
    if has_whole_x and isinstance(ax.xaxis.get_major_locator(), AutoLocator):
        ax.xaxis.set_major_locator(MaxNLocator("auto", steps=TICK_STEPS, integer=True))
    if len(ax.lines) > 1:
        ax.legend()
    return ax


def _set_what_is_unset(ax: Axes, settings: AxesSettings) -> None:
    ax.set_xlabel(ax.get_xlabel() or settings["xlabel"])
    ax.set_ylabel(ax.get_ylabel() or settings["ylabel"])
    if ax.get_xscale() == "linear" and settings.get("xscale") == "log":
        ax.set_xscale("log")
    if ax.get_yscale() == "linear" and settings.get("yscale") == "log":
        ax.set_yscale("log")


def _limit_to_the_bulk(ax: Axes, end: float) -> None:
    """Not if the user has set limits, nor on a logarithmic axis, which is there for the tail."""
    group = _sharing_x(ax)
    were_set_by_us = any(ax.get_xlim() == _our_limits.get(one) for one in group)
    if not ax.get_autoscalex_on() and not were_set_by_us:
        return
    if all(one.get_xscale() == one.get_yscale() == "linear" for one in group):
        _our_limits[ax] = ax.set_xlim(0, end)
    else:
        ax.autoscale(axis="x")


def _sharing_x(ax: Axes) -> list[Axes]:
    """`ax` and all the Axes whose x limits move with its own."""
    return list(ax.get_shared_x_axes().get_siblings(ax))


def _note_what_is_cut_off(ax: Axes, beyond: Callable[[float], str]) -> None:
    """An Axes has one note for all its curves, which follows any later change of the limits."""
    note = next((text for text in ax.texts if text in _describers), None)
    if note is None:
        note = ax.text(0.98, 0.15, "", transform=ax.transAxes, ha="right", size="small")
        _describers[note] = []
        ax.callbacks.connect("xlim_changed", partial(_rewrite, note))
    _describers[note].append(beyond)
    _rewrite(note, ax)


def _rewrite(note: Text, ax: Axes) -> None:
    descriptions = [beyond(max(ax.get_xlim())) for beyond in _describers[note]]
    cut_off = sum(map(bool, descriptions))
    if cut_off and len(descriptions) > 1:
        note.set_text(f"Not shown: the tail of {cut_off} of the {len(descriptions)} curves")
    else:
        note.set_text(descriptions[0])
