"""One small ring, its space-time diagram, and the headways at one of its stops."""

import html

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ...identity import Model
from ...measurements.history import BUS, PASSENGERS, stop_codes
from ...models import NaSch
from ...plotting.space_time import STOP_COLORS, plot_space_time
from ...plotting.style import BookFigure, book_style
from ...ring import Ring
from .. import parameters
from ..figures.definition import Values
from ..sliders import RING_LENGTH, RING_LONGEST_BAR, RING_SLIDERS, RING_STEPS
from .explorer import Explorer

_COLORS = list(STOP_COLORS.values())


class RingExplorer(Explorer):
    """The view "models". A slider move continues the ring's run; a new c or model restarts it."""

    _ring: Ring | None = None
    _started_with: tuple[str, float] | None = None

    def _start(self) -> None:
        history = _run_on(self._ring_for_the_sliders())
        with book_style():
            figure = BookFigure(figsize=(10, 3.6), dpi=90)
            circle, diagram, histogram = figure.subplots(1, 3, width_ratios=(3, 4, 3))
            _draw_ring(circle, history.iloc[-1].to_numpy())
            plot_space_time(history, diagram)
            _draw_headways(histogram, _headways_at_stop_0(history))
        self.image.value = figure.png()
        self.status.value = (
            f"L = {RING_LENGTH:,}. Each move of a slider runs the same buses for {RING_STEPS:,} "
            f"more steps; a new c or model starts again. <code>{html.escape(self._call())}</code>"
        )
        self.busy = False

    def _ring_for_the_sliders(self) -> Ring:
        name = str(self.inputs.options["model"].value)
        self.inputs.enable_only(RING_SLIDERS[name])
        request = self._request()
        model = _model(name, request.values)
        density = request.values.density[0]
        if self._ring and self._started_with == (name, density):
            self._ring = self._ring.copy(model)
        else:
            self._ring = Ring(model, RING_LENGTH, density, request.seed)
            self._started_with = (name, density)
        return self._ring


def _model(name: str, v: Values) -> Model:
    if name == "NaSch":
        return NaSch(q=v.alpha)
    rates = v.arrival_rate if name == "BRMPU" else v.decay_rate
    return parameters.model(name, rates[0], v.alpha, v.beta)


def _run_on(ring: Ring) -> pd.DataFrame:
    """The ring's next steps, as `space_time` would give them."""
    rows = {ring.time: stop_codes(ring)}
    for _ in range(RING_STEPS):
        ring.run(1)
        rows[ring.time] = stop_codes(ring)
    return pd.DataFrame(np.array(list(rows.values())), index=list(rows))


def _headways_at_stop_0(history: pd.DataFrame) -> np.ndarray:
    has_a_bus = history[0].to_numpy() == BUS
    departures = np.flatnonzero(has_a_bus[:-1] & ~has_a_bus[1:])
    return np.diff(departures)


def _draw_ring(ax: Axes, codes: np.ndarray) -> None:
    for code, radius in ((BUS, 1), (PASSENGERS, 1.1)):
        angle = 2 * np.pi * np.flatnonzero(codes == code) / codes.size
        ax.plot(radius * np.sin(angle), radius * np.cos(angle), "o", color=_COLORS[code], ms=3.5)
    ax.annotate("stop 0", (0, 0.97), (0, 0.6), ha="center", arrowprops={"arrowstyle": "->"})
    ax.text(0, -0.1, "the ring at the end;\nbuses go clockwise", ha="center", va="center")
    ax.set(aspect=1, xlim=(-1.2, 1.2), ylim=(-1.2, 1.2))
    ax.set_axis_off()


def _draw_headways(ax: Axes, headways: np.ndarray) -> None:
    last_bar = RING_LONGEST_BAR + 2  # set apart from the others
    bars = np.where(headways > RING_LONGEST_BAR, last_bar, headways)
    ax.hist(bars, bins=np.arange(0.5, last_bar + 1).tolist(), color=_COLORS[BUS], rwidth=0.8)
    ax.set_xticks([2, 5, 10, last_bar], ["2", "5", "10", f"> {RING_LONGEST_BAR}"])
    ax.locator_params(axis="y", integer=True)
    ax.set(xlabel="time headway τ at stop 0", ylabel="count")
    if headways.size:
        mean_wait = (headways**2).sum() / (2 * headways.sum())
        ax.set_title(f"mean wait {mean_wait:.1f} steps")
