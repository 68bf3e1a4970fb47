"""From a slider's move to the first new picture and to the finished one, as a reader sees it."""

import tempfile
import time
from pathlib import Path

import nbformat
import numpy as np
from playwright.sync_api import Locator, Page

from book.builder import HTML, browsers
from book.builder.linker import link

from .timing import print_heading, print_row

CHAPTERS = {
    "03_extended_nasch": (1, 2, 3),
    "04_analytical_headways": (4, 5),
    "05_kinetics": (6, 7, 8, 9),
}
NUMBERS = range(1, 10)
MOVES = 3


def open_figure(page: Page, number: int, book: Path = HTML) -> Locator:
    chapter = next(name for name, numbers in CHAPTERS.items() if number in numbers)
    page.goto((book / "notebooks" / f"{chapter}.html").as_uri())
    root = page.locator(f"#figure-{number}.is-live")
    root.locator("[name=beta]").hover()
    page.wait_for_timeout(2_000)  # for the page's equations
    return root


def seconds_in_the_book(page: Page, number: int, book: Path = HTML) -> list[float]:
    """To the first picture, and to the finished one."""
    root = open_figure(page, number, book)
    move = f"(root) => {link(Path(__file__).with_name('slider_in_page.js'))}.move(root)"
    return list(np.median([root.evaluate(move) for _ in range(MOVES)], axis=0))


def _move_in_lab(page: Page, number: int) -> tuple[float, float]:
    box = page.locator(".jp-OutputArea .brm-explorer").nth(number - 1)
    old_picture = box.locator("img").get_attribute("src")
    old_call = box.locator("code").inner_text()
    box.locator(".widget-slider", has_text="β").locator(".noUi-handle").focus()
    started = time.perf_counter()
    page.keyboard.press("ArrowLeft")
    has_a_new_picture = "([box, old]) => (box.querySelector('img')?.src ?? old) !== old"
    page.wait_for_function(has_a_new_picture, arg=[box.element_handle(), old_picture])
    first = time.perf_counter() - started
    has_a_new_call = "([box, old]) => (box.querySelector('code')?.textContent ?? old) !== old"
    page.wait_for_function(has_a_new_call, arg=[box.element_handle(), old_call], timeout=300_000)
    return first, time.perf_counter() - started


def _write_notebook(path: Path) -> None:
    sources = [f"import brmlib as brm\nbrm.explore({number})" for number in NUMBERS]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(s) for s in sources])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, path)


def sliders() -> None:
    print_heading("Seconds, figure", "book: first", "finished", "JupyterLab: first", "finished")
    with browsers.chromium() as browser, tempfile.TemporaryDirectory() as folder:
        page = browser.new_page()
        in_the_book = {number: seconds_in_the_book(page, number) for number in NUMBERS}
        _write_notebook(Path(folder) / "nine.ipynb")
        with browsers.jupyterlab(Path(folder)) as address:
            browsers.open_notebook(page, address.format("nine.ipynb"))
            browsers.run_all_cells(page)
            page.locator(".brm-explorer img").nth(len(NUMBERS) - 1).wait_for()
            for number in NUMBERS:
                in_lab = np.median([_move_in_lab(page, number) for _ in range(MOVES)], axis=0)
                print_row(
                    number, *(f"{seconds:.2f}" for seconds in (*in_the_book[number], *in_lab))
                )
