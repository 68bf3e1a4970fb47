"""Jupyter Book's settings for running a notebook. Each one is honoured, or refused by its name."""

from pathlib import Path
from typing import NamedTuple

import yaml
from myst_nb.core.read import is_myst_markdown_notebook
from nbformat import NotebookNode

from .chapters import ChapterError

# Each setting's name under `execute` in _config.yml, by its name in MyST-NB
_NAMES = {
    "execution_allow_errors": "allow_errors",
    "execution_excludepatterns": "exclude_patterns",
    "execution_in_temp": "run_in_temp",
    "execution_mode": "execute_notebooks",
    "execution_timeout": "timeout",
}
_OFF = ("off", False)  # YAML reads an unquoted off as False


class RunSettings(NamedTuple):
    is_excluded: bool = False  # the notebook is not run, and shows the outputs that it has
    allow_errors: bool = False
    timeout: int | None = 1_200  # seconds for one cell


def execution_for(notebook: NotebookNode, path: Path, root: Path) -> RunSettings:
    """The settings in _config.yml, overruled by those in the notebook's metadata."""
    config = yaml.safe_load((root / "_config.yml").read_bytes())
    of_the_book = dict(config.get("execute") or {})
    of_the_notebook = dict(notebook.metadata.get("execution", {}))
    of_sphinx = config["sphinx"]["config"]
    of_myst = notebook.metadata.get("mystnb", {})
    for long_name, name in _NAMES.items():
        if f"nb_{long_name}" in of_sphinx:
            of_the_book[name] = of_sphinx[f"nb_{long_name}"]
        if long_name in of_myst:
            of_the_notebook[name] = of_myst[long_name]
    _refuse_the_rest(of_the_book, "_config.yml")
    _refuse_the_rest(of_the_notebook, f"the metadata of {path.name}")

    settings = RunSettings()._asdict() | of_the_book | of_the_notebook
    is_listed = any(path.match(pattern) for pattern in settings.get("exclude_patterns") or [])
    is_excluded = is_listed or "execute_notebooks" in of_the_notebook
    return RunSettings(is_excluded, settings["allow_errors"], settings["timeout"])


def _refuse_the_rest(settings: dict[str, object], place: str) -> None:
    if settings.get("execute_notebooks", "off") not in _OFF:
        raise ChapterError(
            f'In {place}, set execute_notebooks (execution_mode) to "off". The build runs the '
            "notebooks itself and keeps their outputs; to run them all again, delete _build/cache."
        )
    if settings.get("run_in_temp"):
        raise ChapterError(
            f"In {place}, remove run_in_temp (execution_in_temp). A notebook runs in its own "
            "folder; for scratch files, use Python's tempfile."
        )
    if settings.get("cache"):
        raise ChapterError(f"In {place}, remove execute.cache. The cache is in _build/cache.")


def refuse_a_markdown_notebook(path: Path) -> None:
    if is_myst_markdown_notebook(path.read_text(encoding="utf-8")):
        raise ChapterError(
            f"{path.name} is a MyST Markdown notebook, and the build runs only .ipynb files. "
            f"Convert it with `mystnb-to-jupyter {path.name}`, and move the .md file away."
        )
