import subprocess
import sys
import time

import pytest

from book.builder import ROOT, browsers
from tests.programs import needs


@pytest.fixture(scope="package")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield browsers.launch(playwright) or needs(browsers.NO_CHROMIUM)


@pytest.fixture(scope="package")
def html(browser, tmp_path_factory, worker_id):
    """The built book. The first worker to ask builds whatever is out of date, and the rest wait."""
    own = tmp_path_factory.getbasetemp()
    build = (own if worker_id == "master" else own.parent) / "build"
    try:
        build.mkdir()
    except FileExistsError:
        while not list(build.iterdir()):
            time.sleep(0.5)
    else:
        done = subprocess.run([sys.executable, "-m", "book.builder.build"], cwd=ROOT)
        (build / ("failed" if done.returncode else "built")).touch()
    assert (build / "built").exists(), "the book did not build"
    return ROOT / "_build" / "html"


@pytest.fixture(scope="package")
def window(browser):
    """The tests share one, since a new window costs Chromium as much as loading a chapter."""
    context = browser.new_context(viewport={"width": 1280, "height": 1000})
    context.new_page()  # it would close with its last tab
    return context


@pytest.fixture
def page(window):
    """A new tab. It fails its test if it throws, or asks for anything outside this computer."""
    problems = []

    def refuse(route):
        problems.append(f"outside request: {route.request.url}")
        route.abort()

    local = ("file:", "blob:", "data:", "http://127.0.0.1:")
    page = window.new_page()
    page.route(lambda url: not url.startswith(local), refuse)
    page.problems = problems
    page.on("pageerror", lambda error: problems.append(f"error: {error}"))
    yield page
    page.close()
    assert problems == []
