"""Axes that hold still while a slider moves, so that the eye sees the curves change."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...plotting.panels import Panel
from ..figures.axes import HELD_SHARE, LEAST_FILL
from ..figures.content import axis_ends, content
from ..figures.definition import Results
from ..figures.request import Request

Limits = tuple[float, float]


class HeldAxes:
    """Axis limits that grow when a curve no longer fits, and shrink if the curves fill too little.

    They shrink only once the simulations have finished.
    """

    def __init__(self) -> None:
        self._layout: object = None
        self._ends: list[int] = []
        self._limits: dict[tuple[int, str], Limits] = {}  # by panel and axis

    def forget(self) -> None:
        self._ends = []
        self._limits = {}

    def content(
        self, request: Request, results: Results, *, is_finished: bool
    ) -> tuple[list[Panel], list[str]]:
        """The figure's panels and notes, with each τ axis held. Call it before `apply`."""
        shows_growth = not request.definition.longest  # then each scale has its own times
        layout = (len(request.sketches), request.log_y, shows_growth and request.scale)
        if request.is_papers or layout != self._layout:
            self.forget()
        self._layout = layout
        needed = axis_ends(request, results)
        held = self._ends or list(needed)
        panels, notes = content(request, results, held)
        self._ends = []
        for panel, old, new in zip(panels, held, needed, strict=True):
            is_too_long = is_finished and new < LEAST_FILL * old
            self._ends.append(new if is_too_long or not _is_in_view(panel, old) else old)
        if self._ends == held:
            return panels, notes
        return content(request, results, self._ends)

    def apply(self, figure: Figure, *, is_finished: bool) -> None:
        for position, ax in enumerate(figure.axes):
            if not ax.get_legend():  # it has no points yet
                continue
            for axis in "xy":
                old = self._limits.get((position, axis))
                new = _limits(ax, axis, old, is_finished=is_finished)
                if is_finished:
                    self._limits[position, axis] = new
                ax.set(**{f"{axis}lim": new})


def _is_in_view(panel: Panel, end: int) -> bool:
    drawn = [curve.points for curve in panel.curves if curve.points.x.size]
    return all(points.y[points.x <= end].sum() >= HELD_SHARE for points in drawn)


def _limits(ax: Axes, axis: str, old: Limits | None, *, is_finished: bool) -> Limits:
    low, high = ax.get_xlim() if axis == "x" else ax.get_ylim()  # matplotlib's own, with margins
    if old is None:
        return low, high
    old_low, old_high = old
    is_linear = (ax.get_xscale() if axis == "x" else ax.get_yscale()) == "linear"
    if is_finished and is_linear and high - low < LEAST_FILL * (old_high - old_low):
        return low, high
    data_low, data_high = ax.dataLim.intervalx if axis == "x" else ax.dataLim.intervaly
    fits_below = old_low <= max(data_low, low)
    fits_above = min(data_high, high) <= old_high
    return (old_low if fits_below else low, old_high if fits_above else high)
