"""Colours and markers that mean one thing throughout; the colours suit colour-blind readers."""

from ...plotting.panels import Dashes, Look
from ..parameters import THEORY_RATES

THEORY = "#333333"
# The second density of a model has a darker shade, an open marker and a dashed line.
MODEL_COLORS = {
    "BRMPU": ("#2F8FD0", "#0A1F5C"),
    "Y": ("#E69F00", "#8A4500"),
    "Z": ("#009E73", "#00503A"),
}
_NASCH_COLORS = (THEORY, "#CC6699")
_DENSITY_MARKERS = "os^Dv"
_DENSITY_DASHES: tuple[Dashes, ...] = ("-", "--", ":", "-.", (0, (7, 2)))
_RATE_MARKERS = "o^Dvs"
_PAPERS_RATE_COLORS = ("#D55E00", "#332288", "#3598D4")
_OTHER_RATE_COLORS = ("#AA4499", "#117733", "#B58500", "#661100", "#1E8F7B")
MOST_VALUES = len(_DENSITY_MARKERS)


def markers(color: str, marker: str = "o", dashes: Dashes = "-") -> Look:
    """The look of discrete data: markers, joined by a faint line to guide the eye."""
    return Look(color=color, marker=marker, linewidth=0.8, linestyle=dashes)


def line(color: str = THEORY, dashes: Dashes = "-") -> Look:
    """The look of a formula."""
    return Look(color=color, linestyle=dashes)


def _at_density(color: str, position: int, size: float) -> Look:
    look = markers(color, _DENSITY_MARKERS[position], _DENSITY_DASHES[position])
    if position == 0:
        return look | Look(markersize=size)
    return look | Look(markersize=size + 1.5, markerfacecolor="none")


def model_markers(model: str, position: int) -> Look:
    """The BRMPU is drawn smaller and on top, so that it shows where Y or Z lies under it."""
    color = MODEL_COLORS[model][position % 2]
    if model == "BRMPU":
        return _at_density(color, position, size=3.5) | Look(zorder=3, linewidth=1.2)
    return _at_density(color, position, size=6.5)


def exact_line(model: str, position: int, branch: str) -> Look:
    """The line of an exact solution, wider for the first density, since in a jam all coincide."""
    look = line(MODEL_COLORS[model][position % 2], "-" if branch == "stable" else "--")
    return look | Look(linewidth=3 if position == 0 else 1.3)


def nasch_markers(which_q: int, position: int) -> Look:
    return _at_density(_NASCH_COLORS[which_q], position, size=4.5)


def rate_looks(rates: tuple[float, ...]) -> list[tuple[float, str, str]]:
    """Each rate with its colour and its marker."""
    colors = _PAPERS_RATE_COLORS if rates == THEORY_RATES else _OTHER_RATE_COLORS
    return [(rate, colors[k], _RATE_MARKERS[k]) for k, rate in enumerate(rates)]


SIZE_LOOK = markers(MODEL_COLORS["BRMPU"][0], dashes="none")
WALKER_LOOK = line("#D55E00", "--") | Look(linewidth=2.2)
TIME_LOOKS = [  # early to late, with the dashes of the paper's caption
    line("#7A8500"),
    line("#1E8F7B", (0, (7, 2))),
    line("#3B6FB6", (0, (3, 1.5))),
    line("#AA4499", ":"),
    line("#661100", "-."),
]
