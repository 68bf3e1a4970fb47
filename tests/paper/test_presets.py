"""Every preset is run at the scale that a reader gets, and does what its button says."""

import numpy as np
import pytest

import brmlib as brm
from brmlib.paper.figures.content import distances
from brmlib.paper.figures.nine import FIGURES
from brmlib.paper.figures.request import request
from brmlib.paper.figures.runs import all_results
from tests.marks import AT_THE_SLIDERS_SIZE, SHARES_QUICK_RUNS

pytestmark = SHARES_QUICK_RUNS


class View:
    def __init__(self, number, **settings):
        self.data = brm.figure_data(number, scale="quick", **settings)
        self.request = request(FIGURES[number], scale="quick", **settings)

    def distances(self, beginning=""):
        results = all_results(self.request)
        by_panel = [distances(sketch, results).items() for sketch in self.request.sketches]
        return [value for one in by_panel for label, value in one if label.startswith(beginning)]

    def curve(self, label):
        points = self.data[self.data.curve == label].drop_duplicates("x")
        return points.set_index("x").y

    def size(self):
        """From figure 6: where the last curve first turns negative."""
        return self.curve("t = 300,000").lt(0).idxmax()

    def exponent(self):
        late = self.curve("BRMPU").loc[20_000:]
        return np.polyfit(np.log(late.index), np.log(late), 1)[0]

    def line(self):
        """From figure 8: the slope, and the height at √t = 300."""
        late = self.curve("BRMPU").loc[140:]
        line = np.polyfit(late.index, late, 1)
        return line[0], np.polyval(line, 300)

    def scaled(self, x):
        """From figure 9: G at r/R = x, at each of the five times."""
        curves = [self.curve(label) for label in self.data.curve.unique()]
        return np.array([np.interp(x, curve.index, curve) for curve in curves])


def largest_difference(first, second):
    return (first - second).dropna().abs().max()


def same_as_at_low_density(view, paper):
    return all(
        largest_difference(view.curve(f"q = {q}, c = 0.9"), paper.curve(f"q = {q}, c = 0.1"))
        < 1e-12
        for q in (0.9, 0.5)
    )


def only_noise_apart(view, paper):
    results = all_results(view.request)
    for sketch in view.request.sketches:
        for _, *sources in sketch.comparisons:
            pair = [source.distribution(results) for source in sources]
            if brm.distance(*pair).value > 2 * brm.noise_floor(*pair):
                return False
    return bool(view.distances())


def as_steep_but_lower(view, paper):
    (slope, height), (old_slope, old_height) = view.line(), paper.line()
    return slope == pytest.approx(old_slope, rel=0.15) and height < 0.9 * old_height


def deeper_and_still_one_curve(view, paper):
    spread = max(np.ptp(view.scaled(x)) for x in (0.25, 0.5, 0.75, 1.5))
    return view.scaled(1.5).mean() < 1.3 * paper.scaled(1.5).mean() < 0 and spread < 0.05


PROMISES = {
    (1, "No passengers"): only_noise_apart,
    (1, "Ten times the passengers"): lambda view, paper: min(view.distances()) > 0.05,
    (1, "c = 0.3"): lambda view, paper: (
        largest_difference(view.curve("BRMPU, c = 0.3"), paper.curve("BRMPU, c = 0.1")) < 0.01
    ),
    (2, "q = 1 and c = 0.5"): lambda view, paper: view.curve("q = 1.0, c = 0.5")[2] == 1,
    (2, "c = 0.9"): same_as_at_low_density,
    (3, "λ = 0.5 with Λ = 0.7"): lambda view, paper: (
        max(view.distances("Y")) < 0.05 < min(view.distances("Z"))
    ),
    (3, "λ = Λ = 5"): only_noise_apart,
    (4, "An almost empty road"): lambda view, paper: max(view.distances()) < 0.01,
    (4, "Hops are rare"): lambda view, paper: max(view.distances()) < 0.05,
    (5, "No passengers"): only_noise_apart,
    (5, "A few passengers"): lambda view, paper: min(view.distances()) > 0.3,
    (5, "No room to bunch"): lambda view, paper: max(view.distances()) < 0.05,
    (6, "Twice the buses"): lambda view, paper: 1.6 < view.size() / paper.size() < 2,
    (6, "Passengers cause no delay"): lambda view, paper: view.size() < 2,
    (7, "λ = 0.03"): lambda view, paper: paper.exponent() + 0.05 < view.exponent() < 0.55,
    (7, "λ = 0.2"): lambda view, paper: abs(view.exponent()) < 0.05,
    (8, "Twice the passengers"): as_steep_but_lower,
    (8, "Twice the buses"): lambda view, paper: view.line()[0] > 1.5 * paper.line()[0],
    (9, "c = 0.2"): deeper_and_still_one_curve,
    (9, "Slower boarding"): lambda view, paper: (
        view.scaled(0.25) > paper.scaled(0.25) + 0.05
    ).all(),
}
PRESETS = [
    pytest.param(number, preset, marks=AT_THE_SLIDERS_SIZE if number >= 6 else [])
    for number in FIGURES
    for preset in FIGURES[number].presets
]


def test_each_figure_has_a_sentence_and_two_or_three_presets():
    for definition in FIGURES.values():
        assert definition.summary.endswith((".", "?"))
        assert 2 <= len(definition.presets) <= 3
    assert len(PROMISES) == len(PRESETS)


@pytest.mark.parametrize(("number", "preset"), PRESETS, ids=lambda one: getattr(one, "text", one))
@pytest.mark.slow
def test_a_preset_keeps_its_promise(number, preset):
    assert set(preset.settings) <= set(FIGURES[number].sliders)
    name, _ = preset.text.split(": ")
    assert PROMISES[number, name](View(number, **preset.settings), View(number))
