"""One small ring, its space-time diagram, and the headways at one of its stops."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ..._helpers import checks
from ...identity import Model
from ...measurements.history import BUS, PASSENGERS, stop_codes
from ...models import NaSch
from ...plotting.space_time import STOP_COLORS, plot_space_time
from ...plotting.style import BookFigure, book_style
from ...ring import Ring
from .. import parameters
from ..figures.definition import Definition
from ..figures.request import chosen_values
from ..sliders import RING_LENGTH, RING_LONGEST_BAR, RING_SLIDERS, RING_STEPS
from .explorer import Explorer

_RULES = ("arrival_rate", "decay_rate", "alpha", "beta")  # which can change while the buses run
Rules = dict[str, object]
_COLORS = list(STOP_COLORS.values())


class RingExplorer(Explorer):
    """The view "models", which shows one stretch of a ring's run.

    The button goes on to the next stretch. So does the first slider move after it, and further
    moves redo that same stretch, so that the way in which a slider is dragged makes no difference.
    """

    def __init__(
        self, name: int | str, definition: Definition, starting: dict[str, object]
    ) -> None:
        self._earlier = _checked_stretches(starting.pop("earlier", None) or [])
        self._shown: Rules | None = None
        self._ring_shown: object = None  # its model, density and seed
        self._is_a_preview = False  # whether a slider began the stretch that is shown
        super().__init__(name, definition, starting)
        self.button.description = f"Run on for {RING_STEPS:,} steps"

    def _start(self) -> None:
        request = self._request()
        this_ring = (self._chosen_model(), request.values.density[0], request.seed)
        if self._ring_shown not in (None, this_ring):
            self._earlier = []
            self._is_a_preview = False
        elif not self._is_a_preview and self._shown is not None:
            self._keep(self._shown)
            self._is_a_preview = True
        self._ring_shown = this_ring
        self._draw()

    def _pressed(self) -> None:
        if self.busy:  # a slider has only just moved
            self._stop()
            self._start()
        self._keep(self._rules())
        self._is_a_preview = False
        self._draw()

    def _keep(self, rules: Rules) -> None:
        """Add a stretch under these `rules` to the ring's past."""
        steps = RING_STEPS
        if self._earlier and self._earlier[-1][1] == rules:
            steps += self._earlier.pop()[0]
        self._earlier.append((steps, rules))

    def _draw(self) -> None:
        self.inputs.enable_only(RING_SLIDERS[self._chosen_model()])
        self._shown = self._rules()
        history = _run_on(self._ring_at_the_start())
        with book_style():
            figure = BookFigure(figsize=(10, 3.6), dpi=90)
            circle, diagram, histogram = figure.subplots(1, 3, width_ratios=(3, 4, 3))
            _draw_ring(circle, history.iloc[-1].to_numpy())
            plot_space_time(history, diagram)
            _draw_headways(histogram, _headways_at_stop_0(history))
        self.image.value = figure.png()
        self._finish(remark=f"L = {RING_LENGTH:,}, from step {history.index[0]:,} on. ")

    def _ring_at_the_start(self) -> Ring:
        """The ring after the earlier stretches, and under the present rules."""
        request = self._request()
        ring = Ring(self._model_for({}), RING_LENGTH, request.values.density[0], request.seed)
        for steps, rules in self._earlier:
            ring = ring.copy(self._model_for(rules))
            ring.run(steps)
        return ring.copy(self._model_for(self._rules()))

    def _model_for(self, rules: Rules) -> Model:
        name = self._chosen_model()
        v = self._definition.values(chosen_values(rules))
        if name == "NaSch":
            return NaSch(q=v.alpha)
        rates = v.arrival_rate if name == "BRMPU" else v.decay_rate
        return parameters.model(name, rates[0], v.alpha, v.beta)

    def _chosen_model(self) -> str:
        return str(self.inputs.options["model"].value)

    def _rules(self) -> Rules:
        return {key: value for key, value in self.inputs.given.items() if key in _RULES}

    def _keywords(self) -> Mapping[str, object]:
        return self.inputs.given | ({"earlier": self._earlier} if self._earlier else {})


def _checked_stretches(earlier: object) -> list[tuple[int, Rules]]:
    complaint = (
        f"earlier must be a list of pairs such as (1500, {{'beta': 0.4}}), whose keys are among "
        f"{', '.join(_RULES)}; got {earlier!r}"
    )
    if not isinstance(earlier, list | tuple):
        raise TypeError(complaint)
    stretches = []
    for stretch in earlier:
        match stretch:
            case (steps, dict(rules)) if set(rules) <= set(_RULES):
                plain: Rules = {key: values[0] for key, values in chosen_values(rules).items()}
                stretches.append((checks.time("the steps in earlier", steps), plain))
            case _:
                raise TypeError(complaint)
    return stretches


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
