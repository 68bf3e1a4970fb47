"""Run notebooks (the book's, or those named) and store their outputs for nbval to compare with."""

import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat

from brmlib._helpers.files import write_text
from brmlib._helpers.machine import cores
from brmlib.sampling.waiting import as_completed

from . import ROOT, chapters
from .execution import execution_for
from .notebooks import code_cells, drop_widgets, execute


def refresh(path: Path) -> str:
    notebook = chapters.read(path)
    execute(notebook, path, execution_for(notebook, path, ROOT), with_explorers=True)
    for cell in code_cells(notebook):
        drop_widgets(cell)
    write_text(path, [nbformat.writes(notebook), "\n"])
    return path.name


if __name__ == "__main__":
    in_the_book = [path for path in chapters.pages(ROOT).values() if path.suffix == ".ipynb"]
    paths = [Path(name) for name in sys.argv[1:]] or in_the_book
    try:
        with ThreadPoolExecutor(cores()) as pool:
            for future in as_completed([pool.submit(refresh, path) for path in paths]):
                print(f"refreshed {future.result()}")
    except chapters.ChapterError as error:
        sys.exit(str(error))
