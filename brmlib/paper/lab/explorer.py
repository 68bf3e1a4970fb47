"""What all explorers have: controls, a picture, a line of text, and a pause before redrawing."""

import asyncio
import base64
import html
from collections.abc import Callable

import ipywidgets as widgets

from ... import checks, jupyter
from ..figures.definition import Definition
from ..figures.request import Request, request
from ..sliders import SLIDERS
from .controls import MENUS, SWITCHES, Controls

_SETTLE_SECONDS = 0.02
_NO_SLIDERS = "Run this cell in JupyterLab to get sliders for the picture below."
_KEYWORDS = {*SLIDERS, *SWITCHES, *MENUS, "scale", "seed"}


class Explorer(widgets.VBox):
    """The base class of the widgets that `explore` returns.

    It draws in the kernel's event loop, since matplotlib's settings are shared with the notebook.
    With no loop running, or in an unattended notebook, each slider move waits for its picture.
    """

    _timer: asyncio.TimerHandle | None = None

    def __init__(
        self, name: int | str, definition: Definition, starting: dict[str, object]
    ) -> None:
        unknown = set(starting) - _KEYWORDS
        if unknown:
            raise TypeError(f"explore takes the keywords of figure; got {', '.join(unknown)}")
        given = {key: value for key, value in starting.items() if value is not None}
        if "seed" in given:  # a generator would give a new seed at every slider move
            given["seed"] = checks.seed("seed", given["seed"])
        self._name = name
        self._definition = definition
        self.inputs = Controls(definition, given, self._moved)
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
        above: list[widgets.Widget] = [self.inputs.panel, self.complaint]
        if isinstance(name, int):
            heading = widgets.HTML(value=f"<b>Figure {name}.</b> {html.escape(definition.summary)}")
            above = [heading, widgets.Box(self.presets, layout={"flex_flow": "wrap"}), *above]
        self._above_the_picture = widgets.VBox(above)
        super().__init__([*above, widgets.Box([self.image]), self.distances, self.status])
        self._start()

    def _start(self) -> None:
        """Begin on the picture for the present values."""
        raise NotImplementedError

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
        arguments += [f"{key}={value!r}" for key, value in self.inputs.given.items()]
        return f"brm.{function}({', '.join(arguments)})"

    def close(self) -> None:
        self._stop()
        # Python also closes an explorer that bad input left half built.
        if hasattr(self, "_above_the_picture"):
            self._above_the_picture.close()
        super().close()

    def _ipython_display_(self) -> None:
        """A notebook saves no widget, so the picture and its call go below as ordinary outputs.

        Inside another widget this is not called, and the picture and call show as widgets.
        """
        jupyter.Output(self._above_the_picture._repr_mimebundle_() | {"text/plain": _NO_SLIDERS})
        picture = jupyter.Output(self._picture_bundle())
        caption = jupyter.Output(self._caption_bundle())
        self.image.observe(lambda _: picture.replace(self._picture_bundle()), "value")
        for line in (self.distances, self.status):
            line.observe(lambda _: caption.replace(self._caption_bundle()), "value")

    def _picture_bundle(self) -> dict[str, object]:
        bundle: dict[str, object] = {"text/plain": self._call()}
        if self.image.value:
            bundle["image/png"] = base64.b64encode(self.image.value).decode()
        return bundle

    def _caption_bundle(self) -> dict[str, object]:
        lines = [line.value for line in (self.distances, self.status) if line.value]
        return {"text/html": "<br>".join(lines), "text/plain": self._call()}

    def _repr_mimebundle_(self, **options: object) -> dict[str, object]:
        return super()._repr_mimebundle_(**options) | self._picture_bundle()

    def __repr__(self) -> str:
        return self._call()


def running_loop() -> asyncio.AbstractEventLoop | None:
    """The loop in which to draw later. None means that the picture is needed at once."""
    if jupyter.is_unattended():
        return None
    try:
        return asyncio.get_running_loop()
    except RuntimeError:
        return None
