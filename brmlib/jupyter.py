"""Whether this is a notebook's kernel, and outputs there that can be replaced.

IPython is never imported from here first, so a script does not pay for it.
"""

import sys
from collections.abc import Mapping
from typing import Protocol

Bundle = Mapping[str, object]  # one output in several forms, by their MIME types


class _Kernel(Protocol):
    def get_parent(self) -> Mapping[str, Mapping[str, object]]: ...


def _kernel() -> _Kernel | None:
    ipython = sys.modules.get("IPython")
    shell = ipython.get_ipython() if ipython else None
    kernel: _Kernel | None = getattr(shell, "kernel", None)
    return kernel


def in_a_notebook() -> bool:
    return _kernel() is not None


def is_unattended() -> bool:
    """Whether a program such as nbconvert is running the notebook, with nobody at a browser."""
    kernel = _kernel()
    if kernel is None or not hasattr(kernel, "get_parent"):
        return False
    request = kernel.get_parent().get("content", {})
    return request.get("allow_stdin") is False


class Output:
    """An ordinary output of the running cell. Unlike a widget, it is saved with the notebook."""

    def __init__(self, bundle: Bundle) -> None:
        from IPython.display import display

        self._handle = display(bundle, raw=True, display_id=True)  # type: ignore[no-untyped-call]

    def replace(self, bundle: Bundle) -> None:
        self._handle.update(bundle, raw=True)
