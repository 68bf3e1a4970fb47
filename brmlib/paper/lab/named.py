"""Five views with names, which only JupyterLab has."""

from ... import theory
from ..figures.definition import Definition, Sketch, Trace, Values, printed
from ..figures.headway_curves import FollowerTheory, NaSchFormula
from ..figures.looks import line
from ..figures.nine import (
    ALL_SLIDERS,
    BUS_SLIDERS,
    FIGURES,
    figure_3,
    figure_5,
    figure_6,
    figure_8,
    figure_9,
)
from ..figures.parts import buses, estimates, headway_panel


def _no_panels(v: Values) -> list[Sketch]:
    return []


def _extended(v: Values) -> list[Sketch]:
    limits = []
    for c in v.density:
        for q, dashes in ((v.alpha, "-"), (v.beta, "--")):
            label = f"NaSch, q = {printed(q)}, c = {printed(c)}"
            limits.append(Trace(label, NaSchFormula(c, q), line(dashes=dashes)))
    return [panel.with_more(limits) for panel in figure_3(v)]


def _analytical(v: Values) -> list[Sketch]:
    return [
        panel.with_more(estimates("mean field", c, v))
        for c, panel in zip(v.density, figure_5(v), strict=True)
    ]


def _kinetics(v: Values) -> list[Sketch]:
    return figure_6(v) + figure_8(v) + figure_9(v)


def _follower(v: Values) -> list[Sketch]:
    return [_follower_panel(c, rate, v) for c in v.density for rate in v.arrival_rate]


def _follower_panel(c: float, rate: float, v: Values) -> Sketch:
    """The simulation starts near the branch that the theory describes."""
    velocity = theory.follower_velocity(c, rate, v.alpha, v.beta, v.branch)
    if v.branch == "even":
        start = "even"
    elif abs(velocity / v.beta - 1) < 1e-3:
        start = "jam"
    else:
        start = "random"
    at_this_rate = v._replace(arrival_rate=(rate,), decay_rate=(rate,))
    traces = [Trace("follower theory", FollowerTheory(c, rate, v.alpha, v.beta, v.branch), line())]
    traces += estimates("2-cluster", c, at_this_rate, dashes="--")
    traces += buses(c, at_this_rate, start)
    return headway_panel(f"c = {printed(c)}, {start} start", traces)


class _View(Definition):
    is_in_the_paper = False


NAMED: dict[str, Definition] = {
    "models": _View(layout=_no_panels, sliders=ALL_SLIDERS, options=("model",)),
    "extended": _View(
        layout=_extended, sliders=ALL_SLIDERS, options=("log_y",), compared=FIGURES[3].compared
    ),
    "analytical": _View(
        layout=_analytical, sliders=ALL_SLIDERS, options=("log_y",), compared=FIGURES[5].compared
    ),
    "kinetics": _View(layout=_kinetics, sliders=BUS_SLIDERS),
    "follower": _View(layout=_follower, sliders=BUS_SLIDERS, options=("log_y", "branch")),
}
