"""A figure that is simulated in threads, and redrawn as its samples come in."""

import html
import re
import time
from contextlib import suppress
from types import MappingProxyType

from ..._helpers import jupyter
from ...plotting.drawing import as_figure
from ...plotting.panels import Panel
from ...sampling.waiting import as_completed
from ..figures.content import distances
from ..figures.definition import Definition, Results
from ..figures.notes import DISTANCE_SCALE
from ..figures.request import Request
from . import interruptions
from .explorer import Explorer, running_loop
from .held_axes import HeldAxes
from .job import Job

_SECONDS_BETWEEN_PICTURES = 0.4
_BADGE = {"facecolor": "#FFF3CD", "edgecolor": "0.6", "boxstyle": "round"}


class FigureExplorer(Explorer):
    job: Job | None = None
    _known: Results = MappingProxyType({})  # finished runs, reused after a slider moves
    _next_picture = 0.0

    def __init__(
        self, name: int | str, definition: Definition, starting: dict[str, object]
    ) -> None:
        self._axes = HeldAxes()
        self._cell = jupyter.present_cell()
        super().__init__(name, definition, starting)
        for button in self.presets:
            button.on_click(lambda _: self._axes.forget())

    def _start(self) -> None:
        loop = running_loop()

        def on_progress() -> None:
            if loop:
                with suppress(RuntimeError):  # the loop has closed
                    loop.call_soon_threadsafe(self._draw_soon)

        self.busy = True
        self._next_picture = 0
        try:
            self.job = Job(self._request(), self._known, on_progress)
        except Exception as error:  # a callback would hide the error and leave `busy` set
            self._show_error(error)
            return
        self.distances.value = ""
        self.status.value = "Simulating…"
        if loop and self.job.futures:
            self._label_the_button("Stop")
            interruptions.watch(self._halt, self._cell, loop)
            return
        try:
            list(as_completed(self.job.futures))
        except KeyboardInterrupt:
            self._stop()
            raise
        self._draw()

    def _stop(self) -> None:
        super()._stop()
        interruptions.forget(self._halt)
        if self.job:
            self.job.cancel()
        self.job = None

    def _pressed(self) -> None:
        if self.busy:
            self._halt()
        else:
            self._start()

    def _halt(self) -> None:
        """Stop simulating, and show what has come in so far."""
        if self.job:
            self._draw(is_stopping=True)
        if self.busy:  # unless that was the finished picture
            self._stop()
            self.status.value = "Stopped before the end."
            self._label_the_button("Start again")
            self.busy = False

    def _label_the_button(self, action: str) -> None:
        """Put `action` on the button. With no action, the button is hidden."""
        self.button.description = action
        self.button.layout.display = None if action else "none"

    def _draw_soon(self) -> None:
        if not self.job or not self.busy:
            return
        if all(future.done() for future in self.job.futures):
            self._cancel_timer()
            self._later(0, self._draw)
        elif not self._timer:
            self._later(max(self._next_picture - time.monotonic(), 0), self._draw)

    def _draw(self, *, is_stopping: bool = False) -> None:
        job = self.job
        assert job
        try:
            finished = job.count_finished()
            results = job.results()
            if job.futures and not results and not is_stopping:
                return
            is_finished = finished == len(job.futures)
            state = "Stopped" if is_stopping else "Simulating"
            progress = "" if is_finished else f"{state}: {finished} of {len(job.futures)} samples"
            self.image.value = self._picture(job.request, results, progress)
            self.distances.value = _distances_as_html(job.request, results)
        except Exception as error:  # a callback would hide the error and leave `busy` set
            self._show_error(error)
            return
        self._next_picture = time.monotonic() + _SECONDS_BETWEEN_PICTURES
        if is_finished:
            self._known = results
            interruptions.forget(self._halt)
            self._label_the_button("")
            plain = re.sub(r"</?output[^>]*>", "", self.distances.value)  # an export escapes it
            self._finish(distances=plain)

    def _picture(self, request: Request, results: Results, progress: str) -> bytes:
        """The figure as a PNG, with `progress` on each panel. An empty text means finished."""
        panels, notes = self._axes.content(request, results, is_finished=not progress)
        figure = as_figure(panels, notes, quickly=True)
        self._axes.apply(figure, is_finished=not progress)
        if progress:
            for ax in figure.axes:
                ax.text(0.97, 0.3, progress, transform=ax.transAxes, ha="right", bbox=_BADGE)
        return figure.png()

    def _show_error(self, error: Exception) -> None:
        self._stop()
        self.distances.value = ""
        self.image.value = as_figure([Panel([], {})], [], quickly=True).png()
        self.status.value = html.escape(f"Nothing to draw: {error}.")
        self._label_the_button("")
        self.busy = False


def _distances_as_html(request: Request, results: Results) -> str:
    """A line for each panel that compares curves."""
    lines = []
    for sketch in request.sketches:
        parts = []
        for label, value in distances(sketch, results).items():
            number = "…" if value is None else f"{value:.4f}"
            parts.append(f'{html.escape(label)}: <b><output name="distance">{number}</output></b>')
        if parts:
            lines.append(f"{html.escape(sketch.axes['title'])} &emsp; {' &emsp; '.join(parts)}")
    if not lines:
        return ""
    heading = f"Distance {request.definition.compared} {DISTANCE_SCALE}"
    return "".join(f"<div>{line}</div>" for line in [heading, *lines])
