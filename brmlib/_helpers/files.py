"""Writing files atomically, and reading text whatever its encoding or compression."""

import gzip
import io
import json
import os
import sys
import time
import uuid
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO, TypeVar

PathLike = str | os.PathLike[str]
DAMAGE = (ValueError, TypeError, KeyError, EOFError, gzip.BadGzipFile, zlib.error)
_GZIP_MARK = b"\x1f\x8b"
_PAUSES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1)  # seconds
_Result = TypeVar("_Result")


def _retried_on_windows(action: Callable[[], _Result]) -> _Result:
    """Call `action`, and on Windows retry it while the file is busy.

    Windows will not replace a file that is open, nor open one that is being replaced.
    Either state passes in a moment, if it is another process or a virus scanner that has it.
    """
    for pause in _PAUSES if sys.platform == "win32" else ():
        try:
            return action()
        except PermissionError:
            time.sleep(pause)
    return action()


def as_path(name: str, value: object) -> Path:
    """The parameter `name` as a path, in which ~ is the home folder."""
    if not isinstance(value, str | os.PathLike):
        raise TypeError(f"{name} must be a path; got {value!r}")
    return Path(os.path.expanduser(value))


def write_text(path: Path, pieces: Iterable[str]) -> None:
    """As `write_bytes`, in UTF-8."""
    write_bytes(path, (piece.encode() for piece in pieces))


def write_bytes(path: Path, pieces: Iterable[bytes]) -> None:
    """Write beside `path` and rename, so that an interruption never leaves half a file.

    It is compressed if the name ends in .gz, with no name or date inside, so that it can repeat.
    """
    if path.is_dir():
        raise IsADirectoryError(f"{path} is a folder; give a file name")
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("wb") as file:
            if path.suffix == ".gz":
                with gzip.GzipFile("", "wb", fileobj=file, mtime=0) as packed:
                    packed.writelines(pieces)
            else:
                file.writelines(pieces)
            file.flush()
            os.fsync(file.fileno())
        _retried_on_windows(lambda: draft.replace(path))
    except OSError as error:  # a full disk names no file, and other errors name the draft
        reason = error.strerror or str(error)
        if sys.platform == "win32" and isinstance(error, PermissionError):
            reason = f"{reason.rstrip('.')}; another program, such as Excel, may have the file open"
        raise OSError(error.errno, reason, str(path)) from error
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def open_text(path: Path) -> Iterator[TextIO]:
    """Open a text file, detecting gzip and the encoding from its content.

    The name is no guide: browsers often unpack a download but keep its .gz.
    """
    with _retried_on_windows(lambda: path.open("rb")) as file:
        is_gzipped = file.peek(2).startswith(_GZIP_MARK)
        content = gzip.GzipFile(fileobj=file) if is_gzipped else file
        encoding = json.detect_encoding(content.peek(4)[:4])  # it suits any text
        with io.TextIOWrapper(content, encoding) as text:
            yield text
