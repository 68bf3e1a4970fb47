import json
import subprocess
import sys
import time

import pytest

from book.builder import ROOT, browsers
from tests.programs import needs

from .tabs import watched_tab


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
def typeset_page(window):
    with watched_tab(window) as page:
        yield page


@pytest.fixture
def page(typeset_page):
    """A tab that leaves the equations as they are: typesetting is most of a chapter's loading."""
    session = typeset_page.context.new_cdp_session(typeset_page)
    session.send("Network.enable")
    session.send("Network.setBlockedURLs", {"urls": ["*/tex-svg-full.js*"]})
    return typeset_page


@pytest.fixture
def small_in_the_page(page, small_scale):
    """The page, like Python, simulates at the `small_scale` from the moment that it opens."""
    shrink = f"() => Object.assign(BRM.engine.sizes, {json.dumps(small_scale)})"
    page.add_init_script(f"document.addEventListener('DOMContentLoaded', {shrink})")
