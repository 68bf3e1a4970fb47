"""This book's pages beside those of another build, whose folder is in BRM_OTHER_BOOK."""

import os
from pathlib import Path

import numpy as np
from playwright.sync_api import Browser

from book.builder import HTML, browsers
from book.builder.linker import link

from .sliders import NUMBERS, seconds_in_the_book
from .timing import print_heading, print_row

RING_PAGES = ("book/index", "notebooks/02_models")
ROUNDS = 3
SLOWDOWN = 4  # of the processor, to stand in for a phone's


def _books() -> dict[str, Path]:
    other = os.environ.get("BRM_OTHER_BOOK")
    return {"this": HTML} | ({"other": Path(other).resolve()} if other else {})


def _ring_on_a_phone(browser: Browser, address: str) -> list[float]:
    """Frames a second, and the milliseconds that the page's scripts take for each."""
    page = browser.new_page(viewport={"width": 375, "height": 667}, device_scale_factor=2)
    page.goto(address)
    page.locator(".brm-ring canvas").first.scroll_into_view_if_needed()
    page.wait_for_timeout(2_000)  # for the page's equations
    session = page.context.new_cdp_session(page)
    session.send("Emulation.setCPUThrottlingRate", {"rate": SLOWDOWN})
    found: list[float] = page.evaluate(
        f"{link(Path(__file__).with_name('ring_in_page.js'))}.watch()"
    )
    page.close()
    return found


def pages() -> None:
    books = _books()
    with browsers.chromium() as browser:
        print_heading("Seconds to a first picture, figure", *books)
        page = browser.new_page()
        for number in NUMBERS:
            firsts = [seconds_in_the_book(page, number, book)[0] for book in books.values()]
            print_row(number, *(f"{seconds:.3f}" for seconds in firsts))
        page.close()

        print_heading("The ring: frames a second (ms of script each)", *books)
        for name in RING_PAGES:
            addresses = [(book / f"{name}.html").as_uri() for book in books.values()]
            rounds = [[_ring_on_a_phone(browser, one) for one in addresses] for _ in range(ROUNDS)]
            medians = np.median(rounds, axis=0)
            print_row(name, *(f"{rate:.0f} ({cost:.1f})" for rate, cost in medians))
