"""A result draws itself on a user's Axes, and leaves the user's settings there."""

import matplotlib.pyplot as plt
import pytest

import brmlib as brm


@pytest.fixture
def ax():
    yield plt.subplots()[1]
    plt.close("all")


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


def test_a_sweep_has_a_colour_for_each_curve_and_one_note_clear_of_the_legend():
    names = [
        f"headways-BRMPU-c{c}-rate{rate}" for c in (0.1, 0.3, 0.5) for rate in (0.01, 0.1, 0.5)
    ]
    with plt.style.context("brmlib.book"):
        fig, ax = plt.subplots()
        for name in names[:7]:
            brm.stored(name).plot(ax)
        fig.draw_without_rendering()
    plt.close(fig)
    (note,) = ax.texts
    assert sum(line.get_xdata().max() > ax.get_xlim()[1] for line in ax.lines) == 6
    assert note.get_text() == "Not shown: the tail of 6 of the 7 curves"
    assert not note.get_window_extent().overlaps(ax.get_legend().get_window_extent())
    assert len({line.get_color() for line in ax.lines}) == 7
    ax.set_xlim(0, 10**5)
    assert note.get_text() == ""
