"""What all explorers have: controls, a picture, a line of text, and a pause before redrawing."""

import asyncio
import html
import re
from collections.abc import Callable, Mapping

import ipywidgets as widgets

from ..._helpers import checks, jupyter
from ..figures.definition import Definition
from ..figures.request import Request, chosen_values, request
from ..scales import SNAPSHOTS
from ..sliders import SLIDERS
from .controls import MENUS, SWITCHES, Controls
from .saved_copy import SavedCopy

_SETTLE_SECONDS = 0.02
_NO_SLIDERS = "Run this cell in JupyterLab to get sliders for the picture below."
_KEYWORDS = {*SLIDERS, *SWITCHES, *MENUS, "scale", "seed"}


class Explorer(widgets.VBox):
    """The base class of the widgets that `explore` returns.

    It draws in the kernel's event loop, since matplotlib's settings are shared with the notebook.
    With no loop running, unattended or on Colab, each slider move waits for its picture.
    """

    _timer: asyncio.TimerHandle | None = None

    def __init__(
        self, name: int | str, definition: Definition, starting: dict[str, object]
    ) -> None:
        self._name = name
        self._definition = definition
        self.inputs = Controls(definition, _checked(definition, starting), self._moved)
        self._request()  # bad starting values are an error, not a message
        # For a program that works the widgets
        self.controls = {**self.inputs.sliders, **self.inputs.options}
        self.boxes = self.inputs.boxes
        self.reset = self.inputs.reset
        self.presets = self.inputs.presets
        self.complaint = self.inputs.complaint
        self.busy = False
        self.image = widgets.Image(format="png", layout={"max_width": "100%"})
        self.status = widgets.HTML()
        self.distances = widgets.HTML()
        self.button = widgets.Button(layout={"flex": "none", "width": "auto"})
        self.button.on_click(lambda _: self._pressed())
        self._copy = SavedCopy(self._call())
        above: list[widgets.Widget] = [self.inputs.panel, self.complaint]
        if isinstance(name, int):
            heading = widgets.HTML(value=f"<b>Figure {name}.</b> {html.escape(definition.summary)}")
            above = [heading, widgets.Box(self.presets, layout={"flex_flow": "wrap"}), *above]
        below = [self.distances, widgets.HBox([self.button, self.status]), self._copy.widget]
        super().__init__([*above, widgets.Box([self.image]), *below])
        self.add_class("brm-explorer")
        self._start()

    def _start(self) -> None:
        """Begin on the picture for the present values."""
        raise NotImplementedError

    def _pressed(self) -> None:
        """Do what the button under the picture says."""
        raise NotImplementedError

    def _finish(self, distances: str = "", remark: str = "") -> None:
        """Put its call under the finished picture, and keep both for saving."""
        call = self._call()
        self.status.value = f"{remark}<code>{html.escape(call)}</code>"
        self._copy.replace(bytes(self.image.value), call, f"{distances}{self.status.value}")
        self.busy = False

    def _stop(self) -> None:
        """Cancel the work on the picture for the previous values."""
        self._cancel_timer()

    def _moved(self) -> None:
        self.busy = True
        self._stop()
        self._later(_SETTLE_SECONDS, self._start)  # so a drag is drawn only at its end

    def _request(self) -> Request:
        given = {key: value for key, value in self.inputs.given.items() if key != "model"}
        return request(self._definition, **given)

    def _later(self, seconds: float, action: Callable[[], None]) -> None:
        def act() -> None:
            self._timer = None
            action()

        loop = running_loop()
        if loop:
            self._timer = loop.call_later(seconds, act)
        else:
            action()

    def _cancel_timer(self) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = None

    def _call(self) -> str:
        function = "explore" if isinstance(self._name, str) else "figure"
        arguments = [repr(self._name)]
        arguments += [f"{key}={value!r}" for key, value in self._keywords().items()]
        call = f"brm.{function}({', '.join(arguments)})"
        return re.sub(r"\binf\b", 'float("inf")', call)

    def _keywords(self) -> Mapping[str, object]:
        return self.inputs.given

    def close(self) -> None:
        self._stop()
        super().close()

    def _ipython_display_(self) -> None:
        """Inside another widget this is not called, and there is no copy for saving."""
        jupyter.Output(self._view() | {"text/plain": _NO_SLIDERS})
        self._copy.display()

    def _repr_mimebundle_(self, **options: object) -> dict[str, object]:
        return self._view() | self._copy.picture_bundle()

    def _view(self) -> dict[str, object]:
        """Written out, because ipywidgets 7, which Colab has, does not hand it over."""
        view = {"version_major": 2, "version_minor": 0, "model_id": self.model_id}
        return {jupyter.WIDGET_VIEW: view}

    def __repr__(self) -> str:
        return self._call()


def _checked(definition: Definition, starting: Mapping[str, object]) -> dict[str, object]:
    """The starting values as plain numbers, lists and words, whose repr can be pasted."""
    unknown = set(starting) - _KEYWORDS
    if unknown:
        raise TypeError(f"explore takes the keywords of figure; got {', '.join(unknown)}")
    given = {key: value for key, value in starting.items() if value is not None}
    for key, values in chosen_values(given).items():
        if type(given[key]) not in (int, float):
            given[key] = list(values) if len(values) > 1 else values[0]
    for key in given.keys() - SLIDERS:
        given[key] = _checked_option(key, given[key])
    idle_menus = MENUS.keys() - definition.options  # `figure` would refuse them
    return {key: value for key, value in given.items() if key not in idle_menus}


def _checked_option(key: str, value: object) -> object:
    if key in SWITCHES:
        return checks.flag(key, value)
    if key == "seed":  # a generator would give a new seed at every slider move
        return checks.seed(key, value)
    if key == "scale":
        return checks.choice(key, value, tuple(SNAPSHOTS))
    return checks.choice(key, value, MENUS[key])


def running_loop() -> asyncio.AbstractEventLoop | None:
    """The loop in which to draw later. None means that the picture is needed at once."""
    # Colab is reported to drop what is sent to a widget after its handler has returned.
    if jupyter.is_unattended() or jupyter.is_colab():
        return None
    try:
        return asyncio.get_running_loop()
    except RuntimeError:
        return None
