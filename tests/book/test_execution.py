"""How the build runs a user's notebook: Jupyter Book's settings, and the files that it reads."""

import json
import py_compile
import shutil

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output

from book.builder import ROOT, cache
from book.builder.chapters import ChapterError
from book.builder.execution import RunSettings, execution_for

SAVED = new_output("stream", name="stdout", text="as saved")
MORE_KERNELS = pytest.mark.ci_only("further builds of the book")


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "environment", list)  # it is slow to look up
    shutil.copy(ROOT / "_config.yml", tmp_path)
    write(tmp_path / "_toc.yml", "format: jb-book\nroot: notebooks/mine")
    (tmp_path / "notebooks").mkdir()
    return tmp_path


def write(path, text):
    path.parent.mkdir(exist_ok=True)
    path.write_text(text, encoding="utf-8")


def save(project, *cells, **metadata):
    cells = [new_code_cell(cell) if isinstance(cell, str) else cell for cell in cells]
    notebook = new_notebook(cells=cells, metadata=metadata)
    nbformat.write(notebook, project / "notebooks" / "mine.ipynb")
    return notebook


def configure(project, line):
    path = project / "_config.yml"
    write(path, path.read_text("utf-8").replace("  timeout: 1200", f"  {line}"))


def outputs(project):
    folder = cache.prepare(project, {"mine": cache.steps(project)["mine"]})["mine"]
    return json.loads((folder / "outputs.json").read_bytes())


def is_run_again(project):
    def give_up(folder):
        raise InterruptedError

    kept = shutil.copytree(project / "_build", project / "kept")
    try:
        cache.prepare(project, {"mine": cache.steps(project)["mine"]._replace(fill=give_up)})
    except InterruptedError:
        return True
    finally:
        shutil.rmtree(project / "_build")
        kept.rename(project / "_build")
    return False


READS = """import os, compiled
%run helper.py
__import__("sqlite3").connect("file:../data/a%20b.db?mode=ro", uri=True)
open("__pycache__/x.cpython-311-pytest-9.2.0.pyc").close()
print(open("../data/x.txt").read(), os.listdir("listed"), os.path.exists("written.txt"))
open("written.txt", "w").close()"""


@pytest.mark.slow
def test_a_notebook_runs_again_if_and_only_if_something_that_it_read_has_changed(project):
    read = ["notebooks/helper.py", "notebooks/compiled.py", "data/x.txt", "data/a b.db"]
    for name in [
        *read,
        "notebooks/listed/a",
        "notebooks/__pycache__/x.cpython-311-pytest-9.2.0.pyc",
    ]:
        write(project / name, "")
    py_compile.compile(project / "notebooks" / "compiled.py")
    save(project, READS)
    outputs(project)
    for name in ("other.py", "figure.png", "written.txt", "listed/a", "listed/.DS_Store"):
        write(project / "notebooks" / name, "# new")
    assert not is_run_again(project)
    for name in read:
        write(project / name, "# edited")
        assert is_run_again(project), name
        write(project / name, "")
    assert not is_run_again(project)
    write(project / "notebooks/listed/b", "")
    assert is_run_again(project)


@pytest.mark.slow
def test_tags_and_settings_are_honoured_and_the_users_backend_is_not(project, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "Agg")
    skipped = new_code_cell("print('ran')", metadata={"tags": ["skip-execution"]}, outputs=[SAVED])
    picture = "import matplotlib.pyplot as plt\nplt.plot([1]);"
    save(project, skipped, "1 / 0", picture, execution={"allow_errors": True})
    kept, (error,), (shown,) = outputs(project)
    assert kept == [SAVED] and error["ename"] == "ZeroDivisionError"
    assert "image/png" in shown["data"]


@pytest.mark.slow
@MORE_KERNELS
def test_a_timeout_ends_the_build(project):
    configure(project, "timeout: 1")
    save(project, "import time; time.sleep(30)")
    with pytest.raises(ChapterError, match=r"cell 1 .* failed:\n.*timed out"):
        outputs(project)


def test_an_excluded_notebook_keeps_its_outputs(project):
    configure(project, "exclude_patterns: ['*mine*']")
    save(project, new_code_cell("1 / 0", outputs=[SAVED]))
    assert outputs(project) == [[SAVED]]


@pytest.mark.parametrize(
    ("line", "metadata", "expected"),
    [
        ("allow_errors: true", {}, RunSettings(allow_errors=True)),
        ("timeout: 5", {}, RunSettings(timeout=5)),
        ("timeout: 5", {"execution": {"timeout": 7}}, RunSettings(timeout=7)),
        ("", {"mystnb": {"execution_timeout": -1}}, RunSettings(timeout=-1)),
        ("", {"mystnb": {"execution_allow_errors": True}}, RunSettings(allow_errors=True)),
        ("", {"mystnb": {"execution_mode": "off"}}, RunSettings(is_excluded=True)),
        ("exclude_patterns: [other.ipynb]", {}, RunSettings()),
    ],
)
def test_a_setting_is_read_from_the_book_or_the_notebook(project, line, metadata, expected):
    configure(project, line)
    notebook = save(project, **metadata)
    assert execution_for(notebook, project / "notebooks" / "mine.ipynb", project) == expected


@pytest.mark.parametrize(
    ("line", "metadata", "message"),
    [
        ("run_in_temp: true", {}, "_config.yml, remove run_in_temp"),
        ("cache: elsewhere", {}, "remove execute.cache"),
        ("execute_notebooks: force", {}, "set execute_notebooks"),
        ("", {"mystnb": {"execution_mode": "force"}}, "metadata of mine.ipynb.*execution_mode"),
    ],
)
def test_any_other_setting_is_refused_by_its_name(project, line, metadata, message):
    configure(project, line)
    save(project, **metadata)
    with pytest.raises(ChapterError, match=message):
        cache.steps(project)


def test_a_markdown_notebook_is_refused_with_the_cure(project):
    write(project / "notebooks" / "mine.md", "---\nfile_format: mystnb\n---\n# Mine")
    with pytest.raises(ChapterError, match=r"mystnb-to-jupyter mine\.md"):
        cache.steps(project)
