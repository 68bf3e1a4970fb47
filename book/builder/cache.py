"""The slow steps of a build, run in parallel and cached under a hash of their inputs."""

import json
import os
import shutil
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

from nbformat import NotebookNode

from brmlib._helpers.machine import cores
from brmlib.sampling.waiting import as_completed

from . import chapters, explorers, notebooks, wasm
from .digests import contents, digest, environment, state_of
from .execution import RunSettings, execution_for, refuse_a_markdown_notebook

_INPUTS = "inputs.json"  # in a notebook's folder: the state of each file that its run used


class Step(NamedTuple):
    key: str  # a digest of all that it is known to depend on before it has run
    fill: Callable[[Path], None]  # writes its results into a folder


def _kernels(folder: Path) -> None:
    (folder / "kernels.json").write_text(json.dumps(wasm.compile_kernels()), encoding="utf-8")


def _figures(folder: Path) -> None:
    # These load all of brmlib, which a build with no changes does not need.
    from brmlib.paper.figures.export import export
    from brmlib.paper.figures.nine import FIGURES
    from brmlib.paper.figures.request import request

    from . import page_data, paper_scale

    data = json.dumps(paper_scale.data(), separators=(",", ":"))
    (folder / "paper_scale.js").write_text(f"BRM.paperScale = {data};\n", encoding="utf-8")
    for number, definition in FIGURES.items():
        export(request(definition), folder / f"figure{number}")
        data = json.dumps(page_data.figure(number), separators=(",", ":"))
        script = f'BRM.figures["figure-{number}"] = {data};\n'
        (folder / f"figure{number}.js").write_text(script, encoding="utf-8")


def _outputs(
    notebook: NotebookNode, path: Path, execution: RunSettings, root: Path, folder: Path
) -> None:
    used = notebooks.execute(notebook, path, execution, with_explorers=False)
    inputs = {}
    for one in used:
        # All of brmlib is in the step's key already.
        if one.is_relative_to(root) and not one.is_relative_to(root / "brmlib"):
            inputs[one.relative_to(root).as_posix()] = state_of(one)
    (folder / _INPUTS).write_text(json.dumps(inputs), encoding="utf-8")
    for warning in notebooks.warnings_in(notebook, path):
        _say(warning)
    outputs = [cell.outputs for cell in notebooks.code_cells(notebook)]
    (folder / "outputs.json").write_text(json.dumps(outputs), encoding="utf-8")


def step_name(page: str) -> str:
    """The name of the build step for the notebook that Sphinx calls `page`."""
    name = page.removeprefix("notebooks/").replace("/", "-")
    return f"notebook-{name}" if name in ("kernels", "figures") else name


def _inputs_of(folder: Path, root: Path) -> dict[Path, str]:
    """The project's files and folders that the step in `folder` used, with their state then."""
    record = folder / _INPUTS
    inputs = json.loads(record.read_bytes()) if record.exists() else {}
    return {root / name: state for name, state in inputs.items()}


def _notebook_step(path: Path, library: str, root: Path) -> Step:
    notebook = chapters.read(path)
    notebooks.check_explorers(notebook, path)
    execution = execution_for(notebook, path, root)
    cells = [_what_decides_its_outputs(cell, execution) for cell in notebooks.code_cells(notebook)]
    key = digest(library, execution, cells)
    return Step(key, partial(_outputs, notebook, path, execution, root))


def _what_decides_its_outputs(cell: NotebookNode, execution: RunSettings) -> object:
    if explorers.is_explorer(cell):  # the page has sliders of its own there
        return None
    if not notebooks.is_run(cell, execution):
        return cell.outputs
    return cell.source, "raises-exception" in cell.metadata.get("tags", [])


def steps(root: Path) -> dict[str, Step]:
    package = root / "brmlib"
    shared = digest(environment(), contents(Path(__file__).parent.glob("*.py")))
    library = digest(shared, contents(package.rglob("*")))
    of_kernels = [*package.glob("*.py"), *package.glob("_helpers/*"), *package.glob("kernels/*")]
    kernels = digest(shared, contents(of_kernels))
    found = {"kernels": Step(kernels, _kernels), "figures": Step(library, _figures)}
    for page, path in reversed(chapters.pages(root).items()):  # the slow ones first
        if path.suffix == ".ipynb":
            found[step_name(page)] = _notebook_step(path, library, root)
        else:
            refuse_a_markdown_notebook(path)
    return found


def prepare(root: Path, wanted: dict[str, Step]) -> dict[str, Path]:
    """The folder of each step, after doing those that are missing or out of date."""
    cache = root / "_build" / "cache"
    folders = {name: cache / f"{name}-{step.key}" for name, step in wanted.items()}
    for folder in filter(Path.is_dir, cache.glob("*")):  # a file manager may leave files here
        inputs = _inputs_of(folder, root)
        is_stale = any(state_of(path) != state for path, state in inputs.items())
        if is_stale or folder not in folders.values():
            shutil.rmtree(folder)
    missing = [name for name, folder in folders.items() if not folder.exists()]

    def do(name: str) -> None:
        started = time.monotonic()
        draft = cache / f"draft-{name}-{os.getpid()}"
        draft.mkdir(parents=True)
        wanted[name].fill(draft)
        draft.rename(folders[name])  # so that a failed or interrupted step leaves nothing
        _say(f"  {name}: done in {time.monotonic() - started:.0f} s")

    _say(f"Running {len(missing)} of {len(wanted)} steps: kernels, figures and notebooks")
    pool = ThreadPoolExecutor(cores())
    try:
        for future in as_completed([pool.submit(do, name) for name in missing]):
            future.result()
    finally:
        pool.shutdown(cancel_futures=True)
    _say("Writing the pages")
    return folders


def _say(text: str) -> None:
    """Print a line in one write, so that the lines of two threads do not mix."""
    print(text + "\n", end="", flush=True)
