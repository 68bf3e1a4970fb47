"""Drawing curves with their errors, as the panels of a figure."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from .panels import Panel, Points
from .style import BookFigure, book_style

CROWDED = 60  # a curve with more points than this gets smaller markers
TICK_STEPS = (1, 2, 5, 10)  # matplotlib's 2.5 would put ticks between whole headways
# In inches
_WIDTH_OF_ONE = 6.4
_WIDTH_OF_TWO = 8.4
_ROW_HEIGHT = 4
_LINE_HEIGHT = 0.16
_LETTERS_PER_INCH = 14.5


def as_figure(
    panels: Sequence[Panel], notes: Sequence[str], *, quickly: bool = False
) -> BookFigure:
    """Panels in rows of two, over some lines of small print.

    An automatic layout takes half the time of drawing, so `quickly` sets fixed margins instead.
    """
    columns = min(len(panels), 2)
    rows = math.ceil(len(panels) / columns)
    width = _WIDTH_OF_ONE if columns == 1 else _WIDTH_OF_TWO
    lines = []
    for note in notes:
        lines += textwrap.wrap(note, round(_LETTERS_PER_INCH * width))
    footer = _LINE_HEIGHT * len(lines) + 0.05
    height = _ROW_HEIGHT * rows + footer
    with book_style():
        if quickly:
            figure = _with_fixed_margins(width, height, footer)
        else:
            figure = BookFigure(figsize=(width, height))
            above_the_footer = (0, footer / height, 1, _ROW_HEIGHT * rows / height)
            figure.set_layout_engine("constrained", rect=above_the_footer)
        figure.text(0.012, 0.06 / height, "\n".join(lines), size=8.5, color="0.3", va="bottom")
        for position, panel in enumerate(panels, 1):
            _draw_panel(figure.add_subplot(rows, columns, position), panel)
    _hide_repeated_legends(figure)
    return figure


def _hide_repeated_legends(figure: BookFigure) -> None:
    """Hide duplicate legends. They are not removed, since a program may ask a panel for its own."""
    shown = []
    for ax in figure.axes:
        legend = ax.get_legend()
        if legend is None:
            continue
        labels = [text.get_text() for text in legend.get_texts()]
        legend.set_visible(labels not in shown)
        shown.append(labels)


def _with_fixed_margins(width: float, height: float, footer: float) -> BookFigure:
    # matplotlib's own type hints leave out "none".
    figure = BookFigure(figsize=(width, height), dpi=90, layout="none")  # type: ignore[arg-type]
    figure.subplots_adjust(
        left=1 / width,
        bottom=(footer + 0.6) / height,
        right=1 - 0.3 / width,
        top=1 - 0.35 / height,
        wspace=0.3,
        hspace=0.32,
    )
    return figure


def _draw_panel(ax: Axes, panel: Panel) -> None:
    for curve in panel.curves:
        line = draw_points(ax, curve.points, {"label": curve.label, **curve.look})
        crowding = max(curve.points.x.size / CROWDED, 1)
        line.set_markersize(line.get_markersize() / math.sqrt(crowding))
    ax.xaxis.set_major_locator(MaxNLocator("auto", steps=TICK_STEPS))
    ax.set(**panel.axes)
    if not any(curve.points.x.size for curve in panel.curves):
        ax.set(xscale="linear", yscale="linear", xticks=[], yticks=[])  # there is no range to show
        return
    if ax.get_yscale() == "log" and "ylim" not in panel.axes:  # whole decades
        low, high = np.log10(ax.dataLim.intervaly)
        ax.set_ylim(10 ** np.floor(low), 10 ** (np.floor(high) + 1))
    ax.legend(loc=panel.legend)


def draw_points(ax: Axes, points: Points, style: Mapping[str, Any]) -> Line2D:
    """Draw a curve, with error bars if it has markers, and otherwise an error band."""
    (line,) = ax.plot(points.x, points.y, **style)
    if points.error is None:
        return line
    low = points.y - points.error
    high = points.y + points.error
    if "marker" in style:  # one line, broken by NaN, is far quicker than many short ones
        ends = np.column_stack([low, high, np.nan * low]).ravel()
        bars = np.column_stack([np.repeat(points.x, 3), ends])
        ax.add_collection(LineCollection([bars], color=line.get_color(), linewidth=1))
    else:
        ax.fill_between(points.x, low, high, color=line.get_color(), alpha=0.3, linewidth=0)
    return line
