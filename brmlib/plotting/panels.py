"""Panels of curves, as plain data. This file needs no matplotlib."""

from collections.abc import Sequence
from dataclasses import dataclass
from string import ascii_lowercase
from typing import Literal, NamedTuple, TypedDict

import numpy as np
import pandas as pd

Dashes = str | tuple[float, tuple[float, ...]]
Corner = Literal["upper left", "upper right"]


class Look(TypedDict, total=False):
    """Keywords of Axes.plot."""

    color: str
    linestyle: Dashes
    linewidth: float
    marker: str
    markersize: float
    markerfacecolor: str
    zorder: float


class AxesSettings(TypedDict, total=False):
    """Keywords of Axes.set."""

    title: str
    xlabel: str
    ylabel: str
    xlim: tuple[float, float | None]
    ylim: tuple[float, float | None]
    xscale: str
    yscale: str


class Points(NamedTuple):
    x: np.ndarray
    y: np.ndarray
    error: np.ndarray | None = None


NO_POINTS = Points(np.zeros(0), np.zeros(0))


@dataclass(frozen=True)
class Curve:
    label: str
    points: Points
    look: Look


@dataclass(frozen=True)
class Panel:
    curves: list[Curve]
    axes: AxesSettings
    legend: Corner = "upper right"


def as_table(panels: Sequence[Panel]) -> pd.DataFrame:
    """The panels' data as a table, with a row for each point."""
    tables = []
    for letter, panel in zip(ascii_lowercase, panels, strict=False):
        for curve in panel.curves:
            x, y, error = curve.points
            columns = {"panel": letter, "curve": curve.label, "x": x, "y": y, "stderr": error}
            tables.append(pd.DataFrame(columns).astype({"stderr": float}))
    return pd.concat(tables, ignore_index=True)
