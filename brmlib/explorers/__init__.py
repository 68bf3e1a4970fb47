"""Sliders for JupyterLab."""

from typing import Any

from ..checks import choice
from ..sliders import EXPLORERS


def explore(name: str) -> Any:
    """A figure with sliders, for JupyterLab.

    `name` is ``"models"``, ``"extended"``, ``"analytical"``, ``"kinetics"`` or ``"follower"``.
    """
    name = choice("name", name, tuple(EXPLORERS))
    try:
        from .widget import ExplorerBox
    except ModuleNotFoundError as error:
        cure = 'in the project\'s folder, run: pip install ".[lab]"'
        raise ModuleNotFoundError(f"the sliders need {error.name}; {cure}") from error
    return ExplorerBox(name)
