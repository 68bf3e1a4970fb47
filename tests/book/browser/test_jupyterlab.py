"""A real JupyterLab, on loopback."""

import base64
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import expect

import brmlib as brm
from book.builder import ROOT, browsers
from brmlib.paper.figures.nine import FIGURES

from .live import CHAPTERS


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Copies of the notebooks, far from the project."""
    folder = tmp_path_factory.mktemp("lab")
    for chapter in CHAPTERS:
        shutil.copy(ROOT / "notebooks" / f"{chapter}.ipynb", folder)
    return folder


@pytest.fixture(scope="module")
def lab(browser, folder):
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("TQDM_DISABLE")  # a reader's kernel has its progress bars
        with browsers.jupyterlab(folder) as address:
            yield address


def write_notebook(path, *sources):
    notebook = new_notebook(cells=[new_code_cell(source) for source in sources])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, path)


def save(page):
    page.evaluate("jupyterapp.shell.currentWidget.context.save()")


def nbconvert(*arguments):
    command = [sys.executable, "-m", "nbconvert", "--stdout", *arguments]
    return subprocess.run(command, check=True, capture_output=True, encoding="utf-8").stdout


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_a_slider_and_a_typed_value_change_the_figure(lab, page, chapter):
    browsers.open_notebook(page, lab.format(f"{chapter}.ipynb"))
    assert "widget" not in page.inner_text(".jp-Notebook").lower()
    offers = page.get_by_text("Run this cell in JupyterLab")
    expect(offers).to_have_count(len(CHAPTERS[chapter]), timeout=60_000)
    browsers.run_all_cells(page)
    boxes, number = page.locator(".jp-OutputArea:has(.widget-image, img):has(.widget-text)"), CHAPTERS[chapter][-1]
    expect(boxes).to_have_count(len(CHAPTERS[chapter]), timeout=120_000)
    box = boxes.last
    before = box.locator("img").screenshot()
    box.locator(".widget-slider", has_text="β").locator(".noUi-handle").press("ArrowLeft")
    expect(box).to_contain_text(f"brm.figure({number}, beta=0.45)", timeout=120_000)
    assert box.locator("img").screenshot() != before
    box.locator("input[type=text]").last.fill("0.25")
    page.keyboard.press("Enter")
    expect(box).to_contain_text(f"brm.figure({number}, beta=0.45, density=0.25)", timeout=120_000)
    expect(box).to_contain_text(f"Figure {number}. {FIGURES[number].summary}")
    preset = FIGURES[number].presets[0]
    box.get_by_role("button", name=preset.text).click()
    values = ", ".join(f"{name}={value}" for name, value in preset.settings.items())
    expect(box).to_contain_text(f"brm.figure({number}, {values})", timeout=120_000)
    if FIGURES[number].compared:
        expect(box).to_contain_text(re.compile(r"Distance .*: 0\.\d{4}", re.DOTALL))
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0


def test_as_shipped_a_solution_keeps_its_answer_to_itself(lab, page, folder):
    shutil.copy(ROOT / "notebooks" / "05_kinetics.ipynb", folder / "unread.ipynb")
    browsers.open_notebook(page, lab.format("unread.ipynb"))
    expect(page.get_by_role("heading", name="Exercises")).to_be_visible()
    expect(page.locator(".jp-OutputArea-output", has_text="G changes sign")).to_be_hidden()
    expect(page.locator(".jp-OutputArea-output", has_text="G at r/R")).to_be_visible()


def test_a_saved_exported_or_reopened_notebook_has_the_last_picture_and_its_call(lab, page, folder):
    call, path = "brm.figure(4, density=0.25)", folder / "work.ipynb"
    write_notebook(path, "import brmlib as brm\nbrm.explore(4)")
    browsers.open_notebook(page, lab.format(path.name))
    browsers.run_all_cells(page)
    outputs = page.locator(".jp-OutputArea")
    expect(outputs).to_contain_text("brm.figure(4)", timeout=120_000)
    first = outputs.locator("img").get_attribute("src")
    outputs.locator("input[type=text]").last.fill("0.25")
    page.keyboard.press("Enter")
    expect(outputs).to_contain_text(call, timeout=60_000)
    last = outputs.locator("img").get_attribute("src")
    save(page)
    exported = nbconvert("--to", "html", path)
    assert first != last and last in exported and first not in exported and call in exported

    shutil.copy(path, folder / "handed in.ipynb")  # which has no kernel of its own yet
    browsers.open_notebook(page, lab.format("handed%20in.ipynb"))
    expect(outputs).to_contain_text(call)
    expect(outputs.locator("img")).to_have_attribute("src", last)


def test_an_explorer_inside_another_widget_keeps_its_picture(lab, page, folder):
    source = "import brmlib as brm, ipywidgets\nipywidgets.HBox([brm.explore(2)])"
    write_notebook(folder / "nested.ipynb", source)
    browsers.open_notebook(page, lab.format("nested.ipynb"))
    browsers.run_all_cells(page)
    picture = page.locator(".widget-hbox img")
    expect(picture).to_be_visible(timeout=120_000)
    before = picture.screenshot()
    page.locator(".noUi-handle").first.press("ArrowLeft")
    expect(page.locator(".jp-OutputArea")).to_contain_text("brm.figure(2, alpha=0.85)")
    assert picture.screenshot() != before


def test_run_without_a_browser_an_explorer_stores_its_finished_picture(tmp_path):
    write_notebook(tmp_path / "a.ipynb", "import brmlib as brm\nbrm.explore(5, density=0.35)")
    executed = nbformat.reads(nbconvert("--to", "notebook", "--execute", tmp_path / "a.ipynb"), 4)
    _, picture, caption = executed.cells[0].outputs
    with ThreadPoolExecutor() as pool:  # Playwright's loop would make it draw later
        expected = pool.submit(brm.explore, 5, density=0.35).result().image.value
    is_the_same = base64.b64decode(picture.data["image/png"]) == bytes(expected)
    assert is_the_same
    assert "brm.figure(5, density=0.35)" in caption.data["text/html"]


SLOW_MEASUREMENT = """import time
import brmlib as brm
from brmlib.ring import Ring

bursts = Ring.bursts
Ring.bursts = lambda *given: (time.sleep(1) or one for one in bursts(*given))
run = brm.time_headways(brm.NaSch(), 0.3, 200, 1_000, 2_000, samples=3, seed=1, workers=1)"""


def test_a_progress_bar_is_the_notebooks_own_and_leaves_nothing_behind(lab, page, folder):
    write_notebook(folder / "bar.ipynb", SLOW_MEASUREMENT, "print('finished')")
    browsers.open_notebook(page, lab.format("bar.ipynb"))
    page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
    first, second = page.locator(".jp-OutputArea").all()
    expect(first.locator("progress")).to_be_visible(timeout=120_000)
    expect(first).to_contain_text(re.compile(r"time_headways .* gone"))
    expect(second).to_contain_text("finished", timeout=120_000)
    expect(first.locator(".jp-OutputArea-child:visible")).to_have_count(0)
    save(page)
    saved = (folder / "bar.ipynb").read_text(encoding="utf-8")
    assert "stderr" not in saved and "widget-view" not in saved and "<progress" not in saved
