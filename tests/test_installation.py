"""What a newcomer meets: other folders, read-only installs, stale caches, clean environments."""

import ast
import os
import re
import shutil
import subprocess
import sys
import venv

import pytest

import brmlib as brm
from book.builder import ROOT

HOPS = "import brmlib as b; r = b.Ring(b.TASEP(), 50, seed=1); r.run(50); print(r.hops)"


def run(*command, cwd, **environment):
    environment = {**os.environ, **{name: str(value) for name, value in environment.items()}}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True)
    assert done.returncode == 0, done.stderr.decode(errors="replace")
    return done.stdout.decode(errors="replace")


def copy_of_the_project(target):
    clutter = shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "brmlib", target / "brmlib", ignore=clutter)
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, target)
    return target


def examples(page):
    return re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


DRAWING = {"matplotlib", "ipywidgets", "IPython"}
# Nothing imports from further down this list.
LAYERS = [
    {
        "_version",
        "checks",
        "copies",
        "estimate",
        "files",
        "jupyter",
        "machine",
        "statistics",
        "plotting",
    },
    {"identity"},
    {"models"},
    {"model_checks"},
    {"theory"},
    {"kernels"},
    {"ring"},
    {"sampling"},
    {"measurements"},
    {"storage"},
    {"paper"},
    {"cli"},
    {"__init__", "__main__", "catalogue", "figures", "reproduce"},
]


@pytest.mark.parametrize(
    ("program", "spared"),
    [
        ("import brmlib", {"numpy", "numba", "pandas", *DRAWING}),
        ("import brmlib.cli as c; c.make_parser().format_help()", {"numpy", "numba", "pandas"}),
        ("import brmlib as b; b.theory.follower_headways(2); b.ModelZ()", {"numba", "pandas"}),
        ("import brmlib as b; b.time_headways(b.NaSch(), samples=1); b.figure_data(5)", DRAWING),
    ],
)
def test_only_what_is_used_is_loaded(program, spared, tmp_path):
    loaded = run(sys.executable, "-c", f"{program}; import sys; print(*sys.modules)", cwd=tmp_path)
    assert "brmlib" in loaded.split() and not spared & set(loaded.split())


def test_nothing_imports_upward():
    height = {name: level for level, layer in enumerate(LAYERS) for name in layer}
    for path in (ROOT / "brmlib").rglob("*.py"):
        parts = path.relative_to(ROOT / "brmlib").with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.ImportFrom) and node.level == len(parts):
                names = [node.module] if node.module else [alias.name for alias in node.names]
                for name in names:
                    assert height[name.split(".")[0]] <= height[parts[0]], (path, name)


def test_the_library_never_imports_the_companion():
    above = {"paper", "cli", "__init__.py", "__main__.py", "catalogue.py", "reproduce.py"}
    for path in (ROOT / "brmlib").rglob("*.py"):
        if path.relative_to(ROOT / "brmlib").parts[0] not in above:
            assert not re.search(r"^\s*(from|import) .*\bpaper\b", path.read_text("utf-8"), re.M)


def test_the_imports_of_version_1_0_still_work(tmp_path):
    program = """
import matplotlib.pyplot as plt
plt.style.use("brmlib.figures.book")
from brmlib.catalogue import CASES, RUNS, case_name, path_of
from brmlib.reproduce import compute
name = case_name(*CASES[0])
print(compute(RUNS[name], path_of(name)).samples, plt.rcParams["figure.dpi"])
"""
    assert run(sys.executable, "-c", program, cwd=tmp_path).split() == ["100", "130.0"]


def test_the_style_is_the_same_under_its_old_name():
    old, new = (ROOT / "brmlib" / name for name in ("figures/book.mplstyle", "book.mplstyle"))
    assert old.read_bytes() == new.read_bytes()


def test_the_imports_of_version_1_1_still_work(tmp_path):
    program = """
import matplotlib.pyplot as plt
plt.style.use("brmlib.book")
import brmlib as brm
from brmlib.paper.catalogue import CASES, GROWTH_CASES, case_name
from brmlib.paper.claims.kinetics import WINDOWS, exponent
z = exponent(brm.stored("kinetics"), WINDOWS[-1])
print(case_name(*CASES[0], "relaxation"), len(GROWTH_CASES), round(z.value, 3))
"""
    printed = run(sys.executable, "-c", program, cwd=tmp_path)
    assert printed.split() == ["relaxation-BRMPU-c0.1-rate0.01", "7", "0.503"]


def test_every_public_name_exists_and_is_in_the_reference():
    reference = re.findall(r":: ([\w.]+)", (ROOT / "book" / "api.md").read_text(encoding="utf-8"))
    for module in (brm, brm.theory):
        for name in set(module.__all__) - {"theory", "__version__"}:
            assert getattr(module, name).__doc__ and f"{module.__name__}.{name}" in reference


@pytest.mark.parametrize(
    "page", ["README.md", "book/using.md", "book/code.md", "book/reproducibility.md"]
)
@pytest.mark.slow
def test_examples_in_the_manual_run(page, tmp_path):
    script = "\n".join(block for block in examples(page) if "distributed" not in block)
    assert run(
        sys.executable, "-W", "error", "-c", script, cwd=tmp_path, PYTHONUTF8=1, MPLBACKEND="agg"
    )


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


def test_sliders_without_ipywidgets_name_the_cure(monkeypatch):
    for name in ("figure_explorer", "explorer"):
        monkeypatch.delitem(sys.modules, f"brmlib.paper.lab.{name}", raising=False)
    monkeypatch.setitem(sys.modules, "ipywidgets", None)
    with pytest.raises(ModuleNotFoundError, match=r"need ipywidgets.*pip install ipywidgets"):
        brm.explore("models")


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
        run(*pip, "uninstall", "--yes", "brmlib", cwd=elsewhere)
        shutil.rmtree(elsewhere / "out")
