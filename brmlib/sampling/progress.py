"""The progress bar of a run, which is also how its threads learn that they are to stop."""

import html
import io
import threading
from concurrent.futures import CancelledError
from functools import partial
from typing import TYPE_CHECKING, NoReturn

from tqdm import tqdm

from .._helpers import jupyter

_TIMES = "{elapsed} gone, {remaining} left"
_FORMAT = "{desc} {percentage:3.0f}%|{bar}| " + _TIMES
# An output cannot be removed, and even an empty one takes up a line. So it hides itself, by a
# script: JupyterLab's export leaves scripts out, but would print a <style> as text.
_HIDDEN = "<i class=brm-gone></i><style>.jp-OutputArea-child:has(.brm-gone) {display: none}</style>"
_FINISHED_BAR = {
    "application/javascript": f'if (typeof element === "object") element.innerHTML = "{_HIDDEN}"',
    "text/plain": "",
}
# Inside an Output widget, as under `interact`, a bar could neither move nor go away.
_NOT_IN_WIDGETS = (
    "<style>.jupyter-widgets :is(.brm-bar, .jp-OutputArea-child:has(.brm-bar)) {display: none}"
    "</style>"
)

if TYPE_CHECKING:  # only tqdm's type hints make it generic
    _Bar = tqdm[NoReturn]
else:
    _Bar = tqdm


class _NotebookBar(_Bar):
    """An HTML bar. A text bar leaves a pink stripe in a saved notebook, tqdm's widget an error."""

    _output: jupyter.Output | None = None

    def display(self, msg: str | None = None, pos: int | None = None) -> None:
        is_closing = msg == ""
        bundle = _FINISHED_BAR if is_closing else self._as_bundle()
        if self._output:
            self._output.replace(bundle)
        elif not is_closing:
            self._output = jupyter.Output(bundle)

    def _as_bundle(self) -> dict[str, str]:
        bar = f'<progress value="{self.n}" max="{self.total}"></progress>'
        times = str(self)  # this bar's format holds only the times
        line = f'<span class="brm-bar">{html.escape(self.desc)} {bar} {times}</span>'
        return {"text/html": line + _NOT_IN_WIDGETS, "text/plain": f"{self.desc} {times}"}


def _bar(name: str, steps: int) -> _Bar:
    """A bar for a notebook or terminal. `disable` is left unset so that TQDM_DISABLE works."""
    make = partial(_Bar, bar_format=_FORMAT)
    if jupyter.in_a_notebook():
        make = partial(_NotebookBar, bar_format=_TIMES, file=io.StringIO())  # the file is unused
    # With the two zeros, a tick of no steps moves the clock, and does not distort the time left.
    return make(desc=name, total=steps, delay=1, leave=False, miniters=0, smoothing=0)


class Progress:
    def __init__(self, name: str, steps: int, *, shown: bool) -> None:
        self._bar = _bar(name, steps) if shown else tqdm(disable=True)
        self._lock = threading.Lock()
        self._stopped = False

    def tick(self, steps: int = 0) -> None:
        with self._lock:
            if self._stopped:
                raise CancelledError
            self._bar.update(steps)

    def stop(self) -> None:
        with self._lock:
            self._stopped = True
            self._bar.close()
