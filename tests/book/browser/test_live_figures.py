"""The nine figures in the built book give what Python gives."""

import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

import brmlib as brm
from brmlib.paper.figures.nine import FIGURES
from brmlib.paper.sliders import SLIDERS

from .live import CHAPTERS, check_download, finished, link, link_to

ANALYTICAL = "04_analytical_headways"
SMALL = pytest.mark.usefixtures("small_in_the_page")
SETS = [
    {},
    dict(density=0.46),  # which is not steady
    dict(arrival_rate=0.00005, decay_rate=1, alpha=0.77, beta=0.123, density=0.10125, log_y=1),
]


@pytest.fixture
def visit(page, html):
    return lambda chapter, **values: page.goto(link(html.as_uri(), chapter, **values))


@pytest.mark.parametrize("values", SETS, ids=str)
@pytest.mark.parametrize("chapter", CHAPTERS)
def test_the_download_is_figure_data_for_the_call_shown(page, visit, chapter, values, request):
    small = "log_y" in values and chapter == "05_kinetics"  # the set before it runs at full size
    if small:
        request.getfixturevalue("small_in_the_page")
    visit(chapter, **values)
    assert page.locator(".brm-figure").count() == len(CHAPTERS[chapter])
    for number in CHAPTERS[chapter]:
        call = check_download(page, number, rapidly=small)
        assert f"density={values['density']}" in call if values else call == f"brm.figure({number})"


@pytest.mark.parametrize("chapter", CHAPTERS)
@SMALL
def test_both_ends_of_every_slider(page, visit, chapter):
    visit(chapter)
    for number in CHAPTERS[chapter]:
        root = finished(page, number)
        sliders = root.locator("input[type=range]").all()
        assert [s.get_attribute("name") for s in sliders] == list(FIGURES[number].sliders)
        for slider, name in zip(sliders, FIGURES[number].sliders, strict=True):
            for switch in root.locator("[name=prediction]").all():
                switch.check()
            for key, end in (("Home", 0), ("End", -1)):
                slider.press(key)
                value = SLIDERS[name].values[end]
                assert f"{name}={value:g}," in check_download(page, number, rapidly=True)
                assert slider.get_attribute("aria-valuetext") == f"{value:g}"
            root.get_by_role("button", name="Back to the paper").press("Enter")


PREDICTED = [
    {},
    dict(density=0.5, log_y=1),  # two branches
    dict(decay_rate=0.001, density=0.02, log_y=1),
    dict(decay_rate=0.003, density=0.56, alpha=1),
    dict(decay_rate=5, density=0.02, beta=1),
    dict(decay_rate=0.1, density=0.98, alpha=0.05, beta=0.95),
    dict(decay_rate=0, alpha=1),
    dict(decay_rate=0.3, density=0.04, log_y=1),
    dict(decay_rate=1e-7, beta=0.45),  # it has no answer
]


@pytest.mark.parametrize("values", PREDICTED, ids=str)
@SMALL
def test_the_exact_curves_are_pythons(page, visit, values):
    visit("03_extended_nasch", prediction=1, **values)
    for number in (1, 3):
        assert check_download(page, number, rapidly=True).endswith("prediction=True)")
        expect(finished(page, number)).to_contain_text("Z exact, c = ")


def test_the_exact_curves_follow_a_slider_before_any_sample(page, visit):
    visit("03_extended_nasch")
    root = finished(page, 3)
    page.evaluate("BRM.engine.sizes.time_headways.warmup = 1e10")  # hours of work
    root.locator("[name=prediction]").check()
    assert "3.prediction=1" in page.url
    root.locator("[name=beta]").press("ArrowLeft")
    root = page.locator("#figure-3[aria-busy=true]")
    for _ in range(3):
        root.locator(".brm-plot").first.press("ArrowRight")
    value = brm.theory.exact_headways(3, brm.ModelY(0.5, beta=0.45), 0.1)
    expect(root.locator(".brm-readout").first).to_have_text(f"Y exact, c = 0.1: {value:.4g} at 3")


def test_a_drift_too_slight_to_see_is_not_mentioned(page, html):
    page.goto(link_to(1, html.as_uri(), decay_rate=0))
    check_download(page, 1)
    expect(finished(page, 1)).not_to_contain_text("steady")


def test_a_rounded_density_is_said_as_in_python(page, visit):
    visit(ANALYTICAL, density=0.02024)
    check_download(page, 5)
    expect(finished(page, 5)).to_contain_text("makes c = 0.02024 into 0.02.")


@SMALL
def test_typing_the_link_and_going_back(page, visit):
    visit(ANALYTICAL)
    root = finished(page, 5)
    box = root.get_by_label("Exact value of c")
    expect(root.get_by_role("slider", name="c, density")).to_have_attribute(
        "aria-valuetext", "0.1 and 0.5"
    )
    for name, text in (("c", "0,25"), ("λ", "0.2")):
        root.get_by_label(f"Exact value of {name}", exact=True).fill(text)
        page.keyboard.press("Enter")
    expect(root.get_by_label("Exact value of Λ", exact=True)).to_have_value("0.2")
    page.goto(page.url.replace("?", "?again=1&"))
    assert check_download(page, 5) == 'brm.figure(5, arrival_rate=0.2, density=0.25, scale="quick")'
    expect(root).to_contain_text("no longer the paper's")
    assert root.get_by_role("link", name="Link to this view").get_attribute("href") == page.url
    assert check_download(page, 4) == "brm.figure(4)"
    finished(page, 4).locator("[name=alpha]").press("ArrowLeft")
    for number in (4, 5):
        address = finished(page, number).get_by_role("link").get_attribute("href")
        assert "4.alpha=0.85" in address and "5.density=0.25" in address
        assert address.endswith(f"#figure-{number}")
    finished(page, 4).get_by_role("button", name="Back to the paper").click()
    root.get_by_role("button", name="Back to the paper").click()
    assert check_download(page, 5) == "brm.figure(5)" and "5." not in page.url.split("?")[1]
    expect(box).to_have_value("0.1 and 0.5")


@pytest.mark.parametrize("text", ["7", "NaN", "0x1", "<img src=x onerror=alert(1)>"])
def test_a_bad_value_or_link_names_the_range_and_is_not_markup(page, visit, text):
    visit(ANALYTICAL, density=text)
    root = finished(page, 4)
    root.get_by_label("Exact value of β").fill(text)
    for message in ("c must be a number from 0.02 to 0.98", "β must be a number from 0.05 to 1"):
        expect(root.get_by_role("alert")).to_have_text(f"{message}; got “{text}”.")
        assert root.get_by_role("alert").locator("*").count() == 0
        assert root.locator("code").inner_text() == "brm.figure(4)"
        page.keyboard.press("Enter")


def test_a_new_move_cancels_the_old_work(page, visit):
    visit("05_kinetics")
    finished(page, 7)
    page.evaluate("BRM.engine.sizes.coarsening.times.push(1e10)")  # hours of work
    page.evaluate("Object.defineProperty(navigator, 'hardwareConcurrency', { value: 2 })")
    root = page.locator("#figure-7")
    root.evaluate("(root) => root.addEventListener('brm-drawn', () => (window.drawn = true))")
    for _ in range(2):  # the first move takes every worker, so only cancelling can free one
        page.evaluate("window.drawn = false")
        root.locator("[name=beta]").press("ArrowLeft")
        page.wait_for_function("drawn")
        assert root.get_attribute("aria-busy") == "true"


@SMALL
def test_pointer_keyboard_legend_and_comparison(page, visit):
    def changes(action):
        before = canvas.evaluate("(canvas) => canvas.toDataURL()")
        action()
        return canvas.evaluate("(canvas) => canvas.toDataURL()") != before

    visit(ANALYTICAL, density=0.3)
    root = finished(page, 4)
    canvas, readout = root.locator(".brm-plot canvas"), root.locator(".brm-readout")
    assert changes(root.get_by_label("Faint curves to compare").uncheck)
    entry = root.get_by_role("button", name="2-cluster, Λ = 0.01")
    assert changes(lambda: entry.press("Enter")) and entry.get_attribute("aria-pressed") == "false"
    for key in ("ArrowRight", "ArrowRight", "ArrowRight"):
        root.locator(".brm-plot").press(key)
    value = brm.theory.two_cluster_headways(3, 0.3, 0.1)
    expect(readout).to_have_text(f"2-cluster, Λ = 0.1: {value:.4g} at 3")
    root.locator(".brm-plot").hover()
    expect(readout).not_to_contain_text("at 3")
    expect(readout).to_contain_text("Λ = ")


def test_panels_stack_on_a_phone_and_print_as_the_picture(page, visit):
    page.set_viewport_size({"width": 375, "height": 700})
    visit(ANALYTICAL)
    root = finished(page, 5)
    upper, lower = (panel.bounding_box() for panel in root.locator(".brm-panel").all())
    assert upper["x"] == lower["x"] and lower["y"] >= upper["y"] + upper["height"]
    assert not root.locator("img").is_visible()
    page.emulate_media(media="print")
    assert root.locator("img").is_visible() and not root.locator(".brm-live").is_visible()


@pytest.mark.parametrize("scripts", [False, True])
def test_a_browser_that_cannot_run_them_shows_the_picture(browser, html, scripts):
    page = browser.new_page(java_script_enabled=scripts)
    page.add_init_script("delete globalThis.WebAssembly")
    page.goto(link(html.as_uri(), ANALYTICAL))
    expect(page.locator("#figure-5")).to_contain_text("The sliders need", use_inner_text=True)
    assert page.is_visible("#figure-5 img") and not page.locator("#figure-5 input").count()
    page.close()


def test_it_works_on_a_plain_server_under_a_sub_path(page, html):
    class LikeGitHubPages(SimpleHTTPRequestHandler):
        def translate_path(self, path):
            hidden = "/_" in path and not (html / ".nojekyll").exists()
            inside = path.startswith("/some/path/") and not hidden
            return super().translate_path(path.removeprefix("/some/path") if inside else "/none")

    page.on("response", lambda answer: answer.ok or page.problems.append(answer.url))
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(LikeGitHubPages, directory=html)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            page.goto(f"http://127.0.0.1:{server.server_port}/some/path/")
            page.get_by_role("link", name="Open figure 5").click()
            expect(finished(page, 5)).to_be_in_viewport()
            page.locator("#figure-5 [name=density]").press("ArrowRight")
            assert "density=0.12" in check_download(page, 5)
            page.goto(f"http://127.0.0.1:{server.server_port}/some/path/search.html?q=headway")
            expect(page.locator("#search-results")).to_contain_text("Search finished")
            expect(page.locator("p.context").nth(10)).to_be_attached()
            snippets = " ".join(page.locator("p.context").all_inner_texts())
            assert "τ" in snippets and "\\" not in snippets and ".ipynb" not in snippets
        finally:
            server.shutdown()


def test_figure_5_has_one_legend_with_theory_and_simulation_apart(page, visit):
    visit(ANALYTICAL)
    columns = finished(page, 5).locator(".brm-legend > div").all()
    assert [column.locator("button").all_inner_texts() for column in columns] == [
        [f"{kind} = {rate}" for rate in (0.01, 0.1, 0.5)] for kind in ("2-cluster, Λ", "BRMPU, λ")
    ]


@SMALL
def test_equal_rates_sit_at_the_same_place(page, visit):
    visit(ANALYTICAL, arrival_rate=0.1)
    place = "(slider) => [slider.value / slider.max, slider.offsetWidth]"
    one, other = (finished(page, 5).locator(f"[name={n}_rate]") for n in ("arrival", "decay"))
    assert one.evaluate(place) == other.evaluate(place)
