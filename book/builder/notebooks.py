"""Running a notebook, and turning it into the page that the book shows."""

import asyncio
import os
import re
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
import zmq
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode

from brmlib._helpers.jupyter import WIDGET_VIEW

from . import explorers, file_recorder
from .chapters import ChapterError
from .execution import RunSettings

_LANGUAGE = {"name": "python", "pygments_lexer": "ipython3"}
_COPY_CLASS = re.compile(r' class="brm-[^"]*"')
_COLORS = re.compile(r"\x1b\[[\d;]*m")
_SKIP = "skip-execution"
_KERNELS_VARIABLES = {
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",  # any other shows no pictures
    "OPENBLAS_NUM_THREADS": "1",  # notebooks run side by side, so more only get in the way
    "TQDM_DISABLE": "1",
}
_RECORD_FILES = f"__import__('runpy').run_path({file_recorder.__file__!r}, run_name='__main__');"
_ADVICE_FOR_JUPYTER = "  # not found? In the project's folder, run: make lab"
_LINK_TO_THE_CODE = re.compile(r"\[Code\]\([\w.]+#Making-figure-(?P<number>\d)\)")
_LINK_TO_A_ROW = re.compile(
    r"\[(?P<text>(row )?(?P<row>\d+))\]\((?P<chapter>[\w./]+)\.ipynb#The-scorecard\)"
)


def code_cells(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def _place_of(path: Path, notebook: NotebookNode, cell: NotebookNode) -> str:
    number = next(k for k, other in enumerate(notebook.cells, 1) if other is cell)
    first_line, _, _ = cell.source.strip().partition("\n")
    return f"{path.name}, cell {number} (it begins: {first_line})"


def check_explorers(notebook: NotebookNode, path: Path) -> None:
    for cell in filter(explorers.is_explorer, code_cells(notebook)):
        try:
            explorers.as_markdown(cell)
        except ValueError as error:
            raise ChapterError(f"{_place_of(path, notebook, cell)}:\n{error}") from None


def warnings_in(notebook: NotebookNode, path: Path) -> list[str]:
    """What each cell has written to stderr, with its place."""
    found = []
    for cell in code_cells(notebook):
        for output in cell.outputs:
            if output.get("name") == "stderr":
                found.append(f"{_place_of(path, notebook, cell)} warns:\n{output.text.rstrip()}")
    return found


def is_run(cell: NotebookNode, execution: RunSettings) -> bool:
    """A code cell that is not run keeps the outputs that it was saved with."""
    return not execution.is_excluded and _SKIP not in cell.metadata.get("tags", [])


def execute(
    notebook: NotebookNode, path: Path, execution: RunSettings, *, with_explorers: bool
) -> set[Path]:
    """Fill in the outputs, and return the files that were read and the folders that were listed.

    It uses this very Python, whatever kernels and settings of IPython the user has.
    """
    cells = [cell for cell in code_cells(notebook) if is_run(cell, execution)]
    for cell in cells:
        cell.outputs = []
        cell.execution_count = None
    if not with_explorers:
        cells = [cell for cell in cells if not explorers.is_explorer(cell)]
    if not cells:
        return set()
    begun: list[NotebookNode] = []
    client = _client(cells, path.parent, execution)
    client.on_cell_execute = lambda cell, cell_index: begun.append(cell)
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        log = Path(scratch) / "files.txt"
        own = {"IPYTHONDIR": scratch, file_recorder.LOG_VARIABLE: str(log)}
        variables = os.environ | _KERNELS_VARIABLES | own
        try:
            # zmq warns about the kind of event loop that is the default on Windows.
            with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
                runner.run(client.async_execute(cleanup_kc=True, env=variables))
        except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
            place = _place_of(path, notebook, begun[-1]) if begun else path.name
            raise ChapterError(f"{place} failed:\n{_reason(error)}") from None
        used = {Path(os.fsdecode(line)) for line in log.read_bytes().splitlines()}
    notebook.metadata.language_info = _LANGUAGE
    return {one for one in used if not one.is_relative_to(sys.prefix)}


def _client(cells: list[NotebookNode], folder: Path, execution: RunSettings) -> NotebookClient:
    manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    if zmq.has("curve"):  # a kernel warns on the terminal if its messages are plain text
        manager.transport_encryption = "auto"
    to_run = nbformat.v4.new_notebook(cells=[])
    to_run.cells = cells  # these very cells, so that they get the outputs
    client = NotebookClient(
        to_run,
        km=manager,
        timeout=execution.timeout,
        allow_errors=execution.allow_errors,
        extra_arguments=[f"--IPKernelApp.exec_lines={_RECORD_FILES}"],
        record_timing=False,
        coalesce_streams=True,
        store_widget_state=False,
        resources={"metadata": {"path": str(folder)}},
    )
    # nbclient's imitation of an Output widget can hang. Without it, what the widget would show
    # becomes an ordinary output, so an `interact` leaves a still picture.
    client.widget_registry.clear()
    return client


def _reason(error: Exception) -> str:
    if isinstance(error, CellExecutionError):
        return _COLORS.sub("", f"{error.ename}: {error.evalue}")
    first_line, _, _ = str(error).partition("\n")
    return first_line


def drop_widgets(cell: NotebookNode) -> None:
    """Remove a cell's widgets, which show as errors without a kernel."""
    if explorers.is_explorer(cell):  # its text says how to get the sliders
        for output in cell.outputs:
            output.get("data", {}).pop(WIDGET_VIEW, None)
            if "text/html" in output.get("data", {}):  # its class differs on every run
                output.data["text/html"] = _COPY_CLASS.sub("", output.data["text/html"])
    _leave_out_widgets(cell)


def as_page(notebook: NotebookNode, outputs: list[object]) -> str:
    """`notebook` with `outputs` in its code cells, and the page's own sliders for its explorers."""
    notebook.metadata.language_info = _LANGUAGE  # one that was never run has none
    for cell, found in zip(code_cells(notebook), outputs, strict=True):
        cell.outputs = nbformat.from_dict(found)
        _leave_out_widgets(cell)
        _link_outputs_to_pages(cell)
    for cell in notebook.cells:
        if cell.cell_type == "code" and explorers.is_explorer(cell):
            text = explorers.as_markdown(cell)
            cell.update(cell_type="markdown", source=text, metadata={})
            del cell["outputs"], cell["execution_count"]
        elif cell.cell_type == "markdown":
            cell.source = _book_links(cell.source)
        else:
            cell.source = cell.source.replace(_ADVICE_FOR_JUPYTER, "")
    # A screen reader would announce the empty corners of pandas' tables as headings.
    return nbformat.writes(notebook).replace("<th></th>", "<td></td>")


def _leave_out_widgets(cell: NotebookNode) -> None:
    """Remove widget outputs with their text, since a page has no kernel to run the cell."""
    cell.outputs = [output for output in cell.outputs if WIDGET_VIEW not in output.get("data", {})]


def _link_outputs_to_pages(cell: NotebookNode) -> None:
    """Point notebook links in HTML outputs to the built pages, which Sphinx does not do."""
    link = r'href="(?P<chapter>\w+)\.ipynb#(?P<anchor>[\w-]+)"'

    def to_the_page(match: re.Match[str]) -> str:
        return f'href="{match["chapter"]}.html#{match["anchor"].lower()}"'

    for output in cell.outputs:
        if "text/html" in output.get("data", {}):
            output.data["text/html"] = re.sub(link, to_the_page, output.data["text/html"])


def _book_links(text: str) -> str:
    """Adapt links written for JupyterLab to the book, whose anchors are in lower case."""
    text = _LINK_TO_THE_CODE.sub(r"\g<0> and [data](../book/figures.md#figure-\g<number>)", text)
    # JupyterLab can link only to headings, but a page has an anchor in each row of the scorecard.
    text = _LINK_TO_A_ROW.sub(r'<a href="\g<chapter>.html#row-\g<row>">\g<text></a>', text)
    return re.sub(r"\.(ipynb|md)#[\w-]+\)", lambda link: link[0].lower(), text)
