"""The build's caches, the files for GitHub and for citing, the notebooks' links, and the pins."""

import json
import os
import re
import runpy
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
import yaml
from jupyterlab.commands import get_app_dir

import brmlib as brm
from book.builder import ROOT, chapters
from tests.programs import run

NOTEBOOKS = [path for path in chapters.pages(ROOT).values() if path.suffix == ".ipynb"]


@pytest.mark.parametrize(
    ("schema", "path"),
    [("github-workflows", ".github/workflows/book.yml"), ("citation-file-format", "CITATION.cff")],
)
@pytest.mark.slow
def test_files_for_github_are_valid(schema, path):
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", f"vendor.{schema}"]
    subprocess.run([*command, "--force-filetype", "yaml", ROOT / path], check=True)


def test_the_workflow_runs_the_oldest_and_newest_python_that_the_readme_claims():
    jobs = yaml.safe_load((ROOT / ".github/workflows/book.yml").read_bytes())["jobs"]
    runs = [
        (one["os"], one["python"]) for one in jobs["platforms"]["strategy"]["matrix"]["include"]
    ]
    claimed = re.search(r"Python (3\.\d+) to (3\.\d+)", (ROOT / "README.md").read_text("utf-8"))
    assert tuple(python for system, python in runs if "ubuntu" in system) == claimed.groups()
    assert {"windows-latest", "macos-latest"} <= dict(runs).keys()
    assert jobs["deploy"]["needs"] == "test"


@pytest.mark.slow
def test_a_checkout_for_windows_has_the_same_bytes(tmp_path):
    files = {
        "book/scripts/a.js": b"one\ntwo\n",
        "tests/format1/saved_by_excel.csv": b"one\r\ntwo\n",
        "brmlib/paper/data/run.csv.gz": b"one\r\ntwo\n",
        ".gitattributes": (ROOT / ".gitattributes").read_bytes(),
    }
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(content)
    for command in ("init", "add .", "checkout-index --all --prefix=copy/"):
        run("git", "-c", "core.autocrlf=true", *command.split(), cwd=tmp_path)
    assert {name: (tmp_path / "copy" / name).read_bytes() for name in files} == files


@pytest.mark.parametrize("path", ["CITATION.cff", "book/index.md"])
def test_the_version_to_cite_is_the_present_one(path):
    text = (ROOT / path).read_text(encoding="utf-8")
    assert re.findall(r"(?<!-)version:? (\d[\d.]+)", text) == [brm.__version__]


def prose(path):
    cells = nbformat.read(path, as_version=4).cells
    return "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_every_link_in_a_notebook_is_of_use_in_jupyterlab(path):
    links = re.findall(r"\]\((?!https)([^)#]+)#?([^)]*)\)", prose(path))
    assert links
    for name, anchor in links:
        target = path.parent / name
        text = prose(target) if name.endswith(".ipynb") else target.read_text(encoding="utf-8")
        headings = [title.replace(" ", "-") for title in re.findall(r"^#+ (.*)", text, re.M)]
        assert "```{" not in text and anchor in ["", *headings], (name, anchor)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_as_shipped_a_notebook_offers_its_sliders_hides_its_answers_and_has_no_warning(path):
    for cell in nbformat.read(path, as_version=4).cells:
        tags, outputs = cell.metadata.get("tags", []), cell.get("outputs", [])
        assert not any(output.get("name") == "stderr" for output in outputs)
        assert "vnd.jupyter.widget" not in str(outputs)
        if "hide-cell" in tags:
            assert cell.metadata.collapsed
            assert not re.search(r"^#", cell.source, re.M)  # an answer belongs in prose
        if "explorer" in tags:
            assert "Run this cell" in outputs[0].data["text/plain"]
            assert "image/png" in outputs[1].data


@pytest.mark.slow
@pytest.mark.ci_only("installations, which need a package index")
@pytest.mark.parametrize(
    "platform",
    [
        "x86_64-manylinux_2_28",
        "aarch64-manylinux_2_28",
        "x86_64-pc-windows-msvc",
        "aarch64-apple-darwin",
    ],
)
def test_the_pins_have_wheels_and_leave_nothing_out(platform):
    pinned = re.findall(r"^\S+==\S+", (ROOT / "requirements.txt").read_text("utf-8"), re.M)
    command = [sys.executable, "-m", "uv", "pip", "compile", "pyproject.toml", "--extra", "test"]
    command += ["--constraints", "-", "--only-binary", ":all:", "--python-platform", platform]
    for version in ("3.11.0", "3.12", "3.13", "3.14", "3.15"):
        done = subprocess.run(
            [*command, "--python-version", version, "--python", sys.executable],
            input=runpy.run_path(ROOT / "run.py")["pins"](),
            env=os.environ | {"MACOSX_DEPLOYMENT_TARGET": "14.0"},
            cwd=ROOT,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        assert set() < set(re.findall(r"^\S+==\S+", done.stdout, re.M)) <= set(pinned)


def test_binder_turns_off_a_setting_that_jupyterlab_has():
    ((plugin, settings),) = json.loads((ROOT / ".binder" / "overrides.json").read_bytes()).items()
    schema = Path(get_app_dir(), "schemas", *plugin.split(":")).with_suffix(".json")
    options = json.loads(schema.read_bytes())["properties"]["commsOverSubshells"]["oneOf"]
    assert {"const": settings["commsOverSubshells"], "title": "Disabled"} in options
