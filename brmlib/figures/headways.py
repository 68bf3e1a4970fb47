"""Figures 1–5: time headways."""

from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np

from .. import palette, theory
from ..catalogue import Folder, case_name, stored
from ..measurements.headways import TimeHeadways
from ..paper import ALPHA, BETA, DENSITIES, LARGE_RATES, MODELS, SMALL_RATE, THEORY_RATES
from .drawing import Curve, Panel, line, points

_MARKER = dict(zip(DENSITIES, "os", strict=True))


def simulated(label: str, result: TimeHeadways, longest: int, style: dict[str, Any]) -> Curve:
    table = result.table.reindex(range(1, longest + 1), fill_value=0)
    return Curve(label, table.index, table.probability, style, table.stderr)


def formula(
    label: str, function: Callable[..., Any], longest: int, style: dict[str, Any], *parameters: Any
) -> Curve:
    tau = np.arange(1, longest + 1)
    return Curve(label, tau, function(tau, *parameters), style)


def headway_panel(title: str, curves: list[Curve]) -> Panel:
    labels = {"xlabel": "time headway τ (steps)", "ylabel": "probability P(τ)"}
    return Panel(curves, {"title": title, **labels, "xlim": (0, None), "ylim": (0, None)})


def _models(names: Any, rate: float, longest: int, folder: Folder) -> list[Curve]:
    curves = []
    for name, c in product(names, DENSITIES):
        result = stored(case_name(name, c, rate), folder)
        on_top = {"zorder": 3, "markersize": 2.5} if name == "BRMPU" else {}
        style = points(palette.MODEL[name], _MARKER[c], **on_top)
        curves.append(simulated(f"{name}, c = {c}", result, longest, style))
    return curves


def figure_1(folder: Folder) -> list[Panel]:
    """Time headways of models Y and Z against the BRMPU."""
    return [
        headway_panel(
            f"({letter}) model {name}, Λ = λ = {SMALL_RATE}",
            _models([name, "BRMPU"], SMALL_RATE, 12, folder),
        )
        for letter, name in zip("ab", "YZ", strict=True)
    ]


def figure_2(folder: Folder) -> list[Panel]:
    """Exact time headways of the NaSch model."""
    dashes = iter(["-", "--", "-.", ":"])
    curves = [
        formula(f"q = {q}, c = {c}", theory.nasch_headways, 30, line(linestyle=next(dashes)), c, q)
        for q, c in product((ALPHA, BETA), DENSITIES[::-1])
    ]
    return [headway_panel("NaSch model, exact", curves)]


def figure_3(folder: Folder) -> list[Panel]:
    """Time headways of the BRMPU, Y and Z at large rates."""
    return [
        headway_panel(f"({letter}) Λ = λ = {rate}", _models(MODELS, rate, 30, folder))
        for letter, rate in zip("ab", LARGE_RATES, strict=True)
    ]


def _estimates(
    name: str, function: Callable[..., Any], dashes: str, c: float, longest: int
) -> list[Curve]:
    curves = []
    for rate in THEORY_RATES:
        label, style = f"{name}, Λ = {rate}", line(palette.RATE[rate], dashes)
        curves.append(formula(label, function, longest, style, c, rate, ALPHA, BETA))
    return curves


def figure_4(folder: Folder) -> list[Panel]:
    """The 2-cluster estimate against the mean-field estimate."""
    return [
        headway_panel(
            f"({letter}) c = {c}",
            _estimates("2-cluster", theory.two_cluster_headways, "-", c, longest)
            + _estimates("mean field", theory.mean_field_headways, "--", c, longest),
        )
        for letter, c, longest in zip("ab", DENSITIES, (60, 20), strict=True)
    ]


def figure_5(folder: Folder) -> list[Panel]:
    """The 2-cluster estimate against the simulated BRMPU."""
    panels = []
    for letter, c, longest in zip("ab", DENSITIES[::-1], (15, 25), strict=True):
        curves = _estimates("2-cluster", theory.two_cluster_headways, "-", c, longest)
        for rate, marker in zip(THEORY_RATES, "o^D", strict=True):
            result = stored(case_name("BRMPU", c, rate), folder)
            style = points(palette.RATE[rate], marker, linestyle=":")
            curves.append(simulated(f"BRMPU, λ = {rate}", result, longest, style))
        panels.append(headway_panel(f"({letter}) c = {c}", curves))
    return panels
