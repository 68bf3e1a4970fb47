"""Every page of the built book, opened from file://."""

import re
import sys
from pathlib import Path
from urllib.parse import urldefrag, urlparse
from urllib.request import url2pathname

import pytest

from .conftest import ROOT

PAGES = re.findall(r"(?:root|file): (\S+)", (ROOT / "_toc.yml").read_text(encoding="utf-8"))
TOO_WIDE = """() => [...document.querySelectorAll("article *")].filter((node) => {
    for (let up = node.parentElement; up.tagName !== "ARTICLE"; up = up.parentElement) {
      if (getComputedStyle(up).overflowX !== "visible") return false;
    }
    return node.getBoundingClientRect().right > innerWidth + 1;
  }).map((node) => node.outerHTML.slice(0, 80))"""
# An equation that is too wide can spill to the left, where no scrolling reaches it.
CUT_OFF = """() => [...document.querySelectorAll("div.math > mjx-container")]
  .filter((box) => box.scrollWidth > box.parentElement.clientWidth + 1)
  .map((box) => box.textContent)"""


@pytest.mark.parametrize("name", PAGES)
def test_page_is_whole_clean_and_fits_a_phone(page, html, name):
    page.on("console", lambda line: line.type == "error" and page.problems.append(line.text))
    page.set_viewport_size({"width": 375, "height": 700})
    page.goto((html / f"{name}.html").as_uri())
    page.evaluate("window.MathJax?.startup?.promise")

    assert page.locator(".math").count() == page.locator(".math > mjx-container").count()
    assert page.locator("[data-mjx-error], [data-mml-node=mtext][fill=red]").count() == 0
    text, source = page.inner_text("article"), page.content()
    assert not re.search(r"\$\S|\?\?\?|Warning:|%\||Traceback", text)
    for leak in (str(ROOT), sys.prefix, "vnd.jupyter.widget", "ExplorerBox"):
        assert leak not in source
    for image in page.locator("article img").all():
        assert len(image.get_attribute("alt").split()) > 3 and image.evaluate("i => i.naturalWidth")
    assert page.evaluate(TOO_WIDE) == page.evaluate(CUT_OFF) == []

    for link in set(page.evaluate("[...document.links].map((link) => link.href)")):
        address, anchor = urldefrag(link)
        if address.startswith("file:"):
            target = Path(url2pathname(urlparse(address).path))
            assert target.exists(), link
            assert not anchor or f'id="{anchor}"' in target.read_text(encoding="utf-8"), link


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_the_theme_follows_the_system(page, html, scheme):
    page.emulate_media(color_scheme=scheme)
    page.goto((html / f"{PAGES[0]}.html").as_uri())
    assert page.get_attribute("html", "data-theme") == scheme
