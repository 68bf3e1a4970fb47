"""The built book on a narrow touch screen."""

import pytest
from playwright.sync_api import expect

from .live import finished, link


@pytest.fixture(scope="module")
def phone(browser, html):
    context = browser.new_context(viewport={"width": 360, "height": 640}, has_touch=True)
    page = context.new_page()
    page.goto(link(html.as_uri(), "03_extended_nasch"))
    page.evaluate("MathJax.startup.promise")
    page.add_style_tag(content=":root { scroll-behavior: auto !important }")
    yield page
    context.close()


def swipe(slider, across, down):
    """From a point on the slider's track that is far from its thumb."""
    slider.evaluate("(slider) => slider.scrollIntoView({ block: 'center' })")
    box = slider.bounding_box()
    x, y = box["x"] + 0.2 * box["width"], box["y"] + box["height"] / 2
    touches = slider.page.context.new_cdp_session(slider.page)

    def touch(kind, *points):
        touches.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": list(points)})

    touch("touchStart", {"x": x, "y": y})
    for step in range(1, 6):
        touch("touchMove", {"x": x + across * step / 5, "y": y + down * step / 5})
        slider.page.wait_for_timeout(30)
    touch("touchEnd")


def test_a_finger_scrolls_across_a_slider_and_slides_along_it(phone):
    root = finished(phone, 2)
    slider, call = root.locator("[name=alpha]"), root.locator("code")
    notch = slider.input_value()
    swipe(slider, across=3, down=-120)
    phone.wait_for_timeout(300)
    assert (call.inner_text(), slider.input_value()) == ("brm.figure(2)", notch)
    swipe(slider, across=40, down=3)
    expect(call).to_contain_text("alpha=0.")
    slid = call.inner_text()
    slider.tap(position={"x": 10, "y": 10})
    expect(call).not_to_have_text(slid)


def test_no_field_is_small_enough_to_make_a_phone_zoom_or_to_hide_its_text(phone):
    finished(phone, 2)
    boxes = phone.locator(".brm-live input[type=text]").all()
    assert boxes
    for box in boxes:
        assert box.evaluate("(box) => parseFloat(getComputedStyle(box).fontSize)") >= 16
        assert box.evaluate("(box) => box.scrollWidth <= box.clientWidth")


def test_a_presets_effect_comes_into_view(phone):
    root = finished(phone, 2)
    preset = root.locator("[data-preset]").first
    preset.evaluate("(button) => button.scrollIntoView({ block: 'end' })")
    preset.tap()
    expect(root.locator(".brm-plot")).to_be_in_viewport(ratio=0.99)


def test_the_contents_drawer_closes_on_the_chosen_section(phone):
    phone.locator(".secondary-toggle").tap()
    drawer = phone.locator("#pst-secondary-sidebar-modal")
    drawer.get_by_role("link", name="Inside a jam").tap()
    expect(drawer).to_be_hidden()
    expect(phone.get_by_role("heading", name="Inside a jam")).to_be_in_viewport()
