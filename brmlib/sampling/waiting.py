"""Waiting for tasks in a way that Ctrl-C can always break."""

from collections.abc import Callable, Collection, Iterator
from concurrent.futures import Future
from queue import Empty, SimpleQueue
from typing import TypeVar

_Result = TypeVar("_Result")
# On Windows before Python 3.14, Ctrl-C acts only between waits.
_LONGEST_WAIT = 0.1  # seconds


def as_completed(
    futures: Collection[Future[_Result]], meanwhile: Callable[[], None] = lambda: None
) -> Iterator[Future[_Result]]:
    """Like `concurrent.futures.as_completed`, but in short waits, so that Ctrl-C works."""
    finished: SimpleQueue[Future[_Result]] = SimpleQueue()
    for future in futures:
        future.add_done_callback(finished.put)
    remaining = len(futures)
    while remaining > 0:
        try:
            yield finished.get(timeout=_LONGEST_WAIT)
            remaining -= 1
        except Empty:
            meanwhile()
