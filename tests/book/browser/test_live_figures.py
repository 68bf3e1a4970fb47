"""The nine figures in the built book give what Python gives."""

import re
import threading
from functools import partial
from http import HTTPStatus
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

import brmlib as brm
from book.builder import ROOT, page_data
from brmlib.paper import scales
from brmlib.paper.figures import runs
from brmlib.paper.figures.nine import FIGURES
from brmlib.paper.sliders import SLIDERS
from tests.marks import AT_THE_SLIDERS_SIZE, MORE_SLIDER_ENDS, SHARES_TABS

from .live import CHAPTERS, check_download, finished, link, link_to, type_in
from .tabs import simulate_at

pytestmark = SHARES_TABS
ANALYTICAL = "04_analytical_headways"
SMALL = pytest.mark.usefixtures("small_in_the_page")
UNSTEADY = dict(density=0.46)
ALL_MOVED = dict(arrival_rate=0.00005, decay_rate=1, alpha=0.77, beta=0.123, density=0.10125)


@pytest.fixture
def visit(page, html):
    return lambda chapter, **values: page.goto(link(html.as_uri(), chapter, **values))


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_as_a_page_opens_the_download_is_the_papers_figure_data(page, visit, chapter):
    visit(chapter)
    assert page.locator(".brm-figure").count() == len(CHAPTERS[chapter])
    for number in CHAPTERS[chapter]:
        assert check_download(page, number) == f"brm.figure({number})"


@pytest.mark.parametrize(
    "chapter",
    [
        one if one == ANALYTICAL else pytest.param(one, marks=AT_THE_SLIDERS_SIZE)
        for one in CHAPTERS
    ],
)
def test_the_download_of_an_unsteady_run_is_figure_data(page, visit, chapter):
    visit(chapter, **UNSTEADY)
    for number in CHAPTERS[chapter]:
        assert "density=0.46" in check_download(page, number)


@pytest.mark.parametrize("chapter", CHAPTERS)
@SMALL
def test_with_every_slider_moved_the_download_is_figure_data(page, visit, chapter):
    visit(chapter, **ALL_MOVED, log_y=1)
    for number in CHAPTERS[chapter]:
        assert "density=0.10125" in check_download(page, number, rapidly=True)


@pytest.mark.parametrize("number", FIGURES)
def test_a_figure_has_the_sliders_of_its_definition(shared_figure, number):
    sliders = shared_figure(number).locator("input[type=range]").all()
    assert [one.get_attribute("name") for one in sliders] == list(FIGURES[number].sliders)


def with_slider(chapter, name):
    return [number for number in CHAPTERS[chapter] if name in FIGURES[number].sliders]


@pytest.mark.parametrize(
    ("chapter", "name"),
    [
        pytest.param(chapter, name, marks=[] if 5 in CHAPTERS[chapter] else MORE_SLIDER_ENDS)
        for chapter in CHAPTERS
        for name in SLIDERS
        if with_slider(chapter, name)
    ],
)
def test_both_ends_of_every_slider(shared_figure, chapter, name):
    """The figures of a chapter move together, so that they share their simulations."""
    roots = {number: shared_figure(number) for number in with_slider(chapter, name)}
    for key, end in (("Home", 0), ("End", -1)):
        value = SLIDERS[name].values[end]
        for number, root in roots.items():
            slider = root.locator(f"[name={name}]")
            slider.press(key)
            for switch in root.locator("[name=prediction]").all():
                switch.check()
            assert f"{name}={value:g}," in check_download(root.page, number, rapidly=True)
            assert slider.get_attribute("aria-valuetext") == f"{value:g}"


# With Λ given, figures 1 and 3 have the same exact curves.
@pytest.mark.parametrize(
    ("number", "values", "is_log"),
    [
        (1, {}, False),
        (3, {}, False),
        (1, dict(density=0.5), True),  # two branches
        (3, dict(density=0.5), True),
        (1, dict(decay_rate=0.001, density=0.02), True),
        (3, dict(decay_rate=0.003, density=0.56, alpha=1), False),
        (1, dict(decay_rate=5, density=0.02, beta=1), False),
        (3, dict(decay_rate=0.1, density=0.98, alpha=0.05, beta=0.95), False),
        (1, dict(decay_rate=0, alpha=1), False),
        (3, dict(decay_rate=0.3, density=0.04), True),
        # It has no answer, which takes seconds to find out.
        pytest.param(1, dict(decay_rate=1e-7, beta=0.45), False, marks=MORE_SLIDER_ENDS),
    ],
    ids=str,
)
def test_the_exact_curves_are_pythons(shared_figure, number, values, is_log):
    root = shared_figure(number)
    type_in(root, **values)
    root.locator("[name=log_y]").set_checked(is_log)
    root.locator("[name=prediction]").check()
    assert check_download(root.page, number, rapidly=True).endswith("prediction=True)")
    expect(root).to_contain_text("Z exact, c = ")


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


@AT_THE_SLIDERS_SIZE
def test_a_drift_too_slight_to_see_is_not_mentioned(page, html):
    page.goto(link_to(1, html.as_uri(), decay_rate=0))
    check_download(page, 1)
    expect(finished(page, 1)).not_to_contain_text("steady")


@pytest.mark.parametrize(
    ("number", "values", "remark"),
    [
        (5, dict(density=0.02024), "makes c = 0.02024 into 0.02."),
        (5, dict(density=0.1, arrival_rate=0.003), "the velocity changed by"),
        (7, dict(arrival_rate=0.25), "Coarsening has stopped"),  # a guide line ends at one stop
    ],
    ids=str,
)
def test_a_remark_is_made_as_in_python(shared_figure, number, values, remark):
    root = shared_figure(number)
    type_in(root, **values)
    check_download(root.page, number, rapidly=True)
    expect(root).to_contain_text(remark)


@SMALL
def test_the_size_beyond_the_zigzag_is_pythons(page, html):
    page.goto(link_to(8, html.as_uri(), density=0.3, beta=0.7))
    check_download(page, 8, rapidly=True)
    run = scales.GrowthRun("BRMPU", 0.3, 0.01, beta=0.7)
    result = runs.simulated(run, "quick", scales.SEED)
    assert ((result.correlation.loc[1] < 0) & (result.size_or_nan.R > 20)).any()
    expect(finished(page, 8)).to_contain_text("The ring is too short")


@pytest.mark.usefixtures("own_runs")
def test_the_times_without_a_size_are_named_as_in_python(page, html, monkeypatch):
    sizes = scales.GrowthSizes(4, 20_000, times=(10, 100, 5_000, 20_000), max_distance=70)
    monkeypatch.setattr(scales, "QUICK_GROWTH", sizes)
    simulate_at(page, page_data.quick_sizes())
    page.goto(link_to(8, html.as_uri(), beta=0.8))
    check_download(page, 8, rapidly=True)
    expect(finished(page, 8)).to_contain_text(re.compile("noise at t = 10.*left out at t = 20,000"))


@SMALL
@pytest.mark.parametrize("number", [6, 7, 8, 9])
def test_a_figure_without_any_size_is_as_in_python(shared_figure, number):
    root = shared_figure(number)
    type_in(root, density=0.8)
    check_download(root.page, number, rapidly=True)
    expect(root).to_contain_text(re.compile("too crowded.*noise at any of the times"))
    expect(root).not_to_contain_text("beyond the distances")


@pytest.mark.usefixtures("own_runs")
def test_headways_too_long_to_draw_count_in_a_distance(page, html, monkeypatch):
    sizes = scales.QUICK_HEADWAYS._replace(length=500, warmup=10_000, steps=10_000)
    monkeypatch.setattr(scales, "QUICK_HEADWAYS", sizes)
    simulate_at(page, page_data.quick_sizes())
    page.goto(link_to(1, html.as_uri(), density=0.02, beta=0.05))
    check_download(page, 1, rapidly=True)
    jammed = scales.HeadwayRun("BRMPU", 0.02, 0.01, beta=0.05)
    longest = runs.simulated(jammed, "quick", scales.SEED).table.index.max()
    assert longest > page.evaluate("BRM.engine.LONGEST")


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


def test_a_bad_value_or_link_names_the_range_and_is_not_markup(page, html):
    texts = {6: "7", 7: "NaN", 8: "0x1", 9: "<img src=x onerror=alert(1)>"}  # one for each figure
    messages = ("c must be a number from 0.02 to 0.98", "β must be a number from 0.05 to 1")
    query = "&".join(f"{number}.density={text}" for number, text in texts.items())
    page.goto(link(html.as_uri(), "05_kinetics") + query)
    for number, text in texts.items():
        root = finished(page, number)
        root.get_by_label("Exact value of β").fill(text)
        for message in messages:
            expect(root.get_by_role("alert")).to_have_text(f"{message}; got “{text}”.")
            assert root.get_by_role("alert").locator("*").count() == 0
            assert root.locator("code").inner_text() == f"brm.figure({number})"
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


def test_pointer_keyboard_legend_and_comparison(shared_figure):
    def changes(action):
        before = canvas.evaluate("(canvas) => canvas.toDataURL()")
        action()
        return canvas.evaluate("(canvas) => canvas.toDataURL()") != before

    root = shared_figure(4)
    type_in(root, density=0.3)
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
@pytest.mark.ci_only("long waits in the browser")
def test_a_browser_that_cannot_run_them_shows_the_picture(browser, html, scripts):
    page = browser.new_page(java_script_enabled=scripts)
    page.add_init_script("delete globalThis.WebAssembly")
    page.goto(link(html.as_uri(), ANALYTICAL))
    expect(page.locator("#figure-5")).to_contain_text("The sliders need", use_inner_text=True)
    assert page.is_visible("#figure-5 img") and not page.locator("#figure-5 input").count()
    page.close()


def test_it_works_on_a_plain_server_under_a_sub_path(page, html, small_scale):
    class LikeGitHubPages(SimpleHTTPRequestHandler):
        def translate_path(self, path):
            hidden = "/_" in path and not (html / ".nojekyll").exists()
            inside = path.startswith("/some/path/") and not hidden
            return super().translate_path(path.removeprefix("/some/path") if inside else "/none")

    def note_a_failure(answer):
        if not answer.ok and answer.status != HTTPStatus.NOT_MODIFIED:  # the cached file will do
            page.problems.append(answer.url)

    page.on("response", note_a_failure)
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(LikeGitHubPages, directory=html)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            page.goto(f"http://127.0.0.1:{server.server_port}/some/path/")
            page.get_by_role("link", name="Open figure 5").click()
            expect(finished(page, 5)).to_be_in_viewport()
            page.evaluate("(sizes) => Object.assign(BRM.engine.sizes, sizes)", small_scale)
            page.locator("#figure-5 [name=density]").press("ArrowRight")
            assert "density=0.12" in check_download(page, 5)
            page.goto(f"http://127.0.0.1:{server.server_port}/some/path/search.html?q=headway")
            expect(page.locator("#search-results")).to_contain_text("Search finished")
            expect(page.locator("p.context").nth(10)).to_be_attached()
            snippets = " ".join(page.locator("p.context").all_inner_texts())
            assert "…" in snippets and "\\" not in snippets and ".ipynb" not in snippets
            source = "<article><p class=cell>code<p>as <span class=math>t^{1/3}</span></article>"
            assert page.evaluate("(html) => Search.htmlToText(html)", source) == "as …code"
            page.goto(f"http://127.0.0.1:{server.server_port}/some/path/book/notation.html")
            page.get_by_role("button", name="Download this page").click()
            with page.expect_download() as download:
                page.locator(".btn-download-source-button").click()
            assert download.value.path().read_bytes() == (ROOT / "book/notation.md").read_bytes()
        finally:
            server.shutdown()


def test_figure_5_has_one_legend_with_theory_and_simulation_apart(shared_figure):
    columns = shared_figure(5).locator(".brm-legend > div").all()
    assert [column.locator("button").all_inner_texts() for column in columns] == [
        [f"{kind} = {rate}" for rate in (0.01, 0.1, 0.5)] for kind in ("2-cluster, Λ", "BRMPU, λ")
    ]


def test_equal_rates_sit_at_the_same_place(shared_figure):
    root = shared_figure(5)
    type_in(root, arrival_rate=0.1)
    place = "(slider) => [slider.value / slider.max, slider.offsetWidth]"
    one, other = (root.locator(f"[name={n}_rate]") for n in ("arrival", "decay"))
    assert one.evaluate(place) == other.evaluate(place)
