"""Stopping background work when the reader interrupts the kernel, or runs its cell again."""

import asyncio
import signal
import threading
from collections.abc import Callable

from ..._helpers import jupyter

Stop = Callable[[], None]
_running: dict[Stop, object] = {}  # how to stop each piece of work, and the cell that began it


def watch(stop: Stop, cell: object, loop: asyncio.AbstractEventLoop) -> None:
    """Call `stop` on an interrupt, or when `cell` runs again, until `forget` is called."""
    events = jupyter.events()
    if events is None:
        return
    _running[stop] = cell
    events.register("pre_run_cell", _before_a_cell)  # IPython keeps each callback only once
    events.register("post_run_cell", _after_a_cell)
    loop.call_soon(_listen_while_idle, loop)


def forget(stop: Stop) -> None:
    _running.pop(stop, None)


def _stop_all() -> None:
    for stop in list(_running):
        stop()


def _before_a_cell(info: object) -> None:
    for stop, cell in list(_running.items()):
        if cell == jupyter.present_cell():
            stop()


def _after_a_cell(result: object) -> None:
    if isinstance(getattr(result, "error_in_exec", None), KeyboardInterrupt):
        _stop_all()


def _listen_while_idle(loop: asyncio.AbstractEventLoop) -> None:
    """Between cells a kernel ignores interrupts. It puts its own handler in place for each cell."""
    is_ignored = signal.getsignal(signal.SIGINT) == signal.SIG_IGN
    if is_ignored and threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGINT, lambda *_: loop.call_soon_threadsafe(_stop_all))
