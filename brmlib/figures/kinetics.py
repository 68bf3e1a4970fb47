"""Figures 6–9: coarsening."""

from collections.abc import Sequence

import numpy as np

from .. import palette
from ..catalogue import Folder, stored
from ..measurements.kinetics import Coarsening
from ..paper import GROWTH_AMPLITUDE, GROWTH_OFFSET, SNAPSHOT_TIMES
from .drawing import Curve, Panel, line, points

_DASHES = ("-", (0, (7, 2)), (0, (3, 1.5)), ":", "-.")
_SIZE_LABEL = "cluster size R (stops)"


def correlation_panel(result: Coarsening, times: Sequence[int], scaled: bool) -> Panel:
    """G against r, or against r/R(t), out to three times R."""
    size, curves = result.size.R, []
    for t, color, dashes in zip(times, palette.TIMES, _DASHES, strict=True):
        reach = 3 * (size[t] if scaled else size[list(times)].max())
        g = result.correlation[t].loc[: np.ceil(reach)]
        r, error = g.index / (size[t] if scaled else 1), result.correlation_stderr[t][g.index]
        curves.append(Curve(f"t = {t:,}", r, g, line(color, dashes), error))
    xlabel = "r / R(t)" if scaled else "distance r (stops)"
    return Panel(curves, {"xlabel": xlabel, "ylabel": "correlation G(r, t)"})


def _sizes(result: Coarsening, power: float) -> Curve:
    size, style = result.size, points(palette.MODEL["BRMPU"], linestyle="none")
    return Curve("BRMPU", size.index**power, size.R, style, size.stderr)


def growth_panel(result: Coarsening) -> Panel:
    """R against √t, with the paper's growth law."""
    root = np.array([0, np.sqrt(result.size.index[-1])])
    label = f"{GROWTH_OFFSET} + {GROWTH_AMPLITUDE} √t"
    law = Curve(label, root, GROWTH_OFFSET + GROWTH_AMPLITUDE * root, line())
    axes = {
        "xlabel": "√t (t in steps)",
        "ylabel": _SIZE_LABEL,
        "xlim": (0, None),
        "ylim": (0, None),
    }
    return Panel([law, _sizes(result, 0.5)], axes, {"loc": "lower right"})


def figure_6(folder: Folder) -> list[Panel]:
    """The correlation function at five times."""
    return [correlation_panel(stored("kinetics", folder), SNAPSHOT_TIMES, scaled=False)]


def figure_7(folder: Folder) -> list[Panel]:
    """The cluster size against time, on logarithmic axes."""
    sizes = _sizes(stored("kinetics", folder), 1)
    end, last = sizes.x[-1], sizes.y.iloc[-1]
    late, whole = np.array([end / 20, end]), np.array([sizes.x[0], end])
    guides = [  # only their slopes mean anything
        Curve("slope 1/2", late, 1.5 * last * (late / end) ** (1 / 2), line(linestyle="--")),
        Curve("slope 1/3", whole, 0.6 * last * (whole / end) ** (1 / 3), line(linestyle=":")),
    ]
    axes = {"xlabel": "time t (steps)", "ylabel": _SIZE_LABEL, "xscale": "log", "yscale": "log"}
    return [Panel([sizes, *guides], axes | {"ylim": (10, 1000)}, {"loc": "upper left"})]


def figure_8(folder: Folder) -> list[Panel]:
    """The cluster size against √t."""
    return [growth_panel(stored("kinetics", folder))]


def figure_9(folder: Folder) -> list[Panel]:
    """The correlation function against r/R(t)."""
    return [correlation_panel(stored("kinetics", folder), SNAPSHOT_TIMES, scaled=True)]
