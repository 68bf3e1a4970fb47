"""Sliders with a box each for an exact value, and the switches and menus beside them."""

import html
import re
from collections.abc import Callable

import ipywidgets as widgets

from ..figures.definition import Definition, Preset
from ..figures.request import chosen_values
from ..sliders import RING_SLIDERS, SLIDERS

SWITCHES = ("log_y", "prediction")
MENUS = {"branch": ("stable", "even"), "model": tuple(RING_SLIDERS)}


class Controls:
    """An explorer's inputs. `given` holds the reader's choices; other values are the paper's."""

    def __init__(
        self, definition: Definition, given: dict[str, object], on_change: Callable[[], None]
    ) -> None:
        self.given = given
        self._definition = definition
        self._on_change = on_change
        self._is_showing = False  # True while `_show` sets widgets, whose events we ignore
        self.sliders: dict[str, widgets.SelectionSlider] = {}
        self.boxes: dict[str, widgets.Text] = {}
        self.undo_buttons: dict[str, widgets.Button] = {}
        self.presets = [self._preset_button(preset) for preset in definition.presets]
        self.options = {name: self._option(name) for name in definition.options}
        self.complaint = widgets.HTML()
        self.reset = widgets.Button(description="Back to the paper")
        self.reset.on_click(lambda _: self._go_back())
        rows = [self._slider_row(name) for name in definition.sliders]
        self.panel = widgets.Box(
            [*rows, *self.options.values(), self.reset], layout={"flex_flow": "wrap"}
        )
        self._show()

    def enable_only(self, names: tuple[str, ...]) -> None:
        for name in self.sliders:
            self.sliders[name].disabled = name not in names
            self.boxes[name].disabled = name not in names

    def _preset_button(self, preset: Preset) -> widgets.Button:
        button = widgets.Button(description=preset.text, layout={"width": "auto"})
        button.on_click(lambda _: self._use(preset))
        return button

    def _slider_row(self, name: str) -> widgets.HBox:
        symbol, meaning, notches = SLIDERS[name]
        slider = widgets.SelectionSlider(
            options=notches,
            description=f"{symbol}, {meaning}",
            readout=False,
            style={"description_width": "7.5em"},
        )
        box = widgets.Text(continuous_update=False, layout={"width": "11.5em"})
        slider.observe(lambda _: self._choose(name, float(slider.value)), "value")
        box.observe(lambda _: self._typed(name, box.value), "value")
        undo = widgets.Button(description="↺", layout={"width": "2.5em"})
        undo.on_click(lambda _: self._choose(name, None))
        self.undo_buttons[name] = undo
        self.sliders[name] = slider
        self.boxes[name] = box
        return widgets.HBox([slider, box, undo])

    def _option(self, name: str) -> widgets.ValueWidget:
        control: widgets.ValueWidget
        if name in SWITCHES:
            text = "logarithmic y axis" if name == "log_y" else self._definition.prediction
            control = widgets.Checkbox(description=text, indent=False)
        else:
            control = widgets.Dropdown(options=MENUS[name], description=name)
        control.observe(lambda _: self._choose(name, control.value), "value")
        return control

    def _typed(self, name: str, text: str) -> None:
        if self._is_showing:
            return
        if not text.strip() or _as_numbers(text) == self._unmoved_values(name):
            self._choose(name, None)
            return
        slider = SLIDERS[name]
        value = _as_number(text)
        if value is not None and slider.values[0] <= value <= slider.values[-1]:
            self._choose(name, value)
        else:
            message = html.escape(f"{slider.complaint}; got “{text}”.")
            self.complaint.value = f"<b>{message}</b>"

    def _unmoved_values(self, name: str) -> list[float]:
        """What a slider goes back to: the paper's values, or for Λ those of λ."""
        others = {key: value for key, value in self.given.items() if key != name}
        return sorted(self._definition.values(chosen_values(others)).of_slider(name))

    def _choose(self, name: str, value: object) -> None:
        """Set the keyword `name` to `value`. None goes back to the paper's value."""
        if self._is_showing:
            return
        if value is None:
            self.given.pop(name, None)
        else:
            self.given[name] = value
        self._changed()

    def _use(self, preset: Preset) -> None:
        for name in SLIDERS:
            self.given.pop(name, None)
        self.given.update(preset.settings)
        self._changed()

    def _go_back(self) -> None:
        self.given.clear()
        self._changed()

    def _changed(self) -> None:
        self.complaint.value = ""
        self._show()
        self._on_change()

    def _show(self) -> None:
        """Set every widget from `given`."""
        values = self._definition.values(chosen_values(self.given))
        self._is_showing = True
        try:
            for name, slider in self.sliders.items():
                shown = sorted(values.of_slider(name))
                self.boxes[name].value = _in_words(shown)
                slider.options = sorted({*SLIDERS[name].values, shown[0]})
                slider.value = shown[0]
                undo = self.undo_buttons[name]
                undo.layout.visibility = "visible" if name in self.given else "hidden"
                undo.tooltip = f"Back to {_in_words(self._unmoved_values(name))}"
            for name, control in self.options.items():
                default = False if name in SWITCHES else MENUS[name][0]
                control.value = self.given.get(name, default)
        finally:
            self._is_showing = False


def _as_number(text: str) -> float | None:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return None


def _as_numbers(text: str) -> list[float] | None:
    """The numbers in a list such as `_in_words` writes, in order; None if it is no such list."""
    parts = re.split(r",\s|\band\b", text)
    numbers = [number for number in map(_as_number, parts) if number is not None]
    return sorted(numbers) if len(numbers) == len(parts) > 1 else None


def _in_words(values: list[float]) -> str:
    """The values as a phrase, such as "0.01, 0.1 and 0.5"."""
    *others, last = (f"{value:.15g}" for value in values)
    return f"{', '.join(others)} and {last}" if others else last
