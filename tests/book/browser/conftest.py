import subprocess
import sys
import time
from contextlib import ExitStack

import pytest

from book.builder import ROOT, browsers
from tests.programs import needs

from .live import KEEP_PLOTS, finished, link_to
from .tabs import leave_untypeset, simulate_at, watched_tab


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
    leave_untypeset(typeset_page)
    return typeset_page


@pytest.fixture
def small_in_the_page(page, small_scale):
    """The page, like Python, simulates at the `small_scale`."""
    simulate_at(page, small_scale)


@pytest.fixture(scope="package")
def chapter_tab(window):
    """Gives the one tab that tests share for an address, and loads it the first time."""
    tabs = {}

    def tab_for(address, sizes):
        if address not in tabs:
            page = tabs[address] = all_tabs.enter_context(watched_tab(window))
            leave_untypeset(page)
            simulate_at(page, sizes)
            page.add_init_script(KEEP_PLOTS)
            page.emulate_media(reduced_motion="reduce")  # smooth scrolling is slow to paint
            page.goto(address)
        return tabs[address]

    with ExitStack() as all_tabs:
        yield tab_for


@pytest.fixture
def shared_figure(chapter_tab, html, small_scale):
    """Gives a figure in a shared tab, at the `small_scale`, and puts it back after the test.

    It spares loading a page, so it suits any test that does only what a reader can do to a figure.
    """
    used = []

    def figure(number):
        page = chapter_tab(link_to(number, html.as_uri()), small_scale)
        page.bring_to_front()  # a tab behind another is seldom painted
        finished(page, number)
        used.append(page.locator(f"#figure-{number}"))
        return used[-1]

    yield figure
    problems = []
    for root in used:
        root.get_by_role("button", name="Back to the paper").dispatch_event("click")
        problems += root.page.problems
        root.page.problems.clear()
    assert problems == []
