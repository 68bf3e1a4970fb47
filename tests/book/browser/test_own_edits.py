"""A user edits a copy of the project, and builds the book."""

import shutil
import subprocess
import sys
from pathlib import Path
from zipfile import ZipFile

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect

from book.builder import ROOT
from tests.programs import link_or_skip

from .live import finished

pytestmark = pytest.mark.ci_only("further builds of the book")
OPENING = r"""# My chapter

\begin{align}
a &= b
\end{align}

<img src="live-figure.png" alt="A photo">"""


def write_chapter(project, *sources, text=""):
    cells = [new_markdown_cell(f"{OPENING}\n\n{text}"), *map(new_code_cell, sources)]
    nbformat.write(new_notebook(cells=cells), project / "notebooks" / "mine.ipynb")


def replace(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


def build(project):
    command = [sys.executable, "-m", "book.builder.build"]
    streams = dict(stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8")
    return subprocess.run(command, cwd=project, **streams)


@pytest.fixture(scope="module")
def edited(html, tmp_path_factory):
    """The project with a user's chapter and all kinds of clutter, and what its build said."""
    project = tmp_path_factory.mktemp("edits") / "project"
    left_out = shutil.ignore_patterns(".*", "html", "__pycache__", "tests", "book.pdf")
    shutil.copytree(ROOT, project, ignore=left_out)
    warns = "import warnings\nwarnings.warn('mind the gap')"
    interacts = "import ipywidgets\nipywidgets.interact(lambda n=3: print(n * 111));"
    write_chapter(project, warns, "import brmlib as brm\nbrm.explore(2, density=0.35)", interacts)
    last = "      - file: notebooks/11_real_buses\n"
    replace(project / "_toc.yml", last, f"{last}      - file: notebooks/mine\n")
    chapter_4 = project / "notebooks" / "04_analytical_headways.ipynb"
    replace(chapter_4, '"brm.explore(5)"', '"brm.explore(5, density=0.3, log_y=True)"')
    broken = new_notebook(cells=[new_code_cell("1 / 0")])
    nbformat.write(broken, project / "notebooks" / "Untitled.ipynb")
    shutil.copy(ROOT / "book" / "_static" / "live-figure.png", project / "notebooks")
    replace(project / "_config.yml", 'url: ""', "url: https://github.com/OWNER/NAME")
    colab = "colab_url: https://colab.research.google.com"
    replace(project / "_config.yml", "launch_buttons:", f"launch_buttons:\n  {colab}")
    (project / "_build" / "cache" / ".DS_Store").touch()
    return project, build(project)


def test_a_chapter_of_ones_own_builds_with_its_warning_and_nothing_else_runs(edited, page):
    project, done = edited
    assert done.returncode == 0, done.stdout
    assert "Running 1 of" in done.stdout
    assert "mine.ipynb, cell 2" in done.stdout and "mind the gap" in done.stdout
    page.goto((project / "_build" / "html" / "notebooks" / "mine.html").as_uri())
    expect(page.locator(".output.stderr")).to_contain_text("mind the gap")
    expect(page.locator("article .cell_output img")).to_be_visible()
    text = page.inner_text("article")
    assert "Run this cell" not in text
    assert page.get_by_alt_text("A photo").evaluate("(image) => image.naturalWidth")
    expect(page.locator("div.math")).to_contain_text("a &= b")
    for service in ("colab.research.google.com", "mybinder.org"):
        expect(page.locator(f"a[href*='{service}']")).to_be_attached()
    assert "333" in text and "interactive(" not in text


def test_the_page_opens_at_an_explorers_values_and_can_link_to_the_papers(edited, page):
    project, _ = edited
    page.goto((project / "_build" / "html" / "notebooks" / "04_analytical_headways.html").as_uri())
    call = finished(page, 5).locator("code")
    expect(call).to_have_text('brm.figure(5, density=0.3, scale="quick", log_y=True)')
    finished(page, 5).get_by_role("button", name="Back to the paper").click()
    page.reload()
    expect(call).to_have_text("brm.figure(5)")


def contents_of(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("lost", [".", "_static/generated/tex-svg-full.js", "_images"])
def test_whatever_is_missing_from_the_html_folder_comes_back(edited, lost):
    project, _ = edited
    folder = project / "_build" / "html"
    before = contents_of(folder).keys()
    (shutil.rmtree if (folder / lost).is_dir() else Path.unlink)(folder / lost)
    done = build(project)
    assert done.returncode == 0 and "Running 0 of" in done.stdout
    assert contents_of(folder).keys() == before


@pytest.mark.parametrize(
    ("source", "ending"),
    [
        ("speed = 1 / 0", "ZeroDivisionError: division by zero"),
        ("import os; os._exit(1)", "Kernel died"),
    ],
)
def test_an_error_ends_with_its_chapter_and_cell_and_keeps_the_book(edited, source, ending):
    project, _ = edited
    before = contents_of(project / "_build" / "html")
    write_chapter(project, "fine = 1", source)
    done = build(project)
    lines = done.stdout.splitlines()
    assert done.returncode != 0 and len(lines) < 25
    assert f"mine.ipynb, cell 3 (it begins: {source})" in lines[-2] and lines[-1] == ending
    assert contents_of(project / "_build" / "html") == before


def test_a_fault_that_only_sphinx_finds_keeps_the_book_too(edited):
    project, _ = edited
    before = contents_of(project / "_build" / "html")
    write_chapter(project)
    notation = project / "book" / "notation.md"
    replace(notation, "Lengths are", "[Lengths](nowhere.md) are")
    done = build(project)
    replace(notation, "[Lengths](nowhere.md) are", "Lengths are")
    assert done.returncode != 0 and "notation.md" in done.stdout
    assert contents_of(project / "_build" / "html") == before


def published(project):
    """All that the HTML folder holds, with its zip files unpacked."""
    found = []
    for path, content in contents_of(project / "_build" / "html").items():
        found.append(content)
        if path.suffix == ".zip":
            with ZipFile(path) as archive:
                found += [archive.read(name) for name in archive.namelist()]
    return b"".join(found)


def test_only_listed_files_are_published_and_only_while_they_are_listed(edited):
    project, _ = edited
    files = {
        project / "notebooks" / "private.csv": b"a private row",
        project / ".env": b"TOKEN=a secret",
        project.parent / "outside.txt": b"an outside row",
        project / "listed.csv": b"a listed row",
        project / "linked.csv": b"a linked row",
    }
    for path, content in files.items():
        path.write_bytes(content)
    link_or_skip(project / "notebooks" / "link.txt", project.parent / "outside.txt")
    reads = "for name in ('private.csv', '../.env', 'link.txt'): open(name).read()"

    def built():
        done = build(project)
        assert done.returncode == 0, done.stdout
        everything = published(project)
        return [path.name for path, content in files.items() if content in everything]

    listing = "download_with:\n      notebooks/mine: [listed.csv]"
    replace(project / "_config.yml", "download_with:", listing)
    write_chapter(project, reads, text="[A file](../linked.csv)")
    assert built() == ["listed.csv", "linked.csv"]
    write_chapter(project, reads)
    assert built() == ["listed.csv"]
    replace(project / "_config.yml", listing, "download_with:")
    assert built() == []
