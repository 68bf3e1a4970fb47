"""The pages that _toc.yml lists, and the files that a notebook among them depends on."""

import re
from fnmatch import fnmatch
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from sphinx_external_toc.parsing import parse_toc_yaml

_STRING = re.compile(r"""["']([^"'\n]+)["']""")
_IMPORTED = re.compile(r"^\s*(?:from|import) +(\w+)", re.MULTILINE)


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


def files_named_in(code: str, folder: Path) -> set[Path]:
    """The files in `folder` that `code` imports or names in a string, directly or via a module.

    A folder that is named counts whole. Anything else that a user saves there changes no output.
    """
    found: set[Path] = set()
    unread = [code]
    while unread:
        patterns = _names_in(unread.pop())
        for entry in folder.iterdir():
            if entry.suffix != ".ipynb" and any(fnmatch(entry.name, one) for one in patterns):
                if entry.suffix == ".py" and entry not in found:
                    unread.append(entry.read_text("utf-8", "replace"))
                found |= {entry, *entry.rglob("*")}
    return found


def _names_in(code: str) -> list[str]:
    """Patterns for the file or folder with which a path in `code` might begin."""
    names = []
    for module in _IMPORTED.findall(code):
        names += [module, f"{module}.py"]
    for text in _STRING.findall(code):
        pattern = re.sub(r"\{[^}]*\}", "*", text)  # for the fields of an f-string
        first, *_ = pattern.removeprefix("./").split("/")
        if first.strip("*"):
            names.append(first)
    return names
