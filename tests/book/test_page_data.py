"""The page's scripts get from Python every constant that they read, and no other."""

import re

import pytest

from book.builder import page_data
from book.builder.linker import SCRIPTS


@pytest.mark.parametrize("group", ["engine", "curves", "clusters", "exact", "steady", "notes"])
def test_the_constants_are_those_that_the_scripts_read(group):
    code = "".join(path.read_text("utf-8") for path in SCRIPTS.rglob("*.js"))
    read = set(re.findall(rf"BRM\.{group}\.(\w+)", code))
    for names in re.findall(rf"const \{{([^}}]*)\}}\s*=\s*BRM\.{group};", code):
        read |= set(re.findall(r"\w+", names))
    assert read == set(page_data.common({})[group])
