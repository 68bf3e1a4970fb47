"""Run inside a notebook's kernel: log each file that is read, and each folder that is listed."""

import os
import sys
from contextlib import suppress
from importlib.util import source_from_cache
from urllib.parse import urlsplit
from urllib.request import url2pathname

LOG_VARIABLE = "BRM_FILES_READ"  # it holds the path of the log
_EVENTS = {"open", "os.listdir", "os.scandir", "sqlite3.connect"}


def _path_used(event: str, arguments: tuple[object, ...], caller: str) -> str | None:
    name = "." if arguments[0] is None else arguments[0]
    if not isinstance(name, str | bytes | os.PathLike):  # a file descriptor
        return None
    path = os.fsdecode(name)
    if event == "sqlite3.connect" and path.startswith("file:"):
        path = url2pathname(urlsplit(path).path)
    path = os.path.abspath(path)
    if event != "open":
        # Every import lists the notebook's folder, whatever else is in it.
        return None if "importlib" in caller else path
    flags = arguments[2]
    if isinstance(flags, int) and flags & os.O_WRONLY:
        return None
    if os.path.basename(os.path.dirname(path)) == "__pycache__" and path.endswith(".pyc"):
        with suppress(ValueError):  # pytest, for one, names its files differently
            return source_from_cache(path)
    return path


def _start() -> None:
    log = open(os.environ[LOG_VARIABLE], "ab", buffering=0)  # noqa: SIM115 (as long as the kernel)
    seen: set[str] = set()

    def hook(event: str, arguments: tuple[object, ...]) -> None:
        if event not in _EVENTS:
            return
        caller = sys._getframe(1).f_globals.get("__name__", "")  # noqa: SLF001 (it is documented)
        path = _path_used(event, arguments, caller)
        if path and path not in seen:
            seen.add(path)
            log.write(os.fsencode(path) + b"\n")

    sys.addaudithook(hook)


if __name__ == "__main__":
    _start()
