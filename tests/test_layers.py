"""What imports what, and what is loaded only when it is used."""

import ast
import re
import sys

import pytest

from book.builder import ROOT
from tests.programs import run

DRAWING = {"matplotlib", "ipywidgets", "IPython"}


# Nothing imports from further down this list.
LAYERS = [
    {"_version", "_helpers", "copies", "estimate", "statistics", "plotting"},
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
    {"__init__", "__main__"},
]


@pytest.mark.parametrize(
    ("program", "spared"),
    [
        ("import brmlib", {"numpy", "numba", "pandas", *DRAWING}),
        ("import brmlib.cli as c; c.make_parser().format_help()", {"numpy", "numba", "pandas"}),
        ("import brmlib as b; b.theory.follower_headways(2); b.ModelZ()", {"numba", "pandas"}),
        ("import brmlib as b; b.time_headways(b.NaSch(), length=20); b.figure_data(5)", DRAWING),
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
    above = {"paper", "cli", "__init__.py", "__main__.py"}
    for path in (ROOT / "brmlib").rglob("*.py"):
        if path.relative_to(ROOT / "brmlib").parts[0] not in above:
            assert not re.search(r"^\s*(from|import) .*\bpaper\b", path.read_text("utf-8"), re.M)
