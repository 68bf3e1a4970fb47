"""The controls around a view, and when it is redrawn."""

import asyncio
import html
from typing import Any

import ipywidgets as widgets
from matplotlib import rc_context

from ..figures.drawing import NotebookFigure, book_style
from ..sliders import EXPLORERS, MODEL_SLIDERS, SLIDERS, defaults
from .views import VIEWS

_SETTLE_SECONDS = 0.04
# Fixed, because an automatic layout takes half of a redraw and makes the axes jump.
_LAYOUT: Any = {
    "figure.constrained_layout.use": False,
    "figure.subplot.left": 0.08,
    "figure.subplot.right": 0.975,
    "figure.subplot.bottom": 0.15,
    "figure.subplot.wspace": 0.3,
}


class ExplorerBox(widgets.VBox):
    """Controls, one image and a line of text. One figure is reused for every redraw."""

    def __init__(self, name: str) -> None:
        self._name, explorer = name, EXPLORERS[name]
        self._pending: asyncio.TimerHandle | None = None
        self._adjusting = False
        with book_style(), rc_context(_LAYOUT):
            self._figure = NotebookFigure(figsize=(10, 3.8), dpi=90)

        style = {"description_width": "7.5em"}
        self.preset = widgets.Dropdown(options=explorer.presets, description="preset", style=style)
        self.controls: dict[str, Any] = {
            key: widgets.Dropdown(options=options, description=key, style=style)
            for key, options in explorer.choices.items()
        }
        for key in explorer.sliders:
            slider = SLIDERS[key]
            self.controls[key] = widgets.SelectionSlider(
                options=slider.values, value=slider.default, description=slider.label, style=style
            )
        self.tie = widgets.Checkbox(explorer.tied, description="tie Λ to λ")
        self.image = widgets.Image(format="png", layout={"max_width": "100%", "width": "900px"})
        self.status = widgets.HTML()
        shown = [self.preset, *self.controls.values(), *[self.tie] * explorer.tied]
        super().__init__(
            [widgets.Box(shown, layout={"flex_flow": "wrap"}), self.image, self.status]
        )

        for control in shown:
            control.observe(self._on_change, "value")
        self._redraw()

    def _on_change(self, change: Any) -> None:
        if self._adjusting:
            return
        self._adjusting = True
        try:
            self._adjust_others(change.owner)
        finally:
            self._adjusting = False
        self._redraw_soon()

    def _adjust_others(self, moved: Any) -> None:
        if moved is self.preset:
            wanted = defaults(self._name) | self.preset.value
            for key, control in self.controls.items():
                control.value = wanted[key]
        else:
            self.preset.index = None
        if moved is self.controls.get("decay_rate"):
            self.tie.value = False
        if self.tie.value:
            self.controls["decay_rate"].value = self.controls["arrival_rate"].value

    def _redraw_soon(self) -> None:
        """Changes that pile up during a redraw replace the timer, so only the last is drawn."""
        if self._pending:
            self._pending.cancel()
        try:
            loop = asyncio.get_running_loop()
        except RuntimeError:  # not in a kernel
            self._redraw()
        else:
            self._pending = loop.call_later(_SETTLE_SECONDS, self._redraw)

    def _redraw(self) -> None:
        values = {key: control.value for key, control in self.controls.items()}
        if "model" in values:
            for key in SLIDERS:
                self.controls[key].disabled = key not in MODEL_SLIDERS[values["model"]]
        with book_style(), rc_context(_LAYOUT):
            self._figure.clear()  # in here, because it resets the margins
            try:
                report = VIEWS[self._name](self._figure, values)
            except ValueError as error:  # brmlib's way to say that there is nothing to measure
                self._figure.clear()
                report = f"Nothing to draw: {error}."
            self.image.value = self._figure._repr_png_()
        self.status.value = html.escape(report)
