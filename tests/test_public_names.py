"""The public names, their help, and the imports of earlier versions."""

import inspect
import re
import sys

import pytest

import brmlib as brm
from book.builder import ROOT
from tests.programs import run

FUNCTIONS = [
    getattr(module, name)
    for module in (brm, brm.theory)
    for name in module.__all__
    if inspect.isfunction(getattr(module, name))
]


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
def test_help_gives_every_parameter_the_result_and_an_example(function):
    parts = re.split(r"^(\w+)\n-+$", inspect.getdoc(function), flags=re.M)
    sections = dict(zip(parts[1::2], parts[2::2], strict=True))
    described = re.findall(r"\w+", " ".join(re.findall(r"^\S.*", sections["Parameters"], re.M)))
    assert sorted(described) == sorted(inspect.signature(function).parameters)
    assert ">>>" in sections["Examples"] and ("Returns" in sections or function is brm.save)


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
