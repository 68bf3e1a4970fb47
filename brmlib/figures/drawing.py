"""Panels of curves, as plain data, and how they are drawn."""

import io
from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import matplotlib.style
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from .. import palette
from ..measurements.history import BUS, PASSENGERS


@dataclass
class Curve:
    label: str
    x: Any
    y: Any
    style: dict[str, Any]
    error: Any = None


@dataclass
class Panel:
    curves: list[Curve]
    axes: dict[str, Any]  # for Axes.set
    legend: dict[str, Any] = field(default_factory=dict)


class NotebookFigure(Figure):
    """A figure that a notebook shows without pyplot, which would keep every one alive."""

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png")
        return image.getvalue()

    def __repr__(self) -> str:
        return f"<Figure with {len(self.axes)} Axes>"


def book_style() -> AbstractContextManager[None]:
    return matplotlib.style.context(Path(__file__).with_name("book.mplstyle"))


def points(color: str, marker: str = "o", **more: Any) -> dict[str, Any]:
    """The look of simulated data: markers, joined by a faint line to guide the eye."""
    hollow = {"markerfacecolor": "none", "markersize": 6} if marker == "s" else {}
    return {"color": color, "marker": marker, "linewidth": 0.6, **hollow, **more}


def line(color: str = palette.THEORY, linestyle: Any = "-", **more: Any) -> dict[str, Any]:
    """The look of a formula."""
    return {"color": color, "linestyle": linestyle, **more}


def draw_panels(figure: Figure, panels: Sequence[Panel]) -> None:
    """Draw `panels` side by side on an empty figure."""
    for ax, panel in zip(figure.subplots(1, len(panels), squeeze=False)[0], panels, strict=True):
        for curve in panel.curves:
            ax.plot(curve.x, curve.y, label=curve.label, **curve.style)
            if curve.error is not None:
                low, high, color = (
                    curve.y - curve.error,
                    curve.y + curve.error,
                    curve.style["color"],
                )
                if "marker" in curve.style:
                    ax.vlines(curve.x, low, high, color=color, linewidth=1)
                else:
                    ax.fill_between(curve.x, low, high, color=color, alpha=0.3, linewidth=0)
        ax.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10]))
        ax.set(**panel.axes)
        ax.legend(**{"loc": "upper right", **panel.legend})


def as_figure(panels: Sequence[Panel]) -> Figure:
    with book_style():
        drawn = NotebookFigure(figsize=(8.4, 4) if len(panels) > 1 else None)
        draw_panels(drawn, panels)
    return drawn


def as_table(panels: Sequence[Panel]) -> pd.DataFrame:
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
        for letter, panel in zip("ab", panels, strict=False)
        for curve in panel.curves
    ]
    return pd.concat(tables, ignore_index=True)


def plot_space_time(history: pd.DataFrame, ax: Axes | None = None) -> Figure:
    """Draw a `space_time` history with time running down, on `ax` or on a new figure."""
    if not isinstance(history, pd.DataFrame) or history.empty:
        raise TypeError(f"history must be a table from space_time; got {type(history).__name__}")
    with book_style():
        ax = ax or NotebookFigure(figsize=(7.2, 4.8)).subplots()
        ax.imshow(
            history.to_numpy(),
            cmap=ListedColormap(["white", palette.BUS, palette.PASSENGERS]),
            vmin=0,
            vmax=PASSENGERS,
            aspect="auto",
            interpolation_stage="rgba",  # average colours, not codes, when shrinking
            extent=(
                history.columns[0],
                history.columns[-1] + 1,
                history.index[-1] + 1,
                history.index[0],
            ),
        )
        ax.set(xlabel="stop (buses drive to the right)", ylabel="time t (steps)")
        ax.yaxis.set_major_formatter("{x:,.0f}")
        ax.grid(False)
        key = {BUS: ("bus", palette.BUS), PASSENGERS: ("passengers waiting", palette.PASSENGERS)}
        shown = [Patch(label=key[k][0], color=key[k][1]) for k in key if np.any(history == k)]
        ax.legend(handles=shown, loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0)
    return ax.get_figure(root=True)  # type: ignore[return-value]
