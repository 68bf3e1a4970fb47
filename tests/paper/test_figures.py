import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import to_rgb

import brmlib as brm
from brmlib.paper import scales
from brmlib.paper.figures.request import numbered, request
from brmlib.paper.figures.runs import all_results
from tests.exact import agrees
from tests.marks import AT_THE_SLIDERS_SIZE, SHARES_QUICK_RUNS

pytestmark = SHARES_QUICK_RUNS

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


@pytest.mark.parametrize(("number", "legends"), [(1, 2), (3, 1), (4, 1), (5, 1)])
def test_a_legend_is_repeated_only_where_the_curves_differ(number, legends):
    assert sum(ax.get_legend().get_visible() for ax in brm.figure(number).axes) == legends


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


def curves_of(number, **parameters):
    return dict(list(brm.figure_data(number, **parameters).groupby("curve", sort=False)))


def test_figures_6_to_9_plot_what_the_raw_counts_say():
    pairs = brm.stored("kinetics").counts.loc["pairs"].mean(axis=1).unstack("x")
    g = (pairs / 100_000 - 0.1**2) / (0.1 * 0.9)
    after = (g <= 0).idxmax(axis=1)
    size = [np.interp(0, g.loc[t, [r, r - 1]], [r, r - 1]) for t, r in after.items()]
    for number, x in ((7, g.index), (8, np.sqrt(g.index))):
        points = curves_of(number)["BRMPU"]
        assert np.allclose([points.x, points.y], [x, size], rtol=1e-9)
        assert points.stderr.tolist() == brm.stored("kinetics").size.stderr.tolist()
    for t in (5_000, 100_000, 1_000_000, 3_000_000, 5_000_000):
        for number, unit in ((6, 1), (9, size[g.index.get_loc(t)])):
            curve = curves_of(number)[f"t = {t:,}"]
            r = np.arange(len(curve))
            assert np.allclose([curve.x, curve.y], [r / unit, g.loc[t, r]], rtol=1e-9)


@pytest.mark.parametrize("number", [1, 3, 5])
@pytest.mark.slow
def test_quick_headways_are_close_to_the_stored_ones(number):
    quick = all_results(request(numbered(number), scale="quick"))
    stored = all_results(request(numbered(number)))
    assert quick
    for run in quick:
        assert 0 < brm.distance(quick[run], stored[run]).value < 0.02


@pytest.mark.slow
def test_quick_kinetics_agree_with_the_stored_run_within_their_errors():
    def agree(quick, stored):
        both = quick.merge(stored, on=["curve", "x"]).query("x > 0")
        return agrees(both.y_x, np.hypot(both.stderr_x, both.stderr_y), both.y_y)

    for number in (6, 7, 8):
        quick, stored = (brm.figure_data(number, scale=s).dropna() for s in ("quick", None))
        assert agree(quick, stored) and not agree(quick.assign(y=1.2 * quick.y), stored)
    x = np.linspace(0.25, 2, 8)
    for label in ("t = 5,000", "t = 100,000"):
        quick, stored = (curves_of(9, scale=scale)[label] for scale in ("quick", None))
        y, error = (
            np.array([np.interp(x, c.x, c[k]) for c in (quick, stored)]) for k in ("y", "stderr")
        )
        assert agrees(y[0], np.hypot(*error), y[1])


def test_the_papers_values_give_the_stored_runs_and_others_the_quick_scale():
    stored = brm.figure_data(5)
    for same in (dict(alpha=0.9, density=[0.5, 0.1]), dict(scale="paper"), dict(seed=1)):
        assert brm.figure_data(5, **same).equals(stored)
    assert brm.figure_data(6, decay_rate=3).equals(brm.figure_data(6))
    (note,) = stored.attrs["notes"]
    assert note.endswith("The points come from stored runs.")
    assert "stored" not in " ".join(brm.figure_data(5, scale="quick").attrs["notes"])
    other = brm.figure_data(5, density=0.3, arrival_rate=0.2)
    assert other.attrs["notes"][0].startswith("Quick scale: L = 2,000, 8 samples of 20,000 steps")
    assert "no longer the paper's" in other.attrs["notes"][1]
    assert not other.equals(brm.figure_data(5, density=0.3, arrival_rate=0.2, seed=2))


def test_parameters_reach_the_models_and_the_formulas():
    curves = curves_of(5, density=0.3, arrival_rate=0.2, alpha=0.8, beta=0.4)
    formula, buses = curves["2-cluster, Λ = 0.2"], curves["BRMPU, λ = 0.2"]
    assert np.allclose(formula.y, brm.theory.two_cluster_headways(formula.x, 0.3, 0.2, 0.8, 0.4))
    same = brm.time_headways(brm.BusRoute(0.2, 0.8, 0.4), 0.3, 2_000, 30_000, 20_000, 8, seed=1)
    assert buses.y.tolist() == same.table.probability.loc[buses.x].tolist()
    assert list(curves_of(5, density=0.3, arrival_rate=0.2, decay_rate=[1, 2])) == [
        "2-cluster, Λ = 1.0",
        "2-cluster, Λ = 2.0",
        "BRMPU, λ = 0.2",
    ]
    assert list(curves_of(2, alpha=0.7, beta=0.7, density=0.2)) == ["q = 0.7, c = 0.2"]
    assert brm.figure_data(4, density=[0.2, 0.4, 0.6]).panel.unique().tolist() == ["a", "b", "c"]


def test_axes_follow_the_data_and_can_show_the_tails():
    sparse = curves_of(2, density=0.02)["q = 0.5, c = 0.02"]
    assert 0.85 < sparse.y.sum() < 1 and sparse.x.max() > 200
    ax = brm.figure(2, log_y=True).axes[0]
    assert ax.get_yscale() == "log" and ax.lines[0].get_xdata().max() == 120


@pytest.mark.parametrize(
    ("parameters", "why"),
    [
        (dict(arrival_rate=0), "no passengers"),
        (dict(beta=0.9), "not below α"),
        (dict(arrival_rate=0.2), "has stopped"),
        (dict(density=0.8), "too crowded"),
    ],
)
@pytest.mark.slow
def test_where_nothing_coarsens_the_figures_draw_and_say_why(parameters, why, request):
    if why != "has stopped":  # only that reason compares two noisy sizes
        request.getfixturevalue("small_scale")
    for number in (6, 7, 8, 9):
        figure = brm.figure(number, prediction=True, **parameters)
        assert why in " ".join(figure.texts[0].get_text().split())
        assert figure.png() and "λ = " in figure.axes[0].get_title("left")
    g = brm.figure_data(6, **parameters)
    assert 10 <= g.x.max() < 100  # and not all the distances, as for an R beyond them


@pytest.mark.usefixtures("small_scale")
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("number", [7, 8, 9])
def test_a_figure_is_drawn_even_if_no_time_has_a_size(number):
    data = brm.figure_data(number, density=0.8)
    assert set(data.curve) <= {"55 + 0.2 √t"} and "left out" not in " ".join(data.attrs["notes"])
    assert "No clusters stand out from the noise at any of the times" in data.attrs["notes"][-1]
    figure = brm.figure(number, density=0.8)
    assert figure.png() and figure.axes[0].get_xlabel() and figure.axes[0].get_ylabel()


@pytest.mark.slow
@AT_THE_SLIDERS_SIZE
def test_figure_8_finds_the_clusters_behind_the_zigzag():
    data = brm.figure_data(8, beta=0.8)
    points = data[data.curve == "BRMPU"]
    assert points.y.is_monotonic_increasing and points.y.min() > 10 and points.stderr.max() < 20
    assert "formed so far apart" in brm.figure_data(8, density=0.45).attrs["notes"][-1]


def test_an_unsteady_figure_says_so():
    notes = brm.figure_data(5, density=0.46, arrival_rate=0.01).attrs["notes"]
    assert notes[-1].startswith("Not a steady state for BRMPU at c = 0.46")


@pytest.mark.slow
def test_a_drift_too_slight_to_see_is_not_mentioned():
    results = all_results(request(numbered(1), decay_rate=0))
    assert any("by 0.0" in (result.unsteady or "") for result in results.values())
    assert "steady" not in " ".join(brm.figure_data(1, decay_rate=0).attrs["notes"])


@pytest.mark.usefixtures("small_scale")
def test_guide_lines_stop_at_one_stop_and_need_clusters():
    def guides(arrival_rate):
        return brm.figure_data(7, arrival_rate=arrival_rate).query("curve != 'BRMPU'")

    assert guides(0.25).y.min() == pytest.approx(1)
    assert guides(0).empty


def test_whole_numbers_get_whole_ticks():
    run = brm.stored("headways-BRMPU-c0.5-rate0.5")
    gaps = brm.distance_headways(brm.NaSch(), 0.6, 200, samples=2, seed=1)
    for ax in (run.plot(), gaps.plot(), *brm.figure(4).axes):
        assert (ax.get_xticks() % 1 == 0).all()
    plt.close("all")


def test_the_even_branch_is_explained_where_it_is_drawn():
    for number, is_drawn in ((1, True), (3, False)):
        notes = brm.figure_data(number, prediction=True).attrs["notes"]
        assert ("before any jam has formed" in " ".join(notes)) == is_drawn


@pytest.mark.parametrize("number", [1, 3])
def test_the_exact_solution_is_added_and_changes_nothing_else(number):
    data = brm.figure_data(number, prediction=True)
    is_exact = data.curve.str.contains("exact")
    assert data[~is_exact].reset_index(drop=True).equals(brm.figure_data(number))
    rates = {"a": 0.01, "b": 0.01} if number == 1 else {"a": 0.5, "b": 1}
    labels = set()
    for (panel, label), curve in data[is_exact].groupby(["panel", "curve"]):
        model = (brm.ModelY if label[0] == "Y" else brm.ModelZ)(rates[panel])
        branch = "even" if "even" in label else "stable"
        exact = brm.theory.exact_headways(curve.x, model, float(label[-3:]), branch)
        assert curve.y.tolist() == exact.tolist() and curve.stderr.isna().all()
        labels.add(label[2:])
    even = {"exact, even, c = 0.5"} if number == 1 else set()
    assert labels == {"exact, c = 0.1", "exact, c = 0.5"} | even
    for line in brm.figure(number, prediction=True).axes[0].lines:
        assert (line.get_linestyle() == "--") == ("even" in line.get_label())


def test_the_prediction_is_an_option():
    line, curve = (curves_of(number, prediction=True)["walker theory"] for number in (8, 9))
    assert line.y.iloc[-1] / line.x.iloc[-1] == pytest.approx(brm.theory.growth_amplitude())
    assert np.allclose(curve.y, brm.theory.scaling_function(curve.x))


@pytest.mark.parametrize(
    "draw",
    [lambda: brm.figure(7), lambda: brm.plot_space_time(brm.space_time(brm.NaSch(), seed=1))],
)
def test_a_dark_style_changes_nothing(draw):
    with plt.style.context("dark_background"):
        in_the_dark = draw().png()
    assert in_the_dark == draw().png()


def test_show_hands_the_figure_to_pyplot(monkeypatch):
    shown = []
    monkeypatch.setattr(plt, "show", lambda: shown.append(plt.gcf()))
    figure = brm.figure(2)
    figure.show()
    plt.close(figure)
    assert shown == [figure]


@pytest.mark.parametrize("number", [4, 5, 6, 9])
def test_every_line_stands_out_from_the_white_paper(number):
    """By WCAG's rule for graphics: a contrast of 3 to 1."""
    lines = brm.figure(number).axes[0].lines
    assert lines
    for line in lines:
        linear = ((np.array(to_rgb(line.get_color())) + 0.055) / 1.055) ** 2.4
        luminance = linear @ [0.2126, 0.7152, 0.0722]
        assert 1.05 / (luminance + 0.05) >= 3, line.get_label()


def test_a_parameter_in_the_place_of_the_folder_is_refused():
    for function in (brm.figure, brm.figure_data):
        with pytest.raises(TypeError, match=r"folder must be a path.*density=0\.3"):
            function(4, 0.3)


@pytest.mark.usefixtures("small_scale")
def test_a_missing_theory_gives_its_reason():
    notes = brm.figure_data(8, beta=0.001, prediction=True).attrs["notes"]
    assert "No walker theory: buses wait too long at a stop." in notes


@pytest.mark.parametrize("number", [7, 8])
def test_the_times_without_clusters_and_those_left_out_are_named(number, small_scale, monkeypatch):
    sizes = scales.QUICK_GROWTH._replace(times=(0, 10, 5_000, 20_000), max_distance=70)
    monkeypatch.setattr(scales, "QUICK_GROWTH", sizes._replace(length=20_000, samples=4))
    data = brm.figure_data(number, beta=0.8)
    without_clusters, left_out = data.attrs["notes"][-2:]
    assert without_clusters.startswith("No clusters stand out from the noise at t = 0; 10,")
    assert left_out.startswith("R is left out at t = 20,000,")
    sizes = data.y[data.curve == "BRMPU"]
    assert sizes.min() > 1 and sizes.max() > 50 and len(sizes) < 3
