import os
from collections import Counter

import pytest

from brmlib._helpers.machine import cores

os.environ["TQDM_DISABLE"] = "1"  # nbval's kernels inherit it, and a bar would differ on each run
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # its idle threads spin, and slow the other tests
os.environ.pop("MPLBACKEND", None)  # with it, a kernel would show no pictures
LEFT_OUT = "only with CI=true: "


@pytest.fixture(autouse=True)
def _docstring_examples(request, doctest_namespace):
    if isinstance(request.node, pytest.DoctestItem):
        import brmlib

        doctest_namespace["brm"] = brmlib
        doctest_namespace["__name__"] = "__main__"  # a class in an example is a user's class
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out the slow tests and notebooks")


def pytest_xdist_auto_num_workers():
    return cores()  # xdist's own count ignores a container's quota


def pytest_ignore_collect(collection_path, config):
    """A user's own notebooks are no tests, and --quick spares even collecting the slow ones."""
    if collection_path.suffix == ".ipynb":
        contents = (config.rootpath / "_toc.yml").read_text(encoding="utf-8")
        is_ignored = config.option.quick or f"/{collection_path.stem}" not in contents
    else:
        is_ignored = config.option.quick and collection_path.name == "browser"
    return is_ignored or None  # False would overrule pytest's own reasons


def _place_in_the_queue(item):
    if item.path.name == "test_jupyterlab.py":
        return 0  # it can start while another worker brings the book up to date
    if item.path.parent.name == "browser":
        return 1
    return 2 if item.path.suffix == ".ipynb" else 3


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items, config):
    """Under xdist, the tests of one file stay together, and the longest files start first."""
    if config.option.quick:
        config.hook.pytest_deselected(items=[i for i in items if i.get_closest_marker("slow")])
        items[:] = [item for item in items if not item.get_closest_marker("slow")]
    items.sort(key=_place_in_the_queue)
    for item in items:
        if not item.get_closest_marker("xdist_group"):
            item.add_marker(pytest.mark.xdist_group(f"{item.path.parent.name}-{item.path.name}"))
        tier = item.get_closest_marker("ci_only")
        if tier and not os.environ.get("CI"):
            item.add_marker(pytest.mark.skip(LEFT_OUT + tier.args[0]))


@pytest.hookimpl(tryfirst=True)
def pytest_terminal_summary(terminalreporter):
    """Sum up the tests that only CI runs, and name each other skipped test with its reason."""
    kinds = Counter()
    for report in terminalreporter.stats.get("skipped", []):
        _, _, reason = report.longrepr
        if LEFT_OUT in reason:
            kinds[reason.partition(LEFT_OUT)[2]] += 1
        else:
            terminalreporter.line(f"Skipped {report.nodeid}: {reason.removeprefix('Skipped: ')}")
    if kinds:
        terminalreporter.section("left out; to run these too: CI=true make test")
        for kind, count in kinds.most_common():
            terminalreporter.line(f"{count:4} {kind}")
