"""What someone does who knows NumPy and matplotlib, and has not read the manual."""

import inspect
import io
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_pdf import PdfPages
from pypdf import PdfReader

import brmlib as brm
from tests.marks import MORE_OF_JUPYTER

FUNCTIONS = [
    getattr(module, name)
    for module in (brm, brm.theory)
    for name in module.__all__
    if inspect.isfunction(getattr(module, name))
]


@pytest.fixture
def ax():
    yield plt.subplots()[1]
    plt.close("all")


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
def test_help_gives_every_parameter_the_result_and_an_example(function):
    parts = re.split(r"^(\w+)\n-+$", inspect.getdoc(function), flags=re.M)
    sections = dict(zip(parts[1::2], parts[2::2], strict=True))
    described = re.findall(r"\w+", " ".join(re.findall(r"^\S.*", sections["Parameters"], re.M)))
    assert sorted(described) == sorted(inspect.signature(function).parameters)
    assert ">>>" in sections["Examples"] and ("Returns" in sections or function is brm.save)


def test_a_plot_says_what_it_cuts_off_for_as_long_as_it_does(ax):
    brm.stored("headways-BRMPU-c0.1-rate0.01").plot(ax)
    (note,) = ax.texts
    assert note.get_text() == "Not shown: 1.1% of headways,\nup to 6,599; 84% of the time"
    ax.set_xlim(0, 7_000)
    assert note.get_text() == ""


@pytest.mark.parametrize("scale", ["xscale", "yscale"])
def test_a_logarithmic_axis_shows_the_whole_tail(ax, scale):
    ax.set(**{scale: "log"})
    brm.stored("headways-BRMPU-c0.1-rate0.01").plot(ax)
    assert ax.get_xlim()[1] > 6_599 and ax.texts[0].get_text() == ""


def test_a_plot_keeps_the_users_limits_and_labels_but_widens_its_own(ax):
    narrow, wide = (brm.stored(f"headways-BRMPU-c0.1-rate{rate}") for rate in (0.01, 0.5))
    own = wide.plot(narrow.plot())
    assert own.get_xlim()[1] > 50
    ax.set(xlim=(1, 5), xlabel="mine")
    wide.plot(narrow.plot(ax))
    assert (ax.get_xlim(), ax.get_xlabel(), ax.get_ylabel()) == ((1, 5), "mine", own.get_ylabel())


def test_a_parameter_in_the_place_of_the_folder_is_refused():
    for function in (brm.figure, brm.figure_data):
        with pytest.raises(TypeError, match=r"folder must be a path.*density=0\.3"):
            function(4, 0.3)


@pytest.mark.parametrize("update", ["parallel", "random-sequential"])
def test_writing_into_a_rings_array_warns_and_assigning_passengers_works(update):
    ring = brm.Ring(brm.BusRoute(0, alpha=1, beta=0, update=update), 600, start=[0], seed=1)
    with pytest.warns(UserWarning, match="assign that to ring.passengers"):
        ring.passengers[5] = True
    with pytest.warns(UserWarning, match="assign that to ring.passengers"):
        ring.passengers.fill(0)
    with pytest.warns(UserWarning, match="make a new Ring"):
        ring.positions[0] = 3
    for stop in (5, 550):
        ring.passengers = np.arange(600) == stop
        ring.run(2_000)
        assert ring.positions.tolist() == [stop - 1]
    for wrong, message in ((np.ones(600), "hold a bus"), ([True], "each of 600")):
        with pytest.raises(ValueError, match=message):
            ring.passengers = wrong
    assert type(ring.positions + 1) is np.ndarray and type(ring.passengers.sum()) is np.int64


def test_plot_space_time_refuses_trajectories_and_gives_each_row_its_time():
    with pytest.raises(ValueError, match="table from space_time"):
        brm.plot_space_time(brm.trajectories(brm.NaSch(), steps=10))
    history = brm.space_time(brm.NaSch(), length=50, warmup=100, steps=40, every=10)
    (image,) = brm.plot_space_time(history).axes[0].images
    assert image.get_extent() == [0, 50, 150, 100]


def test_only_the_chances_and_rates_of_a_users_model_are_checked():
    @dataclass(frozen=True)
    class Mine(brm.GapModel):
        tau: float = 2.5
        distance: int = 3
        density: str = "high"
        seed: None = None
        length: float = 1e3
        alpha: float = 0.5

    assert list(vars(Mine()).values()) == [2.5, 3, "high", None, 1_000, 0.5]
    assert type(Mine().length) is int  # as in the names of older checkpoint folders
    with pytest.raises(ValueError, match="alpha must be a number from 0 to 1"):
        Mine(alpha=2)


def test_numbers_from_geomspace_and_linspace():
    powers = np.geomspace(1, 1024, 11)
    whole = [2**k for k in range(11)]
    assert (
        brm.relaxation(brm.NaSch(), length=20, times=powers, samples=1).table.index.tolist()
        == whole
    )
    assert (brm.theory.nasch_headways(powers) == brm.theory.nasch_headways(whole)).all()
    assert brm.Ring(brm.NaSch(), 2_000, start=powers).positions.tolist() == whole
    with pytest.raises(ValueError, match="whole number"):
        brm.Ring(brm.NaSch(), 7.999999)
    figure = brm.figure(4, decay_rate=np.linspace(0.1, 0.5, 5), density=0.1 + 0.2, alpha=0.1 * 7)
    (ax,) = figure.axes
    words = [ax.get_title("left"), figure.texts[0].get_text(), *ax.get_legend_handles_labels()[1]]
    assert "2-cluster, Λ = 0.3" in words and "00000" not in str(words)


@pytest.mark.parametrize(
    "function",
    [
        brm.theory.nasch_flux,
        lambda density: brm.theory.exact_velocity(brm.ModelZ(0.1), density),
        lambda density: brm.theory.follower_velocity(density, 0.5),
    ],
)
def test_a_theory_takes_an_array_of_densities(function):
    each = [function(0.2), function(np.float64(0.7))]
    assert [type(one) for one in each] == [float, float]
    for several in ([0.2, 0.7], np.array([0.2, 0.7]), pd.Series([0.2, 0.7])):
        assert function(several).tolist() == each
    assert function(np.array([[0.2], [0.7]])).shape == (2, 1)
    with pytest.raises(ValueError, match="density must be"):
        function([0.2, 1.5])


def test_a_saved_figure_has_no_type_3_fonts(tmp_path):
    for figure in (brm.figure(2), brm.plot_space_time(brm.space_time(brm.NaSch(), steps=5))):
        figure.savefig(tmp_path / "f.pdf")
        written = (tmp_path / "f.pdf").read_bytes()
        assert b"/Type3" not in written and b"/FontFile2" in written


@pytest.mark.slow
@MORE_OF_JUPYTER
def test_a_diagram_on_ones_own_axes_shows_once_in_a_notebook(tmp_path):
    source = (
        "import matplotlib.pyplot as plt, brmlib as brm\n"
        "brm.plot_space_time(brm.space_time(brm.NaSch(), steps=5), plt.subplots()[1])"
    )
    cells = [nbformat.v4.new_code_cell(source + ending) for ending in ("", ";", "\nplt.show()")]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "a.ipynb")
    command = [sys.executable, "-m", "nbconvert", "--to", "notebook", "--execute", "--inplace"]
    subprocess.run([*command, tmp_path / "a.ipynb"], check=True, capture_output=True)
    for cell in nbformat.read(tmp_path / "a.ipynb", as_version=4).cells:
        assert ["image/png" in output.data for output in cell.outputs] == [True]


@pytest.mark.usefixtures("small_scale")
def test_a_missing_theory_gives_its_reason():
    notes = brm.figure_data(8, beta=0.001, prediction=True).attrs["notes"]
    assert "No walker theory: buses wait too long at a stop." in notes


@pytest.mark.parametrize("font_type", [3, 42])
def test_a_figure_keeps_its_greek_letters_in_pdf_pages(tmp_path, font_type):
    with plt.rc_context({"pdf.fonttype": font_type}), PdfPages(tmp_path / "all.pdf") as pages:
        pages.savefig(brm.figure(4))
        brm.figure(4).savefig(pages, format="pdf")
    through_pages, through_the_figure = PdfReader(tmp_path / "all.pdf").pages
    for page in (through_pages, through_the_figure):
        assert set("τΛαβ") <= set(page.extract_text())


@pytest.mark.parametrize("times", [[0, 1, 2, 50, 90], [0, 40, 41, 42, 90]], ids=str)
def test_rows_at_uneven_times_are_drawn_at_those_times(times):
    history = pd.DataFrame(0, times, range(4))
    history.loc[times[3]] = 1  # buses everywhere
    figure = brm.plot_space_time(history)
    (ax,) = figure.axes
    assert ax.get_ylim() == (91, 0)
    pixels = plt.imread(io.BytesIO(figure.png()))
    for t in (20, 45, 70):
        x, y = ax.transData.transform((2, t))
        is_blue = pixels[len(pixels) - round(y), round(x), 0] < 0.5
        assert is_blue == (t >= times[3])
    with pytest.raises(ValueError, match="times in order"):
        brm.plot_space_time(history.iloc[[0, 2, 1]])


@pytest.mark.parametrize("order", [1, -1])
def test_axes_that_share_x_have_room_for_both_results(order):
    narrow, wide = (brm.stored(f"headways-BRMPU-c0.1-rate{rate}") for rate in (0.01, 0.5))
    alone = wide.plot().get_xlim()
    _, axes = plt.subplots(2, sharex=True)
    for ax, result in zip(axes, [narrow, wide][::order], strict=True):
        result.plot(ax)
    assert axes[0].get_xlim() == alone
    axes[1].set_yscale("log")
    assert narrow.plot(axes[1]).get_xlim()[1] > 6_599
    plt.close("all")


@pytest.mark.parametrize(
    ("model", "density"),
    [
        (brm.BusRoute(), 1),
        (brm.BusRoute(), 0.99999),
        (brm.NaSch(0), 0.5),
        (brm.ModelY(alpha=0, beta=0), 0.5),
    ],
)
def test_a_ring_that_cannot_move_is_refused_before_it_is_simulated(model, density, monkeypatch):
    monkeypatch.setattr(brm.Ring, "bursts", None)
    with pytest.raises(ValueError, match=r"(density|model) must .* no hops"):
        brm.time_headways(model, density)


@pytest.mark.slow
def test_the_help_of_mean_wait_is_true():
    size = dict(density=0.1, length=2_000, samples=40, seed=1)
    for start, said in (("random", 400), ("jam", 1_400)):
        wait = brm.time_headways(brm.BusRoute(), start=start, **size).mean_wait
        assert f"{said:,}" in brm.TimeHeadways.mean_wait.__doc__
        assert abs(wait.value - said) < 3 * wait.stderr + 50  # it is rounded to hundreds


@dataclass(frozen=True)
class Timetabled(brm.GapModel):
    times: object = range(1, 4)
    densities: object = frozenset({0.5, 0.25})

    def hop_probability(self, gap):
        return 0.5


def test_a_models_dict_may_have_any_keys():
    keys = {range(2): 1, frozenset({3}): 2, (4, 5): 3}
    assert Timetabled(keys) == Timetabled(keys.copy()) != Timetabled({})


@pytest.mark.parametrize("times", [range(1, 4), {3, 1, 2}, pd.Series([1, 2, 3])], ids=repr)
def test_a_model_with_a_range_or_a_set_is_saved_as_version_1_2_saved_it(times, tmp_path):
    run = brm.time_headways(Timetabled(times), 0.5, 20, 10, 50, samples=2, seed=1)
    brm.save(run, tmp_path / "run.csv")
    released = brm.load(Path(__file__).parent / "format1" / "range_and_set.csv")
    assert brm.load(tmp_path / "run.csv") == run == released
