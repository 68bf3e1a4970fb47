"""A live figure says what it shows and what to try, and its comparisons are fair."""

import io
import json
import re

import pandas as pd
import pytest
from playwright.sync_api import expect

import brmlib as brm
from book.builder import page_data
from brmlib.paper.figures.nine import FIGURES
from tests import small_runs
from tests.marks import SHARES_TABS

from .live import DOWNLOAD, KEEP_PLOTS, check_download, finished, link_to, type_in
from .tabs import simulate_at

pytestmark = SHARES_TABS
SMALL = pytest.mark.usefixtures("small_in_the_page")
# Keeps how far right the faint curves reach, and how far the others' error bands do.
KEEP_FAINT = """{
  const { lineTo, clearRect } = CanvasRenderingContext2D.prototype;
  CanvasRenderingContext2D.prototype.clearRect = function (...sides) {
    this.canvas.reach = { faint: 0, strong: 0 };
    clearRect.apply(this, sides);
  };
  CanvasRenderingContext2D.prototype.lineTo = function (x, y) {
    const kind = this.globalAlpha < 0.2 ? "faint" : "strong";
    if (this.canvas.reach && this.globalAlpha < 1) {
      this.canvas.reach[kind] = Math.max(this.canvas.reach[kind], x);
    }
    lineTo.call(this, x, y);
  };
}"""
# On the small ring the clusters would soon outgrow it.
LONGER_RING = {
    "coarsening": page_data.quick_sizes()["coarsening"] | small_runs.GROWTH | dict(length=6_000)
}


@pytest.fixture
def figure(page, html):
    def visit(number, **values):
        page.goto(link_to(number, html.as_uri(), **values))
        finished(page, number)
        return page.locator(f"#figure-{number}")

    page.add_init_script(KEEP_PLOTS)
    return visit


def limits(root):
    ends = "({ plot: { scales: { x, y } } }) => [x.min, x.max, y.min, y.max]"
    return [plot.evaluate(ends) for plot in root.locator(".brm-plot").all()]


@pytest.mark.parametrize("number", FIGURES)
def test_the_heading_comes_first_and_each_preset_sets_its_values(shared_figure, number):
    root = shared_figure(number)
    assert root.inner_text().startswith(f"Figure {number}. {FIGURES[number].summary}")
    buttons = root.locator("button[data-preset]").all()
    for button, preset in zip(buttons, FIGURES[number].presets, strict=True):
        button.click()
        call = check_download(root.page, number, rapidly=True)
        assert dict(re.findall(r"(\w+)=([\d.]+)", call)) == {
            name: f"{value:g}" for name, value in preset.settings.items()
        }
        assert root.locator("[data-preset][aria-pressed=true]").all_inner_texts() == [preset.text]


@pytest.mark.parametrize(("number", "pairs"), {1: 4, 2: 0, 3: 8, 4: 6, 5: 6, 6: 0}.items())
def test_there_is_a_distance_for_each_pair_of_curves(shared_figure, number, pairs):
    assert shared_figure(number).locator("output[name=distance]").count() == pairs


def test_a_live_distance_is_that_of_the_chapter(figure):
    shown = figure(5, density=0.3, arrival_rate=0.2).locator("output[name=distance]").inner_text()
    run = brm.time_headways(brm.BusRoute(0.2), 0.3, 2_000, 30_000, 20_000, 8, seed=1)
    formula = brm.theory.two_cluster_headways(range(1, 201), 0.3, 0.2, normalize=True)
    assert shown == f"{brm.distance(formula, run).value:.4f}"


@pytest.mark.ci_only("long waits in the browser")
def test_the_faint_curves_of_growth_are_for_the_same_times(page, figure):
    page.add_init_script(KEEP_FAINT)
    simulate_at(page, LONGER_RING)
    root = figure(6, alpha=0.85)
    reach = root.locator(".brm-plot canvas").evaluate("(canvas) => canvas.reach")
    assert 0.85 < reach["faint"] / reach["strong"] < 1.15
    assert limits(root)[0][1] < 600  # the stored run's curves go to 1,600
    expect(root).to_contain_text(
        "Faint: the same figure at the paper's parameters, and at the same"
    )


def test_one_panel_is_compared_with_the_nearest_of_the_papers(shared_figure):
    root = shared_figure(5)
    for density, title in ((0.12, "(b) c = 0.1"), (0.44, "(a) c = 0.5")):
        type_in(root, density=density)
        expect(root).to_contain_text(f"Faint: panel {title}, at the paper's")


def test_the_axes_hold_while_the_curves_fit(shared_figure):
    root = shared_figure(2)
    ((_, right, _, top),) = at_the_paper = limits(root)
    for name in ("alpha", "alpha", "beta"):
        root.locator(f"[name={name}]").press("ArrowLeft")
        assert limits(root) == at_the_paper
    root.locator("[name=alpha]").press("End")
    assert limits(root)[0][1] == right and limits(root)[0][3] > 1 > top
    root.locator("[name=density]").press("Home")
    assert limits(root)[0][1] > 200
    root.get_by_role("button", name="Back to the paper").click()
    assert limits(root) == at_the_paper


def test_the_axes_hold_through_a_simulation(page, figure):
    root = figure(5)
    at_the_paper = limits(root)
    page.evaluate("BRM.engine.sizes.time_headways.samples = 2")
    root.locator("[name=alpha]").press("ArrowLeft")
    assert limits(finished(page, 5)) == at_the_paper


def test_the_axes_close_in_on_curves_that_would_look_lost(shared_figure):
    root = shared_figure(4)
    root.get_by_role("button", name="Hops are rare").click()
    assert limits(root)[0][3] < 0.1


@SMALL
def test_the_axes_have_room_for_the_error_bars_and_the_title_names_beta(figure):
    root = figure(8, beta=0.8)
    csv, _ = json.loads(root.page.evaluate(DOWNLOAD % 8))
    points = pd.read_csv(io.StringIO(csv)).dropna()
    assert limits(root)[0][3] >= (points.y + points.stderr).max()
    expect(root.locator(".brm-title")).to_have_text("c = 0.1, λ = 0.01, α = 0.9, β = 0.8")


@SMALL
def test_one_click_after_typing_downloads_the_new_figure(figure):
    root = figure(5)
    root.locator("[data-for=density]").fill("0.3")  # one panel goes, so the button moves
    assert "density=0.3" in check_download(root.page, 5)


def test_early_pictures_leave_no_mark_on_the_axes(page, figure):
    simulate_at(page, LONGER_RING)
    assert limits(figure(7, arrival_rate=0.03))[0][0] > 500


@pytest.mark.parametrize("number", [1, 2, 3, 4, 5])
def test_headways_have_whole_ticks(shared_figure, number):
    plots = shared_figure(number).locator(".brm-plot")
    ticks = plots.evaluate_all("(all) => all.flatMap((one) => one.plot.axes[0]._splits)")
    assert ticks and all(tick % 1 == 0 for tick in ticks)


def test_an_unfinished_picture_says_so_on_the_plot(page, figure):
    root = figure(7)
    page.evaluate("BRM.engine.sizes.coarsening.times.push(1e10)")  # hours of work
    root.locator("[name=beta]").press("ArrowLeft")
    badge = root.get_by_text("Simulating: 0 of 12 samples")
    expect(badge).to_be_visible()
    plot, corner = root.locator(".brm-plot").bounding_box(), badge.bounding_box()
    assert plot["y"] <= corner["y"] <= plot["y"] + plot["height"]
    expect(root.get_by_role("status").first).to_contain_text("Unfinished")
    root.get_by_role("button", name="Back to the paper").click()
    expect(root.locator(".brm-progress")).to_be_hidden()


def test_the_even_branch_is_explained(figure):
    expect(figure(1, prediction=1)).to_contain_text("“Even” is the flow before any jam")


def test_there_are_two_ways_back_from_a_nudge(shared_figure):
    def type_its_own_text():
        root.get_by_label("Exact value of c").fill("0.1 and 0.5")
        root.page.keyboard.press("Enter")

    root = shared_figure(5)
    undo = root.get_by_role("button", name="Put c back to 0.1 and 0.5")
    for go_back in (undo.click, type_its_own_text):
        expect(undo).to_be_hidden()
        root.locator("[name=density]").press("ArrowRight")
        expect(undo).to_be_visible()
        go_back()
        assert root.locator("code").inner_text() == "brm.figure(5)"
        expect(root.get_by_role("alert", include_hidden=True)).to_be_empty()


def test_a_phone_shows_the_sliders_and_the_last_panel_together(page, figure):
    page.set_viewport_size({"width": 375, "height": 667})
    root = figure(5)
    panel = root.locator(".brm-panel").last
    panel.evaluate("(panel) => panel.scrollIntoView({ block: 'end', behavior: 'instant' })")
    page.mouse.wheel(0, -1)  # which would bring up "Back to top"
    page.wait_for_timeout(300)
    on_top = """(node) => {
      const { left, top, width, height } = node.getBoundingClientRect();
      const nodeAt = (y) => document.elementFromPoint(left + width / 2, top + y);
      return node.contains(nodeAt(2)) && node.contains(nodeAt(height - 2));
    }"""
    for part in (*root.locator("[type=range]").all(), panel.locator(".brm-plot")):
        assert part.evaluate(on_top)
    expect(page.locator("#pst-back-to-top")).to_be_hidden()


def test_a_browser_language_of_c_draws_as_any_other(page, figure):
    page.add_init_script("Object.defineProperty(navigator, 'language', { value: 'C' })")
    assert len(limits(figure(5))) == 2


BREAKAGES = {
    "making a plot": "uPlot = null",
    "painting a curve": "CanvasRenderingContext2D.prototype.clip = null",
    "inside uPlot": "CanvasRenderingContext2D.prototype.fillText = null",
    "a late picture": "BRM.engine.LONGEST = -5",
}


@pytest.mark.parametrize("breakage", BREAKAGES.values(), ids=BREAKAGES)
@SMALL
def test_an_error_in_drawing_leaves_the_picture_and_a_reason(page, figure, breakage):
    root = figure(5, density=0.3)
    page.evaluate(breakage)
    if breakage.startswith("uPlot"):
        root.locator("[name=log_y]").click()  # which needs a new plot
    else:
        root.locator("[name=beta]").press("ArrowLeft")
    expect(root.get_by_role("alert")).to_contain_text("The sliders have failed", timeout=20_000)
    assert root.locator("img").is_visible() and not root.locator("input").count()
    assert root.get_attribute("aria-busy") == "false"
    if "fillText" in breakage:  # uPlot's own microtask throws, where nothing can catch it
        page.problems.clear()
