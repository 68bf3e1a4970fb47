"""Driving JupyterLab as a student does."""

import nbformat
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import expect

from book.builder import browsers

PATIENCE = {"timeout": 60_000}


def write_notebook(path, *sources, kernel="python3"):
    notebook = new_notebook(cells=[new_code_cell(source) for source in sources])
    notebook.metadata.kernelspec = {"name": kernel, "display_name": kernel}
    nbformat.write(notebook, path)


class Notebook:
    """A new notebook, open in `page`."""

    def __init__(self, page, lab, path, *sources, kernel="python3"):
        self.page = page
        self.path = path
        self.address = lab.format(path.name)
        write_notebook(path, *sources, kernel=kernel)
        browsers.open_notebook(page, self.address)

    def cell(self, index):
        return self.page.locator(".jp-Notebook:visible > * .jp-CodeCell").nth(index)

    def command(self, name, index):
        self.page.evaluate(f"jupyterapp.shell.currentWidget.content.activeCellIndex = {index}")
        self.page.evaluate(f"jupyterapp.commands.execute('{name}').then(() => null)")

    def run(self, index):
        self.command("notebook:run-cell", index)
        return self.cell(index)

    def save(self):
        self.page.evaluate("jupyterapp.shell.currentWidget.context.save()")

    def saved_outputs(self, index):
        return nbformat.read(self.path, as_version=4).cells[index].outputs


def shows_call(cell, call):
    expect(cell.locator(".jp-OutputArea code:visible")).to_have_text(call, **PATIENCE)


def slide(cell, symbol, key="ArrowLeft"):
    handles = ".noUi-handle, .ui-slider-handle"  # of ipywidgets 8, and of 7
    cell.locator(".widget-slider", has_text=symbol).locator(handles).press(key)


def assert_is_live(cell, call_after_the_move):
    """One picture is to be seen, and it follows the slider of β."""
    picture = cell.locator("img:visible")
    expect(picture).to_have_count(1, **PATIENCE)
    before = picture.screenshot()
    slide(cell, "β")
    shows_call(cell, call_after_the_move)
    assert picture.screenshot() != before
