"""The whole book as one PDF: every page's article in one document, printed by Chromium."""

import io
from pathlib import Path

from playwright.sync_api import Browser, Page
from pypdf import PdfReader

from brmlib._helpers.files import write_bytes

from . import HTML, ROOT, chapters
from .browsers import chromium
from .linker import SCRIPTS, link

_SCRIPT = SCRIPTS / "page" / "whole_book.js"

_FOOTER = '<div style="font-size: 8pt; margin: auto"><span class="pageNumber"></span></div>'
_MARGIN = "18mm"


def pages() -> list[str]:
    return list(chapters.pages(ROOT))


def assemble(page: Page) -> None:
    """Fill `page` with the whole book, as it will be printed."""
    described = []
    for name in pages():
        path = HTML / f"{name}.html"
        text = path.read_text("utf-8")
        described.append({"id": name.replace("/", "-"), "address": path.as_uri(), "text": text})
    page.emulate_media(media="print", color_scheme="light")
    page.goto((HTML / "notebooks" / "01_introduction.html").as_uri())  # for its styles and MathJax
    page.evaluate(f"(chapters) => {link(_SCRIPT)}.assemble(chapters)", described)


def write(browser: Browser, path: Path) -> None:
    """Write the PDF. It is printed twice: the first pass finds the contents' page numbers."""
    page = browser.new_page()
    assemble(page)
    draft = PdfReader(io.BytesIO(_printed(page)))
    sheets = {}
    for name, target in draft.named_destinations.items():
        sheets[name.removeprefix("/")] = (draft.get_destination_page_number(target) or 0) + 1
    page.evaluate(f"(sheets) => {link(_SCRIPT)}.numberContents(sheets)", sheets)
    write_bytes(path, [_printed(page)])
    page.close()


def _printed(page: Page) -> bytes:
    return page.pdf(
        format="A4",
        margin={"top": _MARGIN, "bottom": _MARGIN, "left": _MARGIN, "right": _MARGIN},
        display_header_footer=True,
        header_template="<div></div>",
        footer_template=_FOOTER,
        print_background=True,
        outline=True,
        tagged=True,
    )


if __name__ == "__main__":
    target = ROOT / "_build" / "book.pdf"
    with chromium() as browser:
        write(browser, target)
    print(f"Wrote {target}")
