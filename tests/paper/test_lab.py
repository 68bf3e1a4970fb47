import asyncio
import gc
import io
from concurrent.futures import CancelledError, wait

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread

import brmlib as brm
from brmlib.paper.figures.nine import FIGURES
from brmlib.paper.lab import figure_explorer
from brmlib.paper.lab.named import NAMED
from brmlib.paper.sliders import SLIDERS
from brmlib.plotting.panels import as_table

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
ALL = FIGURES | NAMED


@pytest.fixture
def drawn(monkeypatch):
    """The points of every picture that is drawn."""
    tables, as_figure = [], figure_explorer.as_figure

    def spy(panels, *rest, **options):
        tables.extend([as_table(panels)] if panels[0].curves else [])
        return as_figure(panels, *rest, **options)

    monkeypatch.setattr(figure_explorer, "as_figure", spy)
    return tables


@pytest.mark.parametrize("name", ALL)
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
                assert drawn[-1].equals(brm.figure_data(name, **{key: value}))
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
    assert drawn[-1].equals(brm.figure_data(5, beta=0.45, density=0.25, arrival_rate=0.123))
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
