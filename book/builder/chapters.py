"""The pages that _toc.yml lists."""

from pathlib import Path

import nbformat
from nbformat import NotebookNode
from sphinx_external_toc.parsing import parse_toc_yaml


class ChapterError(Exception):
    """A fault in a chapter. The message is all that its author needs."""


def pages(root: Path) -> dict[str, Path]:
    """Each page's source file, by its name in Sphinx. Sphinx itself reports missing files."""
    site = parse_toc_yaml(root / "_toc.yml")
    found = {}
    for entry in [*site, *sorted(site.globs())]:
        stem = entry.removesuffix(".ipynb").removesuffix(".md")
        for path in [*root.glob(f"{stem}.md"), *root.glob(f"{stem}.ipynb")]:
            found[path.relative_to(root).with_suffix("").as_posix()] = path
    return found


def read(path: Path) -> NotebookNode:
    try:
        notebook: NotebookNode = nbformat.read(path, as_version=4)
    except Exception as error:  # nbformat's errors have no common base
        raise ChapterError(f"{path.name} cannot be read as a notebook: {error}") from None
    return notebook
