"""What a reader downloads, links to, goes back to or prints is what the page showed."""

import io
import json

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.marks import SHARES_TABS

from .live import DOWNLOAD, finished, link_to

pytestmark = SHARES_TABS


def test_the_file_has_every_plotted_point(shared_figure):
    root = shared_figure(2)
    root.locator("[data-preset]").first.click()
    for move in ("", "Home", "ArrowRight"):  # the last move leaves the axis longer than it need be
        if move:
            root.locator("[name=density]").press(move)
        csv, _ = json.loads(root.page.evaluate(DOWNLOAD % 2))
        right = root.locator(".brm-plot").evaluate("({ plot }) => plot.scales.x.max")
        last = pd.read_csv(io.StringIO(csv)).x.max()
        assert last >= 30 and last >= right / 1.05  # the axis has a margin of 4%


def test_a_link_keeps_hidden_curves_and_back_restores_the_figure(page, html):
    page.goto(link_to(4, html.as_uri(), alpha=0.8))
    root = finished(page, 4)
    curve = root.get_by_role("button", name="mean field, Λ = 0.1")
    compare = root.get_by_label("Faint curves to compare")
    compare.uncheck()
    curve.click()
    assert root.get_by_role("link").get_attribute("href") == page.url
    page.reload()
    expect(curve).to_have_attribute("aria-pressed", "false")
    expect(compare).not_to_be_checked()
    assert root.locator(".brm-legend [aria-pressed=false]").count() == 1

    first, second = root.locator("[data-preset]").all()
    first.click()
    call, address = root.locator("code").inner_text(), page.url
    page.get_by_role("link", name="Code", exact=True).first.click()
    second.click()
    later_call = root.locator("code").inner_text()
    page.go_back()
    expect(root.locator("code")).to_have_text(call)
    assert page.url == address == root.get_by_role("link").get_attribute("href")
    page.go_forward()
    expect(root.locator("code")).to_have_text(later_call)


@pytest.mark.parametrize(("button", "event"), [("right", "contextmenu"), ("middle", "auxclick")])
def test_any_click_on_the_link_takes_a_value_that_is_being_typed(shared_figure, button, event):
    root = shared_figure(2)
    listen = """(type) => addEventListener(type, (event) => {
      event.preventDefault();
      window.address = event.target.href;
      window.isUnderThePointer = document.elementFromPoint(event.x, event.y) === event.target;
    }, { once: true })"""
    root.page.evaluate(listen, event)
    root.locator("[data-for=alpha]").fill("0.77")
    root.get_by_role("link", name="Link to this view").click(button=button)
    assert "2.alpha=0.77" in root.page.evaluate("address")
    assert button == "middle" or root.page.evaluate("isUnderThePointer")


def test_a_printed_page_says_if_its_picture_is_not_the_readers(shared_figure):
    root = shared_figure(2)
    for is_moved in (False, True):
        if is_moved:
            root.locator("[name=alpha]").press("ArrowLeft")
        assert "printed picture" not in root.inner_text()
        root.page.emulate_media(media="print")
        printed = root.inner_text()
        root.page.emulate_media(media="screen")
        assert ("paper's figure" in printed and "alpha=0.85" in printed) == is_moved
