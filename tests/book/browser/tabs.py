"""A browser tab for one test, or for a few that share it."""

import json
from contextlib import contextmanager


@contextmanager
def watched_tab(window):
    """A new tab. It fails its test if it throws, or asks for anything outside this computer.

    The browser itself refuses such requests. Playwright's routes could too, but turn off the cache.
    """
    problems = []

    def note(request):
        if not request.url.startswith(("file:", "blob:", "data:", "http://127.0.0.1:")):
            problems.append(f"outside request: {request.url}")

    page = window.new_page()
    page.problems = problems
    page.on("request", note)
    page.on("pageerror", lambda error: problems.append(f"error: {error}"))
    yield page
    page.close()
    assert problems == [], problems


def leave_untypeset(page):
    """Typesetting the equations is most of a chapter's loading."""
    session = page.context.new_cdp_session(page)
    session.send("Network.enable")
    session.send("Network.setBlockedURLs", {"urls": ["*/tex-svg-full.js*"]})


def simulate_at(page, sizes):
    """From the moment that the page opens, `sizes` replace those of the quick scale."""
    shrink = f"() => Object.assign(BRM.engine.sizes, {json.dumps(sizes)})"
    page.add_init_script(f"document.addEventListener('DOMContentLoaded', {shrink})")
