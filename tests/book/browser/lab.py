"""Driving JupyterLab as a student does."""

from urllib.parse import quote

import nbformat
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import expect

from book.builder import browsers

PATIENCE = {"timeout": 60_000}
KERNEL_IS_READY = """(name) => {
  const { context, sessionContext } = jupyterapp.shell.currentWidget ?? {};
  return context?.path === name && sessionContext.session?.kernel?.status === "idle";
}"""


def write_notebook(path, *sources, kernel="python3"):
    notebook = new_notebook(cells=[new_code_cell(source) for source in sources])
    notebook.metadata.kernelspec = {"name": kernel, "display_name": kernel}
    nbformat.write(notebook, path)


def open_in(page, lab, name):
    """If the tab has JupyterLab already, it is not loaded again: that is most of the cost."""
    if page.url == "about:blank":
        browsers.open_notebook(page, lab.format(quote(name)))
    else:
        page.evaluate("jupyterapp.shell.currentWidget.dispose()")
        page.evaluate(f"void jupyterapp.commands.execute('docmanager:open', {{path: '{name}'}})")
        page.wait_for_function(KERNEL_IS_READY, arg=name, **PATIENCE)


class Notebook:
    """A new notebook, open in `page`."""

    def __init__(self, page, lab, path, *sources, kernel="python3"):
        self.page = page
        self.path = path
        self.address = lab.format(path.name)
        write_notebook(path, *sources, kernel=kernel)
        open_in(page, lab, path.name)
        page.set_viewport_size({"width": 1280, "height": 1000})  # a taller one is slow to paint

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
