import numpy as np
import pytest

import brmlib as brm

CURVES_PER_PANEL = {
    1: [4, 4],
    2: [4],
    3: [6, 6],
    4: [6, 6],
    5: [6, 6],
    6: [5],
    7: [3],
    8: [2],
    9: [5],
}


@pytest.mark.parametrize(("number", "curves"), CURVES_PER_PANEL.items())
def test_every_curve_of_the_caption_is_drawn_labelled_and_exported(number, curves):
    axes = brm.figure(number).axes
    assert [len(ax.get_legend().get_texts()) for ax in axes] == curves
    assert all(ax.get_xlabel() and ax.get_ylabel() for ax in axes)
    drawn = np.concatenate([line.get_xydata() for ax in axes for line in ax.lines])
    assert np.isfinite(drawn).all()
    assert (brm.figure_data(number)[["x", "y"]].to_numpy() == drawn).all()


def test_figure_5_puts_the_higher_density_first():
    data = brm.figure_data(5).set_index(["panel", "curve", "x"]).y
    for panel, c in (("a", 0.5), ("b", 0.1)):
        assert data[panel, "2-cluster, Λ = 0.1", 3] == brm.theory.two_cluster_headways(3, c, 0.1)
        simulated = brm.stored(f"headways-BRMPU-c{c}-rate0.1").table.probability[3]
        assert data[panel, "BRMPU, λ = 0.1", 3] == simulated


def test_guide_lines():
    lines = {label: curve for n in (7, 8) for label, curve in brm.figure_data(n).groupby("curve")}
    for label, slope in (("slope 1/2", 1 / 2), ("slope 1/3", 1 / 3)):
        assert np.polyfit(np.log(lines[label].x), np.log(lines[label].y), 1)[0] == pytest.approx(
            slope
        )
    law = lines["55 + 0.2 √t"]
    assert np.polyfit(law.x, law.y, 1) == pytest.approx([0.2, 55])
