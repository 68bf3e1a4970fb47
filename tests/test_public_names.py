"""The public names and their help."""

import inspect
import re

import pytest

import brmlib as brm
from book.builder import ROOT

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


def test_every_public_name_exists_and_is_in_the_reference():
    reference = re.findall(r":: ([\w.]+)", (ROOT / "book" / "api.md").read_text(encoding="utf-8"))
    for module in (brm, brm.theory):
        for name in set(module.__all__) - {"theory", "__version__"}:
            assert getattr(module, name).__doc__ and f"{module.__name__}.{name}" in reference
