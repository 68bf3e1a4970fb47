"""The moving ring is brmlib's own ring, and the reader can disturb it."""

import re

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from playwright.sync_api import expect

import brmlib as brm
from brmlib.measurements.history import stop_codes
from brmlib.paper.parameters import model
from brmlib.plotting.space_time import STOP_COLORS

from .tabs import leave_untypeset, watched_tab

STATUS = ".brm-ring .brm-status"
SEED = np.random.SeedSequence(1, spawn_key=(0,))
REDS = [round(255 * to_rgb(color)[0]) for color in STOP_COLORS.values()]
MARKED = 0xC4
# The test makes the frames, so that `takeSteps(n)` moves the ring on by exactly n steps.
OWN_FRAMES = """{
  const waiting = new Map();
  let now = 0;
  let lastId = 0;
  window.requestAnimationFrame = (draw) => waiting.set(++lastId, draw) && lastId;
  window.cancelAnimationFrame = (id) => waiting.delete(id);
  const frame = () => {
    const due = [...waiting.values()];
    waiting.clear();
    for (const draw of due) draw(now);
  };
  window.takeSteps = (steps) => {
    frame();
    for (let left = steps; left > 0; left -= 8) {
      now += (Math.min(left, 8) * 1000) / 120;
      frame();
    }
  };
}"""
REDS_OF_THE_TOP_ROWS = """(canvas, rows) => {
  const { data } = canvas.getContext("2d").getImageData(0, 0, 300, rows);
  return data.filter((_, index) => index % 4 === 0).join();
}"""
SCREEN_READER = """(button, types) => {
  for (const type of types) {
    button.dispatchEvent(new PointerEvent(type, { bubbles: true, pointerId: 1 }));
  }
}"""


class Ring:
    def __init__(self, page, address):
        self.page = page
        page.add_init_script(OWN_FRAMES)
        page.goto(address)
        page.wait_for_selector(".brm-ring.is-live", state="attached")
        page.evaluate("document.querySelector('.brm-ring').scrollIntoView({behavior: 'instant'})")
        page.wait_for_timeout(300)  # until it has seen that it is in view
        self.root = page.locator(".brm-ring")
        self.hold = self.root.get_by_role("button", name="Hold a bus")

    def run(self, steps):
        self.page.evaluate(f"takeSteps({steps})")

    def type(self, symbol, value):
        self.root.get_by_label(f"Exact value of {symbol}", exact=True).fill(str(value))
        self.page.keyboard.press("Enter")

    def hold_for(self, steps):
        self.hold.focus()
        self.page.keyboard.down("Space")
        self.run(steps)
        self.page.keyboard.up("Space")

    def diagram(self, rows):
        reds = self.root.locator("canvas").last.evaluate(REDS_OF_THE_TOP_ROWS, rows)
        return np.array(reds.split(","), int).reshape(rows, 300)

    def mean_wait(self):
        return float(re.search(r"waited ([\d.]+) steps", self.root.inner_text())[1])


@pytest.fixture(scope="module")
def shared_ring(window, html):
    with watched_tab(window) as page:
        leave_untypeset(page)
        yield Ring(page, (html / "notebooks" / "02_models.html").as_uri())


@pytest.fixture
def chapter_2(shared_ring):
    """The tests share one page. Each puts the sliders back, and starts the ring again."""
    shared_ring.page.bring_to_front()
    yield shared_ring
    for undo in shared_ring.root.get_by_role("button", name="back to").all()[::-1]:
        undo.dispatch_event("click")
    shared_ring.page.select_option("select[name=model]", "BRMPU")


@pytest.fixture
def front_page(page, html):
    return Ring(page, (html / "book" / "index.html").as_uri())


def time_shown(page):
    return int(re.search(r"([\d,]+) steps", page.inner_text(STATUS))[1].replace(",", ""))


def rows_of(ring, steps):
    rows = []
    for _ in range(steps):
        ring.run(1)
        rows.append(stop_codes(ring))
    return rows


@pytest.mark.parametrize("name", ["BRMPU", "Y", "Z", "NaSch"])
def test_a_slider_changes_the_running_traffic_as_ring_copy_does(chapter_2, name):
    def rules(rate, alpha, beta):
        return brm.NaSch(alpha) if name == "NaSch" else model(name, rate, alpha, beta)

    page = chapter_2.page
    page.select_option("select[name=model]", name)
    assert page.is_disabled(".brm-ring [name=arrival_rate]") == (name != "BRMPU")
    chapter_2.run(40)
    chapter_2.type("α", 0.7)
    if name != "NaSch":
        chapter_2.type("β", 0.3)
        chapter_2.type("λ" if name == "BRMPU" else "Λ", 0.05)
    chapter_2.run(40)
    ring = brm.Ring(rules(0.01, 0.9, 0.5), 300, 0.1, SEED)
    history = rows_of(ring, 40)
    history += rows_of(ring.copy(rules(0.05, 0.7, 0.3)), 40)
    assert time_shown(page) == 80
    assert (chapter_2.diagram(80) == np.take(REDS, history)).all()


def test_only_c_the_model_and_the_button_start_it_again(chapter_2):
    page = chapter_2.page
    for restart in (
        lambda: chapter_2.type("c", 0.2),
        lambda: page.select_option("select[name=model]", "Z"),
        lambda: page.get_by_role("button", name="Start again").press("Enter"),
    ):
        chapter_2.run(10)
        assert time_shown(page) == 10
        restart()
        assert time_shown(page) == 0


@pytest.mark.parametrize("name", ["BRMPU", "Y", "Z", "NaSch"])
def test_the_marked_bus_stands_while_it_is_held_and_no_bus_is_lost(chapter_2, name):
    chapter_2.page.select_option("select[name=model]", name)
    chapter_2.hold_for(60)
    chapter_2.run(60)
    diagram = chapter_2.diagram(120)
    rows, stops = np.nonzero(diagram == MARKED)
    assert rows.tolist() == list(range(120))
    assert np.ptp(stops[:60]) == 0 and stops[-1] > stops[0] + 15
    assert ((diagram == REDS[1]).sum(axis=1) == 29).all()


def test_mouse_touch_keyboard_and_screen_reader_all_hold_a_bus(page, front_page):
    box = front_page.hold.bounding_box()
    x, y = box["x"] + 10, box["y"] + 10
    touches = page.context.new_cdp_session(page)

    def touch(kind, points):
        touches.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    page.mouse.move(x, y)
    front_page.hold.focus()
    for down, up in (
        (page.mouse.down, page.mouse.up),
        (lambda: touch("touchStart", [{"x": x, "y": y}]), lambda: touch("touchEnd", [])),
        (lambda: page.keyboard.down("Enter"), lambda: page.keyboard.up("Enter")),
    ):
        for steps_down, steps_held in ((0, 15), (40, 40)):
            down()
            front_page.run(steps_down)
            up()
            page.wait_for_timeout(100)
            front_page.run(30)
            assert f"was held for {steps_held} steps" in page.inner_text(STATUS)
    for events in (["click"], ["pointerdown", "pointerup", "click"], ["pointerdown", "click"]):
        front_page.hold_for(20)
        front_page.hold.evaluate(SCREEN_READER, events)
        front_page.run(60)
        assert "was held for 15 steps" in page.inner_text(STATUS)


def test_the_front_page_does_what_it_says(page, front_page):
    def wait_after(seconds):
        front_page.run(120 * seconds)
        return front_page.mean_wait()

    assert wait_after(10) < 5
    front_page.hold_for(0)
    assert wait_after(15) < 5
    front_page.hold_for(120)
    front_page.run(1_200)
    assert all(wait_after(1) > 15 for _ in range(15))  # at every phase of the jam's lap
    front_page.root.locator("[name=arrival_rate]").press("Home")
    assert wait_after(10) < 5


def test_even_traffic_that_jams_by_itself_starts_again_and_a_readers_jam_stays(page, front_page):
    for _ in range(100):
        front_page.run(2_000)
        if "jammed by itself" in page.inner_text(STATUS):
            break
    assert "jammed by itself" in page.inner_text(STATUS) and time_shown(page) < 2_000
    page.evaluate("document.querySelector('.brm-ring [data-preset=\"1\"]').click()")
    front_page.hold_for(120)
    front_page.run(6_000)
    assert time_shown(page) == 6_120 and front_page.mean_wait() > 20


def test_the_headways_and_the_wait_are_those_of_the_marked_stop(page, html):
    shown = Ring(page, (html / "notebooks" / "01_introduction.html").as_uri())
    shown.run(2_000)
    has_a_bus = brm.space_time(brm.BusRoute(), 0.1, 300, steps=2_000, seed=SEED)[0].to_numpy() == 1
    tau = np.diff(np.flatnonzero(has_a_bus[:-1] & ~has_a_bus[1:]))
    assert f"{tau.size} so far, the longest {tau.max()}." in shown.root.inner_text()
    lap = tau[-30:]  # a headway for each bus
    assert shown.mean_wait() == pytest.approx((lap**2).sum() / lap.sum() / 2, abs=0.05)
    at_two = "(canvas) => canvas.getContext('2d').getImageData(67, 0, 1, 260).data.filter(Boolean)"
    assert len(shown.root.locator("canvas").last.evaluate(f"(c) => [...({at_two})(c)]")) > 300


def advances(page):
    page.wait_for_timeout(400)
    before = time_shown(page)
    page.wait_for_timeout(400)
    return time_shown(page) > before


@pytest.mark.ci_only("long waits in the browser")
def test_the_landing_ring_pauses_and_rests_off_screen(page, html):
    page.goto((html / "book" / "index.html").as_uri())
    page.get_by_role("button", name="Pause").press("Enter")
    assert not advances(page)
    page.get_by_role("button", name="Play").click()
    sliders = page.locator(".brm-ring [type=range]").all()
    assert sliders
    for slider in sliders:
        for key in ("Home", "End"):
            slider.press(key)
            assert advances(page) and "NaN" not in page.inner_text(".brm-ring")
    page.set_viewport_size({"width": 1280, "height": 300})
    page.evaluate("scrollTo({ top: document.body.scrollHeight, behavior: 'instant' })")
    assert not advances(page)


def test_under_reduced_motion_nothing_moves_until_a_bus_is_held(page, html):
    page.emulate_media(reduced_motion="reduce")
    page.goto((html / "book" / "index.html").as_uri())
    page.locator("button[data-preset]").first.click()
    page.locator(".brm-ring [name=arrival_rate]").press("ArrowRight")
    assert not advances(page) and time_shown(page) == 0
    page.get_by_role("button", name="Hold a bus").click()
    expect(page.locator(STATUS)).to_contain_text("was held for")
    page.get_by_role("button", name="Pause").click()
    assert not advances(page)
