import os
import shutil
import subprocess
from types import SimpleNamespace

import pytest
from nbformat.v4 import new_code_cell
from sphinx.errors import ConfigError

from book.builder import (
    ROOT,
    browsers,
    build,
    cache,
    digests,
    explorers,
    linker,
    repository,
    wasm,
)


@pytest.mark.slow
def test_a_step_runs_again_only_when_something_that_it_needs_has_changed(tmp_path, monkeypatch):
    for folder in ("notebooks", "brmlib"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("data"))
    for name in ("_toc.yml", "_config.yml"):
        shutil.copy(ROOT / name, tmp_path)
    installed = cache.environment()
    monkeypatch.setattr(cache, "environment", lambda: installed)  # it is slow to look up

    def keys():
        return {name: key for name, (key, _) in cache.steps(tmp_path).items()}

    def outdated_by(name, old, new):
        before, path = keys(), tmp_path / name
        dates = path.stat()
        path.write_bytes(path.read_bytes().replace(old, new))
        os.utime(path, ns=(dates.st_atime_ns, dates.st_mtime_ns))
        return {name for name, key in keys().items() if key != before[name]}

    chapter, everything = "notebooks/01_introduction.ipynb", set(keys())
    assert outdated_by(chapter, b"half an hour", b"an hour") == set()
    assert outdated_by(chapter, b"length=400", b"length=500") == {"01_introduction"}
    before = keys()
    for name in ("figure.png", "run.csv", "Untitled.ipynb", ".DS_Store", "../brmlib/.DS_Store"):
        (tmp_path / "notebooks" / name).write_text("not even JSON", encoding="utf-8")
    assert keys() == before
    assert outdated_by("brmlib/theory/walkers.py", b"2 *", b"3 *") == everything - {"kernels"}
    assert outdated_by("brmlib/kernels/generator.py", b"11", b"12") == everything
    before = keys()
    monkeypatch.setattr(cache, "environment", lambda: ["another NumPy"])
    assert not set(before.values()) & set(keys().values())


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("brm.explore(5, density=7)", "c must be a number from 0.02 to 0.98"),
        ("brm.explore(5, density=[0.2, 0.3])", "one number for each slider"),
        ("brm.explore(5, seed=2)", "cannot start with seed=2"),
        ("brm.explore(8, prediction=True)", "prediction=True for 1 and 3"),
        ("brm.explore(5, density=c)", "holds one call such as"),
        ("box = brm.explore(5)\nbox", "holds one call such as"),
        ("brm.explore(10)", "from 1 to 9"),
        ("brm.explore('models', density=0.3)", "Take the tag off"),
    ],
)
def test_an_explorer_that_the_page_cannot_show_is_told_what_it_can(source, message):
    with pytest.raises(ValueError, match=message):
        explorers.as_markdown(new_code_cell(source, metadata={"tags": ["explorer"]}))


def test_the_environment_is_what_a_page_can_depend_on():
    names = {line.split()[0] for line in digests.environment()}
    assert {"numpy", "llvmlite", "ipykernel", "sphinx"} <= names
    assert not {"mypy", "jupyterlab"} & names


def test_a_failed_step_is_loud_and_is_not_kept(tmp_path, monkeypatch):
    failed = subprocess.CompletedProcess([], 1, b"", b"no such target")
    monkeypatch.setattr(subprocess, "run", lambda *args, **options: failed)
    with pytest.raises(RuntimeError, match="could not be compiled to WebAssembly:\nno such target"):
        cache.prepare(tmp_path, {"kernels": cache.steps(ROOT)["kernels"]})
    assert not list(tmp_path.rglob("kernels-*"))


def test_a_kernel_that_allocates_is_refused():
    code = "define i32 @k() {\n  %room = call ptr @NRT_allocate(i64 8)\n  ret i32 0\n}\n"
    with pytest.raises(RuntimeError, match=r"NRT_allocate.*must not allocate"):
        wasm.to_wasm(code, "k")


def test_the_build_fails_if_the_generators_product_is_no_longer_found():
    def kernel(nine):
        body = f"  %b = mul <2 x i64> %c, {nine}\n  ret <2 x i64> %b"
        return f"define <2 x i64> @k(<2 x i64> %c) {{\n{body}\n}}\n"

    assert wasm.to_wasm(kernel("splat (i64 9)"), "k", draws=True).startswith(b"\0asm")
    with pytest.raises(RuntimeError, match=r"_NINEFOLD matches nothing in k.*code\.md"):
        wasm.to_wasm(kernel("<i64 9, i64 9>"), "k", draws=True)  # as an older LLVM writes it


def test_repository_links_need_an_address(monkeypatch):
    monkeypatch.delenv("BRM_REPOSITORY", raising=False)
    assert repository.theme_options({"repository_url": ""}) == {"launch_buttons": {}}
    with pytest.raises(ConfigError, match=r"launch_buttons\.colab_url needs repository\.url"):
        repository.theme_options({"launch_buttons": {"colab_url": "https://example.invalid"}})
    monkeypatch.setenv("BRM_REPOSITORY", "https://github.com/OWNER/NAME.git")
    options = repository.theme_options({"repository_url": ""})
    assert options["repository_url"].endswith("/NAME") and "launch_buttons" not in options
    with pytest.raises(ConfigError, match="must be https://github"):
        repository.theme_options({"repository_url": "NAME"})


@pytest.mark.parametrize(
    ("version", "message"),
    [("2.1.0", "needs Jupyter Book 1, but found 2.1.0"), ("1.0.4", "no HTML")],
)
def test_a_build_without_html_is_an_error(version, message, monkeypatch, tmp_path):
    monkeypatch.setattr("importlib.metadata.version", lambda name: version)
    monkeypatch.setattr("subprocess.run", lambda *a, **k: subprocess.CompletedProcess(a, 0))
    stale = tmp_path / "_build" / "html" / "index.html"
    stale.parent.mkdir(parents=True)
    stale.touch()
    with pytest.raises(SystemExit, match=message):
        build.build(tmp_path)


def test_the_linker_refuses_what_it_would_get_wrong(tmp_path):
    (tmp_path / "entry.js").write_text("export default 1;\n", encoding="utf-8")
    with pytest.raises(ValueError, match="form of import or export"):
        linker.link(tmp_path / "entry.js")


@pytest.mark.parametrize("installed", ["chrome", "msedge", None])
def test_a_browser_that_is_not_on_the_path_is_asked_for_by_its_channel(installed, monkeypatch):
    def launch(channel, args):
        if channel != installed:
            raise browsers.Error(f"no {channel}")
        return channel

    monkeypatch.delenv("BRM_CHROMIUM", raising=False)
    monkeypatch.setattr("shutil.which", lambda name: None)
    playwright = SimpleNamespace(chromium=SimpleNamespace(launch=launch, executable_path="none"))
    assert browsers.launch(playwright) == installed
