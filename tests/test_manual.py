"""The manual's examples run."""

import re
import sys

import pytest

from book.builder import ROOT
from tests.marks import AT_THE_PAPERS_SCALE
from tests.programs import run


def examples(page):
    return re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        "book/using.md",
        "book/code.md",
        pytest.param("book/reproducibility.md", marks=AT_THE_PAPERS_SCALE),
    ],
)
@pytest.mark.slow
def test_examples_in_the_manual_run(page, tmp_path):
    script = "\n".join(block for block in examples(page) if "distributed" not in block)
    assert run(
        sys.executable, "-W", "error", "-c", script, cwd=tmp_path, PYTHONUTF8=1, MPLBACKEND="agg"
    )
