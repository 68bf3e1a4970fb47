"""A real JupyterLab, on loopback."""

import base64
import json
import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import nbformat
import pytest
from playwright.sync_api import expect

import brmlib as brm
from book.builder import ROOT, browsers
from brmlib.paper.figures.nine import FIGURES
from brmlib.paper.lab.saved_copy import SavedCopy
from tests import small_runs
from tests.marks import AT_THE_PAPERS_SCALE, MORE_OF_JUPYTER
from tests.test_manual import examples

from .lab import PATIENCE, Notebook, assert_is_live, open_in, shows_call, slide, write_notebook
from .live import CHAPTERS
from .tabs import watched_tab

SHORTER_RUNS = f"""from brmlib.paper import scales
scales.QUICK_HEADWAYS = scales.QUICK_HEADWAYS._replace(**{small_runs.HEADWAYS})
scales.QUICK_GROWTH = scales.QUICK_GROWTH._replace(**{small_runs.GROWTH})"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Copies of the notebooks, far from the project. An added cell shortens the sliders' runs."""
    folder = tmp_path_factory.mktemp("lab")
    for chapter in CHAPTERS:
        notebook = nbformat.read(ROOT / "notebooks" / f"{chapter}.ipynb", as_version=4)
        notebook.cells.append(nbformat.v4.new_code_cell(SHORTER_RUNS))
        nbformat.write(notebook, folder / f"{chapter}.ipynb")
    return folder


@pytest.fixture(scope="module")
def lab(browser, folder):
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("TQDM_DISABLE")  # a reader's kernel has its progress bars
        with browsers.jupyterlab(folder) as address:
            yield address


@pytest.fixture(scope="module")
def tab(window, lab):
    """One for the tests that only open a notebook, each with a kernel of its own."""
    with watched_tab(window) as page:
        yield page


def nbconvert(*arguments):
    command = [sys.executable, "-m", "nbconvert", "--stdout", *arguments]
    return subprocess.run(command, check=True, capture_output=True, encoding="utf-8").stdout


@pytest.mark.parametrize("chapter", CHAPTERS)
@MORE_OF_JUPYTER
def test_a_slider_and_a_typed_value_change_the_figure(lab, page, chapter):
    browsers.open_notebook(page, lab.format(f"{chapter}.ipynb"))
    assert "widget" not in page.inner_text(".jp-Notebook").lower()
    offers = page.get_by_text("Run this cell in JupyterLab")
    expect(offers).to_have_count(len(CHAPTERS[chapter]), timeout=60_000)
    browsers.run_all_cells(page)
    boxes = page.locator(".jp-OutputArea .brm-explorer")
    number = CHAPTERS[chapter][-1]
    expect(boxes).to_have_count(len(CHAPTERS[chapter]), timeout=120_000)
    box = boxes.last
    page.set_viewport_size({"width": 1280, "height": 1000})  # a taller one is slow to paint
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


@MORE_OF_JUPYTER
def test_as_shipped_a_solution_keeps_its_answer_to_itself(lab, tab, folder):
    shutil.copy(ROOT / "notebooks" / "05_kinetics.ipynb", folder / "unread.ipynb")
    open_in(tab, lab, "unread.ipynb")
    tab.set_viewport_size({"width": 1280, "height": 14_000})  # Lab draws only the cells in view
    last_cell = tab.locator("strong", has_text="Further reading:")
    expect(last_cell).to_be_visible(timeout=60_000)
    expect(tab.locator(".jp-OutputArea-output", has_text="giving up: 0.1")).to_be_hidden()
    expect(tab.locator(".jp-OutputArea-output", has_text="G at r/R")).to_be_visible()


WARNING = "Run the cell again to save"


@MORE_OF_JUPYTER
def test_a_saved_exported_or_reopened_notebook_has_the_last_picture_and_its_call(lab, tab, folder):
    call = "brm.figure(4, density=0.25)"
    work = Notebook(tab, lab, folder / "work.ipynb", "import brmlib as brm\nbrm.explore(4)")
    cell = work.run(0)
    shows_call(cell, "brm.figure(4)")
    expect(cell.locator("img:visible")).to_have_count(1)
    copy = cell.locator(".jp-RenderedImage img")
    first = copy.get_attribute("src")
    cell.locator("input[type=text]").last.fill("0.25")
    tab.keyboard.press("Enter")
    shows_call(cell, call)
    work.save()
    last = copy.get_attribute("src")
    expect(cell.get_by_text(WARNING)).to_be_hidden()

    server, token = re.match(r"(.*)lab/tree.*token=(.*)", lab).groups()
    for sanitized in ("true", "false"):  # the first is the export's default
        address = f"{server}nbconvert/html/work.ipynb?sanitize_html={sanitized}&token={token}"
        exported = tab.request.get(address).text().partition("<body")[2]
        assert exported.count(last) == exported.count(call) == 1 and first not in exported
        assert "&lt;" not in exported

    shutil.copy(work.path, folder / "handed in.ipynb")  # which has no kernel of its own yet
    open_in(tab, lab, "handed in.ipynb")
    shows_call(work.cell(0), call)
    expect(work.cell(0).locator("img:visible")).to_have_attribute("src", last)


NESTED = """output = ipywidgets.Output()
with output:
    display(brm.explore(2))
output"""


def test_the_picture_stays_live_wherever_it_is_and_says_if_its_copy_is_not(lab, tab, folder):
    first = "import brmlib as brm, ipywidgets\nbrm.explore(2)"
    sources = [first, "brm.explore(4)", NESTED, "ipywidgets.HBox([brm.explore(2)])"]
    sources.append("brm.explore('models')")
    work = Notebook(tab, lab, folder / "moved.ipynb", *sources)
    for index, number in enumerate((2, 4, 2, 2)):
        assert_is_live(work.run(index), f"brm.figure({number}, beta=0.45)")
    ring = work.run(4)
    assert_is_live(ring, "brm.explore('models', beta=0.45, earlier=[(1500, {})])")
    ring.get_by_role("button", name="Run on").click()
    expect(ring).to_contain_text("from step 3,000 on")
    expect(tab.get_by_text(WARNING).locator("visible=true")).to_have_count(0)

    work.command("notebook:cut-cell", 1)
    work.command("notebook:paste-cell-below", 0)
    assert_is_live(work.cell(1), "brm.figure(4, beta=0.4)")
    expect(work.cell(1).get_by_text(WARNING)).to_be_visible()

    work.save()
    browsers.open_notebook(tab, work.address)  # a reload, with the same kernel
    cell = work.cell(0)
    expect(cell.locator(".brm-explorer")).to_be_visible(**PATIENCE)
    expect(cell.get_by_text(WARNING)).to_be_hidden()
    assert_is_live(cell, "brm.figure(2, beta=0.4)")
    expect(cell.get_by_text(WARNING)).to_be_visible()
    expect(cell.get_by_text(WARNING)).to_contain_text("brm.explore(2, beta=0.4)")
    work.save()
    _, picture, caption = work.saved_outputs(0)
    assert picture.data["text/plain"] == "brm.figure(2, beta=0.45)"
    assert "brm.figure(2, beta=0.45)" in caption.data["text/html"]
    shows_call(work.run(0), "brm.figure(2)")
    expect(cell.get_by_text(WARNING)).to_be_hidden()


LONG_RUN = 'import brmlib as brm\nbrm.explore(7, density=0.2, scale="paper")'  # minutes of work
COUNT_THREADS = """import threading, time
time.sleep(0.5)
print("working:", sum("ThreadPool" in one.name for one in threading.enumerate()))"""


def assert_a_long_run_can_be_ended(work):
    """For a notebook whose first cells are `LONG_RUN` and `COUNT_THREADS`."""
    cell = work.run(0)
    interrupt = "jupyterapp.shell.currentWidget.sessionContext.session.kernel.interrupt()"
    stop = cell.get_by_role("button", name="Stop")
    for end_it in (stop.click, lambda: work.page.evaluate(interrupt)):
        expect(stop).to_be_visible(**PATIENCE)
        expect(work.run(1)).to_contain_text(re.compile("working: [1-9]"))
        end_it()
        expect(cell).to_contain_text("Stopped before the end", **PATIENCE)
        expect(work.run(1)).to_contain_text("working: 0")
        cell.get_by_role("button", name="Start again").click()
    expect(stop).to_be_visible()
    work.run(0)
    stop.click()
    expect(cell).to_contain_text("Stopped before the end", **PATIENCE)
    expect(work.run(1)).to_contain_text("working: 0")


@AT_THE_PAPERS_SCALE
def test_stop_an_interrupt_and_running_the_cell_again_all_end_a_run(lab, tab, folder):
    work = Notebook(tab, lab, folder / "long.ipynb", LONG_RUN, COUNT_THREADS)
    assert_a_long_run_can_be_ended(work)
    cell = work.cell(0)
    cell.get_by_role("button", name="Back to the paper").click()
    shows_call(cell, "brm.figure(7)")
    finished = cell.locator(".jp-RenderedImage img").get_attribute("src")
    slide(cell, "β")
    expect(cell).to_contain_text("Simulating")
    work.save()
    _, picture, caption = work.saved_outputs(0)
    assert "<code>brm.figure(7)</code>" in caption.data["text/html"]
    assert finished.endswith(picture.data["image/png"].strip())
    cell.get_by_role("button", name="Stop").click()


COLABS = ["ipywidgets==7.7.1", "ipython==7.34.0", "ipykernel==6.17.1", "jupyter-client<8"]


@pytest.mark.ci_only("installations, which need a package index")
def test_a_kernel_with_colabs_versions(browser, page, tmp_path, monkeypatch):
    packages = tmp_path / "packages"
    install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-compile", "--no-deps"]
    small_ones = ["ipython_genutils", "backcall", "pickleshare", "decorator", "entrypoints"]
    subprocess.run(
        [
            *install,
            "--target",
            packages,
            *COLABS,
            *small_ones,
            "nest_asyncio",
            "jupyterlab_widgets<2",
        ],
        check=True,
    )
    kernel = tmp_path / "kernels" / "colab"
    kernel.mkdir(parents=True)
    start = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    about = dict(argv=start, display_name="colab", language="python")
    about["env"] = {"PYTHONPATH": str(packages)}
    (kernel / "kernel.json").write_text(json.dumps(about), encoding="utf-8")
    front_end = packages / "share" / "jupyter"  # the one that goes with ipywidgets 7
    monkeypatch.setenv("JUPYTER_PATH", f"{tmp_path}{os.pathsep}{front_end}")
    figure = "import ipywidgets\nprint(ipywidgets.__version__)\nbrm.explore(5)"
    with browsers.jupyterlab(tmp_path) as lab:
        sources = [LONG_RUN, COUNT_THREADS, figure, "brm.explore('models')"]
        work = Notebook(page, lab, tmp_path / "a.ipynb", *sources, kernel="colab")
        assert_a_long_run_can_be_ended(work)
        expect(work.run(2)).to_contain_text("7.7.1")
        assert_is_live(work.cell(2), "brm.figure(5, beta=0.45)")
        assert_is_live(work.run(3), "brm.explore('models', beta=0.45, earlier=[(1500, {})])")
    # That old front end calls MathJax 2, which today's JupyterLab lacks.
    page.problems[:] = [one for one in page.problems if "'Queue'" not in one]


@MORE_OF_JUPYTER
def test_voila(page, tmp_path):
    write_notebook(tmp_path / "a.ipynb", "import brmlib as brm\nbrm.explore(2)")
    command = [sys.executable, "-m", "voila", "--no-browser", "--Voila.ip=127.0.0.1", "a.ipynb"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as server:
        try:
            found = (re.search(r"http://127\.0\.0\.1:\d+/", line) for line in server.stderr)
            page.goto(next(filter(None, found))[0])
            cell = page.locator("body")
            expect(cell.locator(".brm-explorer")).to_be_visible(**PATIENCE)
            assert_is_live(cell, "brm.figure(2, beta=0.45)")
            expect(cell.get_by_text(WARNING)).to_be_hidden()
        finally:
            server.terminate()
    # Voilà's own page asks for its icons, and is refused.
    page.problems[:] = [one for one in page.problems if "fontawesome" not in one]


@MORE_OF_JUPYTER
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
run = brm.time_headways(brm.NaSch(), 0.3, 200, 1_000, 2_000, samples=1, seed=1)"""


INSIDE_INTERACT = """import ipywidgets


@ipywidgets.interact(q=(0.1, 0.9))
def measure(q):
    brm.time_headways(brm.NaSch(q), 0.3, 200, 1_000, 2_000, samples=1, seed=1)
    print("measured")"""


@MORE_OF_JUPYTER
def test_a_progress_bar_is_the_notebooks_own_and_leaves_nothing_behind(lab, tab, folder):
    work = Notebook(tab, lab, folder / "bar.ipynb", SLOW_MEASUREMENT, INSIDE_INTERACT)
    tab.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
    first, second = work.cell(0), work.cell(1)
    expect(first.locator("progress")).to_be_visible(**PATIENCE)
    expect(first).to_contain_text(re.compile(r"time_headways .* gone"))
    expect(second.locator(".jp-OutputArea").first).to_contain_text("measured", **PATIENCE)
    expect(first.locator(".jp-OutputArea-child:visible")).to_have_count(0)
    expect(second.locator("progress")).to_be_attached()
    expect(second.locator("progress")).to_be_hidden()
    work.save()
    (gone,) = work.saved_outputs(0)
    assert gone.data["text/plain"] == "" and "text/html" not in gone.data


def test_the_saved_copy_is_hidden_in_a_page_that_is_built_like_vs_codes(page):
    """VS Code cannot be run here. By its source, it puts three boxes round an HTML output."""
    copy = SavedCopy("brm.figure(2)")
    caption = copy._caption_bundle()["text/html"]  # noqa: SLF001
    outputs = [f"sliders {copy.widget.value}", "picture", caption, "the next output"]
    boxes = "<div class=output_container><div class=output><div>{}</div></div></div>"
    page.set_content("".join(map(boxes.format, outputs)))
    assert page.inner_text("body").split("\n") == ["sliders", "the next output"]


@MORE_OF_JUPYTER
def test_the_tutorials_rule_runs_on_two_workers_and_again_after_an_edit(lab, tab, folder):
    (source,) = [block for block in examples("book/using.md") if "class Limited" in block]
    source = f"import brmlib as brm\n{source}"
    notebook = Notebook(tab, lab, folder / "own_rule.ipynb", source)

    def waits():
        output = notebook.run(0).locator(".jp-OutputArea")
        expect(output).to_contain_text("capacity 6", **PATIENCE)
        assert "Warning" not in output.inner_text()
        return [float(wait) for wait in re.findall(r"after ([\d.]+)", output.inner_text())]

    small, large = waits()
    edited = json.dumps(source.replace("self.beta, self.alpha", "0.2, 0.2"))
    tab.evaluate(f"jupyterapp.shell.currentWidget.model.cells.get(0).sharedModel.source = {edited}")
    assert small < large < 20 < min(waits())
