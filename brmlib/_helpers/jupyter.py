"""Whether this is a notebook's kernel, and outputs there that can be replaced.

IPython is never imported from here first, so a script does not pay for it.
"""

import sys
from collections.abc import Callable, Mapping
from typing import Protocol

Bundle = Mapping[str, object]  # one output in several forms, by their MIME types
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


class Events(Protocol):
    def register(self, event: str, function: Callable[..., None]) -> None: ...


def _shell() -> object:
    ipython = sys.modules.get("IPython")
    return ipython.get_ipython() if ipython else None


def _kernel() -> object:
    return getattr(_shell(), "kernel", None)


def _request(part: str) -> Mapping[str, object]:
    """One part of the message that the kernel is answering."""
    get_parent = getattr(_kernel(), "get_parent", None)
    return get_parent().get(part, {}) if get_parent else {}


def in_a_notebook() -> bool:
    return _kernel() is not None


def is_unattended() -> bool:
    """Whether a program such as nbconvert is running the notebook, with nobody at a browser."""
    return _request("content").get("allow_stdin") is False


def is_colab() -> bool:
    return "google.colab" in sys.modules


def present_cell() -> object:
    """The id of the running cell, or its code if the front end sends no id."""
    return _request("metadata").get("cellId") or _request("content").get("code")


def events() -> Events | None:
    found: Events | None = getattr(_shell(), "events", None)
    return found


class Output:
    """An ordinary output of the running cell. Unlike a widget, it is saved with the notebook."""

    def __init__(self, bundle: Bundle) -> None:
        from IPython.display import display

        self._handle = display(bundle, raw=True, display_id=True)  # type: ignore[no-untyped-call]

    def replace(self, bundle: Bundle) -> None:
        self._handle.update(bundle, raw=True)
