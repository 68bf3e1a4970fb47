"""What a figure's definition is made of.

A definition says which curves a panel has, what each is made from, and how it looks. It does no
arithmetic on the parameters, so the book's build can call it with placeholders for the page.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from string import ascii_lowercase
from typing import ClassVar, NamedTuple

from ...measurements.result import Measurement
from ...measurements.sides import Distribution
from ...plotting.panels import AxesSettings, Corner, Look, Points
from ..parameters import ALPHA, BETA, LOW_DENSITY, SMALL_RATE
from ..scales import SNAPSHOTS, Run

Results = Mapping[Run, Measurement]
Chosen = Mapping[str, tuple[float, ...]]  # for each slider that has been moved, its values


class Values(NamedTuple):
    """The parameters of a figure, and the five times of its scale."""

    arrival_rate: tuple[float, ...]
    decay_rate: tuple[float, ...]
    density: tuple[float, ...]
    alpha: float
    beta: float
    times: tuple[int, ...]
    prediction: bool = False
    branch: str = "stable"

    def of_slider(self, name: str) -> tuple[float, ...]:
        values: float | tuple[float, ...] = getattr(self, name)
        return values if isinstance(values, tuple) else (values,)


class NoCurve(Exception):
    """A theory has nothing to draw at these parameters. The message says why."""


def printed(value: float) -> str:
    """A parameter in a label, where 0.1 + 0.2 should read 0.3. A placeholder prints its name."""
    return str(float(f"{value:.14g}") if type(value) is float else value)


@dataclass(frozen=True)
class Source(ABC):
    """What a curve is made from. Each kind is a small dataclass."""

    def runs(self) -> list[Run]:
        """The simulations that the curve needs."""
        return []

    def is_worth_drawing(self) -> bool:
        """Whether to draw the curve. If not, the figure omits it and adds no note."""
        return True

    def bulk(self, results: Results) -> int:
        """For a curve against τ, the τ up to which most of its headways fall."""
        return 0

    @abstractmethod
    def points(self, results: Results, longest: int) -> Points:
        """The curve's points. A curve against τ ends at `longest`; others choose their own end."""


class HeadwaySource(Source):
    """A curve against τ that can be compared with another."""

    @abstractmethod
    def distribution(self, results: Results) -> Distribution:
        """What `distance` is given for this curve."""


class Trace(NamedTuple):
    """One curve of a figure, before its points are computed: its label, source and style."""

    label: str
    source: Source
    look: Look
    note: str = ""  # for the small print, if the label needs explaining


class Comparison(NamedTuple):
    """Two curves of one panel, whose distance is shown beside the sliders."""

    label: str
    first: HeadwaySource
    second: HeadwaySource


class Preset(NamedTuple):
    """A button that sets some sliders, and puts the others back to the paper's values."""

    text: str  # what it sets, and what to notice
    settings: Mapping[str, float]


@dataclass(frozen=True)
class Sketch:
    """One panel of a figure, before the points of its curves are computed."""

    traces: list[Trace]
    axes: AxesSettings
    legend: Corner = "upper right"
    comparisons: list[Comparison] = field(default_factory=list)

    def with_more(self, traces: list[Trace]) -> "Sketch":
        return replace(self, traces=self.traces + traces)


@dataclass(frozen=True, kw_only=True)
class Definition:
    """A figure, the sliders and options that enter it, and the paper's rates and densities."""

    layout: Callable[[Values], list[Sketch]]
    sliders: tuple[str, ...]
    options: tuple[str, ...] = ()
    prediction: str = ""  # the name of the theory that the option "prediction" adds
    rates: tuple[float, ...] = (SMALL_RATE,)
    densities: tuple[float, ...] = (LOW_DENSITY,)
    longest: tuple[int, ...] = ()  # the last τ of each panel, at the paper's values
    panel_slider: str = ""  # the slider that has a panel for each of its values, if any
    compared: str = ""  # what the distances are between, if the panels have comparisons
    presets: tuple[Preset, ...] = ()
    is_in_the_paper: ClassVar[bool] = True

    @property
    def summary(self) -> str:
        """One sentence on what the figure shows: the docstring of its layout."""
        return self.layout.__doc__ or ""

    def values(self, chosen: Chosen, scale: str = "paper") -> Values:
        """The `chosen` values laid over the paper's. Λ follows λ unless it is chosen."""
        arrival_rate = chosen.get("arrival_rate", self.rates)
        (alpha,) = chosen.get("alpha", (ALPHA,))
        (beta,) = chosen.get("beta", (BETA,))
        return Values(
            arrival_rate=arrival_rate,
            decay_rate=chosen.get("decay_rate", arrival_rate),
            density=chosen.get("density", self.densities),
            alpha=alpha,
            beta=beta,
            times=SNAPSHOTS[scale],
        )

    def sketches(self, values: Values) -> list[Sketch]:
        """The layout, with a letter in each title if there are several panels."""
        sketches = self.layout(values)
        if len(sketches) > 1:
            for letter, sketch in zip(ascii_lowercase, sketches, strict=False):
                sketch.axes["title"] = f"({letter}) {sketch.axes['title']}"
        return sketches
