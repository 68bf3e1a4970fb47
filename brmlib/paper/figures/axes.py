"""How far the axes of a panel of headways reach."""

from collections.abc import Iterable

from ...plotting.panels import AxesSettings, Curve

BULK = 0.8  # the share of a curve's headways that must be in view,
ROOM = 1.5  # with the axis this many times as long,
AXIS_ENDS = (10, 12, 15, 20, 25, 30, 40, 60, 80, 100, 150, 200, 300, 500, 1_000, 2_000)
BULK_SEARCH = (60, 300, AXIS_ENDS[-1])  # ever longer τ ranges, since long ones are costly
TAIL_ROOM = 4  # a logarithmic plot shows this many times as far
LOG_DEPTH = 1e-6
# While a slider moves, an axis holds still as long as
HELD_SHARE = 0.5  # this share of every curve's headways stays in view,
LEAST_FILL = 0.2  # and the curves need at least this share of its length.


def axis_end(bulks: Iterable[int]) -> int:
    """The first round τ that leaves room beyond the bulk of every curve."""
    needed = ROOM * max(bulks, default=0)
    for end in AXIS_ENDS:
        if end >= needed:
            return end
    return AXIS_ENDS[-1]


def log_axis(curves: Iterable[Curve]) -> AxesSettings:
    """A logarithmic y axis that stops at most six decades below the highest point."""
    positive = [y for curve in curves for y in curve.points.y if y > 0]
    highest = max(positive, default=1)
    lowest = max(min(positive, default=1), highest * LOG_DEPTH)
    return AxesSettings(yscale="log", ylim=(lowest / 2, 2 * highest))
