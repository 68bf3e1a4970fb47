"""Digests of what a part of the build depends on: files, and installed packages."""

import hashlib
import platform
import sys
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

_CLUTTER = {
    *("__pycache__", ".ipynb_checkpoints", ".ruff_cache"),
    *(".DS_Store", "Thumbs.db", "desktop.ini"),  # from file managers
}


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def contents(paths: Iterable[Path]) -> list[tuple[str, str]]:
    """The name and hash of each file. Dates are not used, since a checkout or copy resets them."""
    files = sorted(path for path in paths if path.is_file() and _CLUTTER.isdisjoint(path.parts))
    return [(path.name, hashlib.sha256(path.read_bytes()).hexdigest()) for path in files]


def state_of(path: Path) -> str:
    """A digest of a file's content or of the names in a folder. A missing file has one too."""
    if path.is_dir():
        return digest(sorted({entry.name for entry in path.iterdir()} - _CLUTTER))
    return digest(contents([path]))


def environment() -> list[str]:
    """Python and its packages, but for those that only the tests and JupyterLab brought in."""
    unused = _needed_for("test") - _needed_for("book")
    packages = set()
    for package in metadata.distributions():
        name = canonicalize_name(package.name)
        if name not in unused:
            packages.add(f"{name} {package.version}")
    return [sys.version, platform.machine(), *sorted(packages)]


def _needed_for(extra: str) -> set[str]:
    """The names of all that brmlib needs here with this `extra`, directly or not."""
    seen = set()
    waiting = [("brmlib", extra)]
    while waiting:
        wanted = waiting.pop()
        if wanted not in seen:
            seen.add(wanted)
            waiting += _needed_directly(*wanted)
    return {name for name, _ in seen}


def _needed_directly(package: str, extra: str) -> list[tuple[str, str]]:
    try:
        lines = metadata.requires(package) or []
    except metadata.PackageNotFoundError:
        return []
    needed = []
    for requirement in map(Requirement, lines):
        if requirement.marker is None or requirement.marker.evaluate({"extra": extra}):
            name = str(canonicalize_name(requirement.name))
            needed += [(name, its_extra) for its_extra in requirement.extras or [""]]
    return needed
