"""The space-time diagram."""

import io
import subprocess
import sys

import matplotlib.pyplot as plt
import nbformat
import pandas as pd
import pytest

import brmlib as brm
from tests.marks import MORE_OF_JUPYTER


def test_a_window_across_the_seam_is_drawn_with_its_stops():
    history = brm.space_time(brm.BusRoute(0.1), 0.3, 60, steps=20, seed=1)
    window = history.loc[:, [*range(50, 60), *range(10)]]
    (ax,) = brm.plot_space_time(window).axes
    (in_order,) = brm.plot_space_time(window.set_axis(range(20), axis=1)).axes
    assert (ax.images[0].get_array() == in_order.images[0].get_array()).all()
    assert ax.get_xlim() == (50, 70)
    label = ax.xaxis.get_major_formatter()
    assert [label(place) for place in (50, 59, 60, 64)] == ["50", "59", "0", "4"]


def test_plot_space_time_refuses_trajectories_and_gives_each_row_its_time():
    with pytest.raises(ValueError, match="table from space_time"):
        brm.plot_space_time(brm.trajectories(brm.NaSch(), steps=10))
    history = brm.space_time(brm.NaSch(), length=50, warmup=100, steps=40, every=10)
    (image,) = brm.plot_space_time(history).axes[0].images
    assert image.get_extent() == [0, 50, 150, 100]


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
