"""The button that repeats the paper-scale runs in the reader's browser."""

import json
import re

import pandas as pd
import pytest
from playwright.sync_api import expect

import brmlib as brm
from book.builder import page_data, paper_scale
from brmlib.paper import scales
from brmlib.paper.figures import runs
from brmlib.paper.figures.request import numbered, request
from tests import small_runs
from tests.marks import AT_THE_PAPERS_SCALE, SHARES_TABS

from .live import CHAPTERS, DOWNLOAD, assert_equals_python, check_download, finished, link

pytestmark = SHARES_TABS
PATIENCE = {"timeout": 300_000}
VERDICT = re.compile(r"(\d+) of (\d+) samples equal the stored runs")


@pytest.fixture
def figure(page, html, small_in_the_page):
    """The quick run that comes before the button is pressed is of no interest here."""

    def visit(number, **values):
        chapter = next(name for name, numbers in CHAPTERS.items() if number in numbers)
        page.goto(link(html.as_uri(), chapter, **values))
        finished(page, number)
        return page.locator(f"#figure-{number}")

    return visit


def press(root, name="Run at the paper's scale"):
    root.get_by_role("button", name=name).click()


def tally(root):
    return tuple(map(int, VERDICT.search(root.inner_text()).groups()))


def wait_for_samples(root, count):
    at_least = "([root, n]) => root.innerText.match(/of (\\d+) samples equal/)?.[1] >= n"
    arguments = [root.element_handle(), count]
    root.page.wait_for_function(at_least, arg=arguments, polling=100, **PATIENCE)


@pytest.mark.parametrize("number", [1, 3, 5])
@AT_THE_PAPERS_SCALE
def test_two_samples_of_every_stored_run_are_equal(figure, number):
    root, names = figure(number), runs.stored_names(request(numbered(number))).values()
    press(root)
    for name in names:
        line = root.locator("li", has_text=f"{name}:")
        expect(line).to_have_text(re.compile(r"of ([2-9]|\d\d+)$"), **PATIENCE)
    expect(root).to_contain_text(re.compile(r"about \d+ (seconds|minutes) to go"))
    press(root, "Stop")
    equal, done = tally(root)
    assert equal == done >= 2 * len(names) and root.locator(".brm-run li").count() == len(names)
    assert root.locator("code").inner_text() == f'brm.figure({number}, scale="paper")'


@AT_THE_PAPERS_SCALE
def test_figures_6_to_9_share_a_run_whose_early_times_are_equal(page, figure):
    press(figure(7))
    for number in (6, 7, 8, 9):
        root = page.locator(f"#figure-{number}")
        expect(root).to_contain_text(re.compile(r"stored one up to t = \d+0,000"), **PATIENCE)
        assert root.get_attribute("aria-busy") == "true" and "differs" not in root.inner_text()
    press(root, "Stop")
    for number in (6, 7, 8, 9):
        expect(finished(page, number)).to_contain_text("Stopped with 0 of 32 samples")
        expect(finished(page, number)).to_contain_text(re.compile(r"up to t = \d+0,000"))
        csv, _ = json.loads(page.evaluate(DOWNLOAD % number))
        assert csv.count("(partial)") >= 4  # the first sample's times so far


@pytest.mark.parametrize(
    ("number", "values", "name", "row", "t"),
    [
        (5, dict(density=0.5), "headways-BRMPU-c0.5-rate0.1", 3, "60,000"),
        (5, {}, "headways-BRMPU-c0.1-rate0.01", -2, "1,050,000"),  # the longest headway of all
        (5, dict(density=0.5), "headways-BRMPU-c0.5-rate0.5", -1, "60,000"),  # the hops
        (6, {}, "kinetics", 1_601 + 700, "2,000"),
    ],
)
@AT_THE_PAPERS_SCALE
def test_a_changed_count_is_reported_with_its_run_and_sample(
    page, figure, number, values, name, row, t
):
    counts = brm.stored(name).counts.copy()
    counts.iloc[row, 1] += 1
    root = figure(number, **values)
    page.add_script_tag(url="../_static/generated/paper_scale.js")
    replace = (
        "([name, sums]) => BRM.paperScale.stored.find((r) => r.name === name).checksums = sums"
    )
    page.evaluate(replace, [name, paper_scale.checksums(counts)])
    press(root)
    said = root.locator(".brm-run .brm-complaint")
    expect(said).to_have_text(
        f"Sample 1 of {name} differs from the stored one at t = {t}.", **PATIENCE
    )
    if number == 5:
        wait_for_samples(root, 14)
        equal, done = tally(root)
        assert equal == done - 1


@pytest.fixture
def stopped_run(page, figure):
    root = figure(5, density=0.5, arrival_rate=0.5, log_y=1)  # one of the stored runs
    press(root)
    wait_for_samples(root, 5)
    press(root, "Stop")
    finished(page, 5)
    return root


def test_stop_keeps_its_samples_and_the_button_carries_on(page, stopped_run):
    root = stopped_run
    _, kept = tally(root)
    expect(root).to_contain_text(f"Stopped with {kept} of 100 samples finished")
    page.wait_for_timeout(500)
    assert tally(root) == (kept, kept)
    with page.expect_download() as download:
        press(root, "Download CSV")
    assert download.value.suggested_filename == f"figure5-partial-{kept}-of-100-samples.csv"
    curves = set(pd.read_csv(download.value.path()).curve)
    assert curves == {"2-cluster, Λ = 0.5", "BRMPU, λ = 0.5 (partial)"}
    press(root)
    assert tally(root)[1] >= kept
    wait_for_samples(root, kept + 2)
    equal, done = tally(root)
    assert equal == done


@AT_THE_PAPERS_SCALE
def test_a_stopped_run_carries_on_to_pythons_figure(page, stopped_run):
    press(stopped_run)
    expect(stopped_run).to_contain_text("100 of 100 samples equal the stored runs", **PATIENCE)
    assert 'scale="paper", log_y=True' in check_download(page, 5)


@AT_THE_PAPERS_SCALE
def test_other_parameters_give_pythons_full_size_figure(page, figure):
    root = figure(5, density=0.6, arrival_rate=0.2, beta=0.4)
    press(root)
    expect(root).to_contain_text("All 100 samples are finished", **PATIENCE)
    expect(root).to_contain_text("no stored run to compare with")
    call = check_download(page, 5)
    assert call == 'brm.figure(5, arrival_rate=0.2, beta=0.4, density=0.6, scale="paper")'


@pytest.mark.parametrize(
    ("number", "values"),
    [
        (3, dict(density=0.2, arrival_rate=0.05, prediction=1)),
        (5, dict(density=0.3, arrival_rate=0.05)),  # the least c that has a shorter warm-up
        (1, {}),
        (6, dict(beta=0.4)),
        (6, {}),
    ],
)
@AT_THE_PAPERS_SCALE
def test_the_sizes_follow_the_python_definitions(page, figure, number, values, monkeypatch):
    """With other definitions, which keep every time and warm-up but are small enough to finish."""
    headways = scales.PAPER_HEADWAYS._replace(length=100, steps=5_000)
    growth = scales.PAPER_GROWTH._replace(samples=2, length=400, max_distance=200)
    monkeypatch.setattr(scales, "PAPER_HEADWAYS", headways._replace(samples=8, warmup=200_000))
    monkeypatch.setattr(scales, "PAPER_GROWTH", growth)
    monkeypatch.setattr(scales, "STORED_DISTANCE", 200)
    root = figure(number, **values)
    page.evaluate(f"BRM.paperScale = {json.dumps(paper_scale.data())}")
    page.evaluate(f"BRM.paperSizes = {json.dumps(page_data.paper_sizes())}")
    press(root)
    expect(root).to_contain_text("samples are finished", **PATIENCE)
    for shown in CHAPTERS["05_kinetics"] if number == 6 else [number]:
        csv, call = json.loads(page.evaluate(DOWNLOAD % shown))
        assert 'scale="paper"' in call and assert_equals_python(csv, call)


@AT_THE_PAPERS_SCALE
def test_a_slider_answers_during_a_run_and_nothing_else_starts_one(page, figure):
    press(figure(6))
    seven = page.locator("#figure-7")
    expect(seven.get_by_role("button", name="Stop")).to_be_visible()
    page.evaluate("(small) => Object.assign(BRM.engine.sizes.coarsening, small)", small_runs.GROWTH)
    seven.locator("[name=beta]").press("ArrowLeft")
    assert 'scale="quick"' in finished(page, 7).locator("code").inner_text()
    assert page.get_attribute("#figure-6", "aria-busy") == "true"
    press(seven, "Put β back")
    expect(seven.get_by_role("button", name="Stop")).to_be_visible()
    page.goto(page.locator("#figure-6").get_by_role("link").get_attribute("href"))
    page.reload()
    assert finished(page, 6).locator("code").inner_text() == "brm.figure(6)"
    assert page.evaluate("BRM.paperScale") is None


def test_no_cost_is_guessed_and_whatever_ends_the_run_says_so(page, figure):
    page.add_init_script("Object.defineProperty(navigator, 'hardwareConcurrency', { value: 2 })")
    root = figure(5)
    expect(root).to_contain_text("A long run on your 2 cores.")
    assert not re.search(r"\d+ (seconds|minutes)", root.inner_text())
    root.locator("[name=log_y]").check()
    press(root)
    expect(root).to_contain_text("Moving a slider ends it")
    press(root, "Back to the paper")
    expect(root).to_contain_text("That ended the full run")
    assert finished(page, 5).locator("code").inner_text() == "brm.figure(5)"
    press(root)
    expect(root).to_contain_text("Moving a slider ends it")
    root.locator("[name=beta]").press("ArrowLeft")
    expect(root).to_contain_text(re.compile(r"That ended the full run, with \d+ of 600"))


def test_stop_stops_although_a_value_is_being_typed(page, figure):
    root = figure(5)
    press(root)
    expect(root).to_contain_text("Moving a slider ends it")
    root.locator("[data-for=beta]").fill("0.4")
    press(root, "Stop")
    assert (
        finished(page, 5).locator("code").inner_text() == 'brm.figure(5, beta=0.4, scale="quick")'
    )
    expect(root.get_by_role("button", name="Stop")).to_be_hidden()


@AT_THE_PAPERS_SCALE
def test_a_shared_run_is_said_to_go_on_only_while_it_does(page, figure):
    press(figure(6))
    seven, eight = page.locator("#figure-7"), page.locator("#figure-8")
    expect(seven.get_by_role("button", name="Stop")).to_be_visible()
    seven.locator("[name=beta]").press("ArrowLeft")
    expect(seven).to_contain_text("goes on in the other figures")
    eight.locator("[data-for=beta]").fill("0.4")
    press(eight, "Stop")
    expect(finished(page, 6)).to_contain_text("Stopped with")
    expect(page.get_by_text("goes on in the other figures")).to_have_count(0)


@pytest.mark.parametrize("number", range(1, 10))
def test_only_simulated_figures_have_the_button(shared_figure, number):
    buttons = shared_figure(number).get_by_role("button", name="Run at the paper's scale")
    assert buttons.count() == (number not in (2, 4))
