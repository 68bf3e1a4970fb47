import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
NO_BROWSER = (
    "no Chromium for the browser tests: install it (apt-get install chromium, or "
    ".venv/bin/playwright install chromium) or set BRM_CHROMIUM to its path"
)


@pytest.fixture(scope="package")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        usual = [
            "chromium",
            "chromium-browser",
            "google-chrome",
            playwright.chromium.executable_path,
        ]
        names = [os.environ["BRM_CHROMIUM"]] if "BRM_CHROMIUM" in os.environ else usual
        program = next(filter(None, map(shutil.which, names)), None)
        if program is None:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(NO_BROWSER)
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
        yield playwright.chromium.launch(executable_path=program, args=quiet)


@pytest.fixture(scope="package")
def html(browser):
    """The built book, rebuilt if any source is newer."""
    index = ROOT / "_build" / "html" / "index.html"
    sources = [*ROOT.glob("_*.yml")] + [
        path
        for folder in ("book", "brmlib", "notebooks")
        for path in (ROOT / folder).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    ]
    if not index.exists() or index.stat().st_mtime < max(path.stat().st_mtime for path in sources):
        subprocess.run([sys.executable, ROOT / "book" / "build.py"], check=True)
    return index.parent


@pytest.fixture
def page(browser):
    """A page that fails its test if it throws, or asks for anything outside this computer."""
    context, problems = browser.new_context(viewport={"width": 1280, "height": 1000}), []

    def refuse(route):
        problems.append(f"outside request: {route.request.url}")
        route.abort()

    local = ("file:", "blob:", "data:", "http://127.0.0.1:")
    context.route(lambda url: not url.startswith(local), refuse)
    page = context.new_page()
    page.problems = problems
    page.on("pageerror", lambda error: problems.append(f"error: {error}"))
    yield page
    context.close()
    assert problems == []
