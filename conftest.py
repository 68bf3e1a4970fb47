import os

import pytest

os.environ["TQDM_DISABLE"] = "1"  # nbval's kernels inherit it, and a bar would differ on each run


@pytest.fixture(autouse=True)
def _docstring_examples(request, doctest_namespace):
    if isinstance(request.node, pytest.DoctestItem):
        import brmlib

        doctest_namespace["brm"] = brmlib
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))
