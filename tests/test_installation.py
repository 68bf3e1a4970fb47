"""What a newcomer meets: other folders, read-only installs, stale caches, clean environments."""

import os
import re
import shutil
import sys
import venv

import pytest

from book.builder import ROOT
from tests.programs import run
from tests.test_manual import examples

HOPS = "import brmlib as b; r = b.Ring(b.TASEP(), 50, seed=1); r.run(50); print(r.hops)"


def copy_of_the_project(target):
    clutter = shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "brmlib", target / "brmlib", ignore=clutter)
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, target)
    return target


@pytest.mark.slow
@pytest.mark.ci_only("kernels compiled afresh, and other vector widths")
def test_editing_a_helper_in_another_file_recompiles_the_kernel(tmp_path, monkeypatch):
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    before = run(sys.executable, "-c", HOPS, cwd=copy_of_the_project(tmp_path))
    assert list(tmp_path.rglob("sequential*.nbi"))
    helper = tmp_path / "brmlib" / "kernels" / "generator.py"
    helper.write_bytes(helper.read_bytes().replace(b"b >> 11", b"b >> 12"))
    assert run(sys.executable, "-c", HOPS, cwd=tmp_path) != before


@pytest.mark.slow
@pytest.mark.ci_only("kernels compiled afresh, and other vector widths")
def test_it_runs_with_nowhere_to_put_a_cache(tmp_path):
    # A file where each folder should be stops root too, which permissions would not.
    blocked = copy_of_the_project(tmp_path) / "brmlib" / "kernels" / "__pycache__"
    blocked.touch()
    nowhere = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], blocked)
    found = run(sys.executable, "-c", HOPS, cwd=tmp_path, **nowhere)
    assert found == run(sys.executable, "-c", HOPS, cwd=ROOT)
    assert not list(tmp_path.rglob("*.nbi"))


@pytest.mark.ci_only("installations, which need a package index")
@pytest.mark.slow
def test_clean_install_from_a_wheel_and_from_git(tmp_path):
    source, elsewhere = copy_of_the_project(tmp_path / "source"), tmp_path / "bureau été"
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for arguments in (["init"], ["add", "."], [*author, "commit", "-m", "test"]):
        run("git", *arguments, cwd=source)
    run(sys.executable, "-m", "build", "--wheel", cwd=source)
    venv.create(elsewhere, with_pip=True)
    scripts = elsewhere / ("Scripts" if os.name == "nt" else "bin")
    pip = [scripts / "python", "-m", "pip"]
    for origin in (next(source.glob("dist/*.whl")), f"git+{source.as_uri()}"):
        run(*pip, "install", "--no-compile", origin, cwd=elsewhere)
        assert not re.search(r"jupyter|\bipy", run(*pip, "freeze", cwd=elsewhere).lower())
        run(scripts / "brm", "figures", "--out", "out", cwd=elsewhere)
        assert len(list(elsewhere.glob("out/figure?.???"))) == 27
        assert run(scripts / "python", "-c", examples("README.md")[0], cwd=elsewhere)
        own_rule = "\n".join(block for block in examples("book/using.md") if "def step" in block)
        assert run(scripts / "python", "-c", f"import brmlib as brm\n{own_rule}", cwd=elsewhere)
        run(*pip, "uninstall", "--yes", "brmlib", cwd=elsewhere)
        shutil.rmtree(elsewhere / "out")
