import re
import shutil

import nbformat
import pytest

import brmlib as brm
from book.builder import ROOT
from brmlib.paper.catalogue import SHIPPED, SWEPT_DENSITIES, path_of
from brmlib.paper.claims.evidence import StoredRuns
from brmlib.paper.claims.verdicts import FAILS, PASSES

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def card(shared_simulations):
    return brm.scorecard().set_index("claim")


def test_wrong_data_flips_the_verdicts_that_rest_on_it(card, tmp_path):
    folder = shutil.copytree(SHIPPED, tmp_path / "wrong")
    for c in (0.1, 0.5):  # pass off model Y's runs as model Z's
        shutil.copy(
            path_of(f"headways-Y-c{c}-rate1.0"), path_of(f"headways-Z-c{c}-rate1.0", folder)
        )
    wrong = brm.scorecard(folder).set_index("claim")
    claim = "At Λ = λ = 1, Z agrees excellently with the BRMPU."
    assert (card.verdict[claim], wrong.verdict[claim]) == ("reproduced", "not reproduced")
    wider = "Z approximates the BRMPU well in a wide range of circumstances."
    assert wrong.measured[wider].count(FAILS) == card.measured[wider].count(FAILS) + 2
    assert wrong.drop([claim, wider]).equals(card.drop([claim, wider]))


def test_the_released_columns_and_row_numbers_are_kept(card):
    columns = ["where", "quantity", "measured", "criterion", "verdict"]
    assert list(card.columns[:5]) == columns
    released = {6: "Y and Z agree", 13: "Equation (3)", 19: "On an infinite", 30: "Velocity and"}
    for number, beginning in released.items():
        assert card.index[number - 1].startswith(beginning)


def test_all_densities_means_all(card):
    assert len(card.measured.iloc[5].split("; ")) == 2 * len(SWEPT_DENSITIES) == 34


@pytest.mark.parametrize("model", ["BRMPU", "Y", "Z"])
def test_a_ring_that_can_jam_is_judged_in_its_jam(model):
    """A jam moves at β = 0.5. The even flow at these densities is faster than 0.55."""
    for density in SWEPT_DENSITIES:
        if density < 0.6:
            velocities = StoredRuns(None).headways(model, density, 0.01).velocities
            assert abs(velocities - 0.5).max() < 0.02, density


@pytest.mark.parametrize("number", [19, 20, 21, 22, 30, 31, 32])
def test_a_claim_that_names_no_rate_is_judged_at_all_three(card, number):
    rates = re.findall(r"λ = ([\d.]+)", card.measured.iloc[number - 1])
    assert {"0.01", "0.1", "0.5"} <= set(rates)


def test_a_long_gap_whose_share_shrinks_is_no_condensate(card):
    outcomes = [case[0] for case in card.measured.iloc[30].split("; ")]
    assert outcomes == [PASSES, FAILS, FAILS]


@pytest.mark.parametrize("page", ["README.md", "book/index.md"])
def test_the_quoted_tally_is_the_computed_one(card, page):
    reported = card.verdict[card.kind == "reported"]
    count = reported.value_counts()
    tally = (
        f"{len(reported)} results that the paper reports, {count['reproduced']} are reproduced, "
        f"{count['partly']} partly and {count['inconclusive']} is inconclusive"
    )
    assert set(count.index) == {"reproduced", "partly", "inconclusive"}
    text = (ROOT / page).read_text(encoding="utf-8").replace("*", "").replace("[", "")
    assert tally in " ".join(text.split())


def test_figure_5a_is_judged_on_its_own_runs(card):
    row = card.iloc[15]
    estimate = brm.theory.two_cluster_headways(range(1, 201), 0.5, 0.01, normalize=True)
    in_the_figure = brm.distance(estimate, brm.stored("headways-BRMPU-c0.5-rate0.01"))
    assert [case[0] for case in row.measured.split("; ")] == [PASSES, FAILS, FAILS]
    assert str(in_the_figure) in row.measured and row.verdict == "partly"
    assert "not settled" in row.note and len(card) == 32


def test_the_table_of_main_claims_has_the_computed_verdicts(card):
    chapter = nbformat.read(ROOT / "notebooks" / "06_conclusions.ipynb", as_version=4)
    rows = re.findall(r"^\| .* \| ([a-z ]+) \| .* \| \[(\d+)\]", chapter.cells[0].source, re.M)
    assert len(rows) == 9
    for verdict, number in rows:
        assert card.verdict.iloc[int(number) - 1] == verdict
