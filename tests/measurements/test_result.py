import matplotlib.pyplot as plt
import pytest
from matplotlib.figure import Figure

import brmlib as brm


@pytest.mark.parametrize(
    ("measure", "column"),
    [
        (brm.time_headways, lambda result: result.table.probability),
        (brm.distance_headways, lambda result: result.table.probability),
        (brm.fundamental_diagram, lambda result: result.table.flux),
        (brm.relaxation, lambda result: result.table.velocity),
        (brm.coarsening, lambda result: result.size.R),
    ],
)
def test_every_result_draws_itself_and_sums_itself_up(measure, column):
    result = measure(brm.BusRoute(0.1), length=200, samples=2, seed=1)
    ax = result.plot()
    assert result.plot(ax, label="again", lw=2) is ax and ax.get_xlabel() and ax.get_ylabel()
    assert ax.lines[0].get_xydata().T.tolist() == [[*column(result).index], [*column(result)]]
    assert ax.get_legend().get_texts()[1].get_text() == "again"
    assert ax.lines[0].get_color() != ax.lines[1].get_color()
    summary = result._repr_html_()
    assert "arrival_rate=0.1" in summary and "seed 1" in summary and len(summary) < 800
    plt.close(ax.figure)


@pytest.mark.parametrize(
    ("measure", "table"),
    [
        (brm.time_headways, "table"),
        (brm.distance_headways, "table"),
        (brm.fundamental_diagram, "table"),
        (brm.relaxation, "table"),
        (brm.coarsening, "size"),
    ],
)
def test_an_edited_table_stays_edited_and_changes_nothing_else(measure, table):
    def shown():
        ax = result.plot(Figure().subplots())
        return ax.lines[0].get_xydata().tolist(), ax.get_xlim(), result._repr_html_()

    result = measure(brm.BusRoute(0.1), length=200, samples=2, seed=1)
    before = shown()
    edited = getattr(result, table)
    edited.iloc[:] = edited.to_numpy()[::-1]
    edited["mine"] = 1
    assert shown() == before and "mine" in getattr(result, table)


def test_the_default_labels_are_short_and_tell_the_curves_apart():
    ax = Figure().subplots()
    for model, density, length in [
        (brm.BusRoute(0.1), 0.1, 100),
        (brm.BusRoute(0.1), 0.5, 100),
        (brm.BusRoute(0.1), 0.5, 200),
        (brm.ModelZ(beta=0.4, distance="empty-sites"), 0.5, 100),
        (brm.NaSch(), 0.5, 100),
    ]:
        brm.time_headways(model, density, length, 100, 1_000, samples=2, seed=1).plot(ax)
    assert [text.get_text() for text in ax.get_legend().get_texts()] == [
        "BusRoute, λ = 0.1, c = 0.1",
        "BusRoute, λ = 0.1, c = 0.5",
        "BusRoute, λ = 0.1, c = 0.5, L = 200",
        "ModelZ, Λ = 0.01, β = 0.4, empty-sites, c = 0.5",
        "NaSch, q = 0.9, c = 0.5",
    ]
