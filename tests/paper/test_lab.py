import asyncio
import gc
import io
import re
import sys
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread

import brmlib as brm
from brmlib.paper import scales
from brmlib.paper.figures.nine import FIGURES
from brmlib.paper.lab import figure_explorer, held_axes
from brmlib.paper.lab.named import NAMED
from brmlib.paper.sliders import SLIDERS
from brmlib.plotting.panels import as_table
from brmlib.plotting.style import BookFigure
from tests.marks import MORE_SLIDER_ENDS

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
ALL = FIGURES | NAMED
ONE_OF_EACH_KIND = (2, 5, 9, "models")


@pytest.fixture
def drawn(monkeypatch):
    """The points of every picture that is drawn."""
    tables, as_figure = [], figure_explorer.as_figure

    def spy(panels, *rest, **options):
        tables.extend([as_table(panels)] if panels[0].curves else [])
        return as_figure(panels, *rest, **options)

    monkeypatch.setattr(figure_explorer, "as_figure", spy)
    return tables


@pytest.fixture
def pictures(monkeypatch):
    """Every figure, as it is when it becomes a picture."""
    figures, png = [], BookFigure.png
    monkeypatch.setattr(BookFigure, "png", lambda figure: figures.append(figure) or png(figure))
    return figures


def shows(table, expected):
    """A held τ axis can end before that of `figure_data`, or after it."""
    both = table.merge(expected, on=["panel", "curve", "x"], suffixes=("", "_expected"))
    has_every_curve = set(both.curve) == set(expected.curve) == set(table.curve)
    return has_every_curve and both.y.equals(both.y_expected.rename("y"))


@pytest.mark.parametrize(
    "name",
    [pytest.param(one, marks=[] if one in ONE_OF_EACH_KIND else MORE_SLIDER_ENDS) for one in ALL],
)
@pytest.mark.slow
def test_both_ends_of_every_slider_draw_what_python_gives(name, drawn, small_scale):
    box = brm.explore(name)
    for key in ALL[name].sliders:
        if name == "models":
            box.controls["model"].value = "Y" if key == "decay_rate" else "BRMPU"
        pictures = set()
        for value in (SLIDERS[key].values[0], SLIDERS[key].values[-1]):
            box.controls[key].value = value
            pictures.add(bytes(box.image.value))
            assert not box.busy and "Nothing" not in box.status.value, (key, value)
            if name in FIGURES:
                assert shows(drawn[-1], brm.figure_data(name, **{key: value}))
                assert np.isfinite(drawn[-1][["x", "y"]]).all(axis=None)
        assert len(pictures) == 2, key
        box.inputs.given.clear()  # back to the paper without one more picture
    picture = imread(io.BytesIO(box.image.value))
    for edge in (picture[0], picture[-1], picture[:, 0], picture[:, -1]):
        assert (edge == 1).all(), "a label is cut off"


def test_typing_following_and_going_back(drawn, small_scale):
    box = brm.explore(5, beta=0.45)
    assert box.boxes["density"].value == "0.1 and 0.5"
    assert box.controls["beta"].value == 0.45
    box.boxes["density"].value = "0,25"
    box.boxes["arrival_rate"].value = "0.123"
    assert box.controls["density"].value == 0.25
    assert box.boxes["decay_rate"].value == "0.123"
    assert shows(drawn[-1], brm.figure_data(5, beta=0.45, density=0.25, arrival_rate=0.123))
    assert "brm.figure(5, beta=0.45, density=0.25, arrival_rate=0.123)" in box.status.value
    box.reset.click()
    assert drawn[-1].equals(brm.figure_data(5)) and box.boxes["beta"].value == "0.5"


@pytest.mark.parametrize("text", ["7", "nan", "<img src=x>"])
def test_a_bad_value_names_the_range_and_is_not_markup(text):
    box = brm.explore(2)
    before, box.boxes["density"].value = box.image.value, text
    assert "c must be a number from 0.02 to 0.98" in box.complaint.value
    assert "<img" not in box.complaint.value and box.image.value == before


@pytest.mark.parametrize("number", [1, 3])
def test_the_switch_adds_the_exact_solution(number, drawn):
    box = brm.explore(number)
    box.controls["prediction"].value = True
    assert box.controls["prediction"].description == "exact solution"
    assert drawn[-1].equals(brm.figure_data(number, prediction=True))


def test_a_branch_that_does_not_exist_is_explained(small_scale):
    box = brm.explore("follower")
    box.controls["branch"].value = "even"
    assert "Nothing to draw" in box.status.value and "metastable" in box.status.value


def test_a_box_takes_its_own_text_and_a_button_puts_a_slider_back():
    box = brm.explore(4)
    undo = box.inputs.undo_buttons["density"]
    for go_back in (undo.click, lambda: setattr(box.boxes["density"], "value", "0.5, 0.1")):
        assert undo.layout.visibility == "hidden"
        box.controls["density"].value = 0.12
        assert (undo.layout.visibility, undo.tooltip) == ("visible", "Back to 0.1 and 0.5")
        go_back()
        assert (box.boxes["density"].value, box.complaint.value) == ("0.1 and 0.5", "")
    box.boxes["density"].value = "0.1 and 0.6"
    assert "c must be a number" in box.complaint.value


def test_a_preset_replaces_the_sliders_and_keeps_the_switches():
    box = brm.explore(2, beta=0.3, log_y=True)
    assert "Figure 2." in box.children[0].value
    box.presets[1].click()
    assert "brm.figure(2, log_y=True, density=0.9)" in box.status.value


def test_the_distances_are_the_chapters():
    shown = re.findall(r'"distance">(.*?)<', brm.explore(5).distances.value)
    expected = []
    for c in (0.5, 0.1):
        for rate in (0.01, 0.1, 0.5):
            formula = brm.theory.two_cluster_headways(range(1, 201), c, rate, normalize=True)
            run = brm.stored(f"headways-BRMPU-c{c}-rate{rate}")
            expected.append(f"{brm.distance(formula, run).value:.4f}")
    assert shown == expected


def test_each_decay_rate_has_its_own_distance_to_one_run(small_scale):
    box = brm.explore(5, density=0.5, arrival_rate=0.1, decay_rate=[0.1, 0.5])
    shown = dict(re.findall(r'(λ = [^:]*): <b><output name="distance">(.*?)<', box.distances.value))
    assert list(shown) == ["λ = 0.1, Λ = 0.1", "λ = 0.1, Λ = 0.5"]
    assert len(set(shown.values())) == 2


def test_the_axes_hold_while_the_curves_fit(pictures):
    def limits():
        (ax,) = pictures[-1].axes
        return ax.get_xlim(), ax.get_ylim()

    box = brm.explore(2)
    at_the_paper = limits()
    box.controls["alpha"].value = 0.8
    assert limits() == at_the_paper
    box.controls["alpha"].value = 1
    assert limits()[0] == at_the_paper[0] and limits()[1][1] > 1
    box.controls["density"].value = 0.02
    assert limits()[0][1] > 200
    box.reset.click()
    assert limits() == at_the_paper


@pytest.mark.slow
def test_an_unfinished_picture_has_its_progress_on_it(pictures, monkeypatch):
    monkeypatch.setattr(scales, "QUICK_GROWTH", scales.QUICK_GROWTH._replace(length=5_000))

    async def watch():
        box = brm.explore(7, density=0.12)
        await until(lambda: not box.busy)

    asyncio.run(watch())
    first, last = pictures[0], pictures[-1]
    assert re.fullmatch(r"Simulating: \d of 12 samples", first.axes[0].texts[0].get_text())
    assert first.texts[0].get_text().startswith("Unfinished")
    assert not last.axes[0].texts and last.texts[0].get_text().startswith("Quick scale")


def test_any_error_in_drawing_is_shown(monkeypatch):
    box = brm.explore(2)
    monkeypatch.setattr(held_axes, "content", lambda *_: 1 / 0)
    box.controls["beta"].value = 0.4
    assert not box.busy and "division by zero" in box.status.value


def test_the_ring_runs_on_under_new_rules_until_c_changes(pictures):
    def times():
        last, first = pictures[-1].axes[1].get_ylim()
        return first, last - 1

    box = brm.explore("models")
    box.controls["arrival_rate"].value = 0
    assert times() == (1_500, 3_000)
    waits = [float(figure.axes[2].get_title("left").split()[2]) for figure in pictures]
    assert waits[1] < waits[0] / 2
    box.button.click()
    assert times() == (3_000, 4_500)
    box.controls["density"].value = 0.2
    assert times() == (0, 1_500)


def test_the_ring_does_not_depend_on_how_a_slider_is_dragged():
    jumped, dragged = brm.explore("models"), brm.explore("models")
    jumped.controls["arrival_rate"].value = 0
    for dragged.controls["arrival_rate"].value in (0.007, 0.002, 0):
        pass
    assert dragged.image.value == jumped.image.value and repr(dragged) == repr(jumped)


@pytest.mark.parametrize("model", ["BRMPU", "Y"])
def test_the_rings_call_gives_its_picture(model):
    box = brm.explore("models", model=model, seed=np.int64(3), density=np.array([0.2]))
    box.controls["alpha"].value = 0.7
    box.button.click()
    box.button.click()
    box.controls["beta"].value = 0.2
    assert repr(box).endswith("earlier=[(1500, {}), (4500, {'alpha': 0.7})])")
    assert eval(repr(box)).image.value == box.image.value


@pytest.mark.parametrize(
    "values",
    [
        dict(density=np.array([0.2, 0.3]), alpha=np.float64(0.8), log_y=np.True_),
        dict(decay_rate=(rate for rate in (0.1, np.inf)), model="Y", scale=np.str_("quick")),
    ],
)
def test_a_call_can_be_pasted_whatever_the_values_were_given_as(values, drawn):
    call = repr(brm.explore(4, **values))
    assert shows(drawn[-1], eval(call.replace("figure", "figure_data"), {"brm": brm}))


@pytest.mark.parametrize(
    ("name", "values", "message"),
    [
        ("models", dict(model="BRMRSU"), "model must be one of 'BRMPU', 'Y', 'Z', 'NaSch'"),
        ("follower", dict(branch="jam"), "branch must be one of 'stable', 'even'"),
        (2, dict(log_y="yes"), "log_y must be True or False"),
        ("models", dict(earlier=[(10, {"density": 0.3})]), "earlier must be a list of pairs"),
    ],
)
def test_a_bad_starting_value_names_its_range(name, values, message):
    with pytest.raises((TypeError, ValueError), match=message):
        brm.explore(name, **values)


@pytest.mark.parametrize("name", [5, "models"])
def test_a_refused_explorer_leaves_no_second_error_behind(name, monkeypatch):
    ignored = []
    monkeypatch.setattr(sys, "unraisablehook", ignored.append)
    with pytest.raises(TypeError, match="gamma"):
        brm.explore(name, gamma=2)
    gc.collect()
    assert ignored == []


async def until(condition):
    async with asyncio.timeout(120):
        while not condition():
            await asyncio.sleep(0.002)


def test_a_drag_draws_only_its_last_position(drawn):
    async def drag():
        box = brm.explore(2)
        for box.controls["beta"].value in (0.55, 0.6, 0.65):
            pass
        await until(lambda: not box.busy)

    asyncio.run(drag())
    assert [table.curve.iloc[-1] for table in drawn] == ["q = 0.5, c = 0.1", "q = 0.65, c = 0.1"]


@pytest.mark.slow
def test_the_picture_sharpens_and_a_new_move_cancels_the_old_work(drawn):
    async def move_twice():
        box = brm.explore(7, density=0.2, scale="paper")  # minutes of work
        await until(lambda: len(drawn) >= 2)
        old = box.job.futures
        box.reset.click()
        await until(lambda: not box.busy)
        return old

    old = asyncio.run(move_twice())
    assert len(drawn[0]) < len(drawn[-2]) < len(drawn[-1]) and drawn[-1].equals(brm.figure_data(7))
    wait([future for future in old if not future.cancelled()])
    assert all(
        future.cancelled() or isinstance(future.exception(), CancelledError) for future in old
    )


@pytest.mark.slow
def test_redrawing_leaks_no_figures():
    def figures():
        gc.collect()
        return sum(issubclass(type(thing), Figure) for thing in gc.get_objects())

    box = brm.explore("models")
    before = figures()
    for model in ("Y", "Z", "NaSch"):
        box.controls["model"].value = model
    assert figures() == before
    assert box.controls["beta"].disabled and not box.controls["alpha"].disabled


@pytest.mark.parametrize("is_colab", [False, True])
def test_on_colab_a_picture_is_finished_before_the_handler_returns(is_colab, monkeypatch):
    async def is_busy_after_a_move():
        explorer = brm.explore(2)
        explorer.presets[0].click()
        is_busy = explorer.busy
        explorer.close()
        return is_busy

    if is_colab:
        monkeypatch.setitem(sys.modules, "google.colab", object())
    with ThreadPoolExecutor() as pool:  # this thread may have Playwright's loop
        assert pool.submit(asyncio.run, is_busy_after_a_move()).result() != is_colab


def test_sliders_without_ipywidgets_name_the_cure(monkeypatch):
    for name in ("figure_explorer", "explorer"):
        monkeypatch.delitem(sys.modules, f"brmlib.paper.lab.{name}", raising=False)
    monkeypatch.setitem(sys.modules, "ipywidgets", None)
    with pytest.raises(ModuleNotFoundError, match=r"need ipywidgets.*pip install ipywidgets"):
        brm.explore("models")
