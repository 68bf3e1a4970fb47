import shutil

import pytest

import brmlib as brm
from book.builder import ROOT
from brmlib.paper.catalogue import SHIPPED, path_of
from brmlib.paper.claims.verdicts import PASSES

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def card():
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
    assert wrong.drop(claim).equals(card.drop(claim))


def test_the_released_columns_and_row_numbers_are_kept(card):
    columns = ["where", "quantity", "measured", "criterion", "verdict"]
    assert list(card.columns[:5]) == columns
    released = {6: "Y and Z agree", 13: "Equation (3)", 19: "On an infinite", 30: "Velocity and"}
    for number, beginning in released.items():
        assert card.index[number - 1].startswith(beginning)


def test_all_densities_means_all_and_fails_only_where_y_has_not_jammed(card):
    cases = card.measured.iloc[5].split("; ")
    failed = [case for case in cases if not case.startswith(PASSES)]
    assert len(cases) == 34
    assert [case.split(":")[0] for case in failed] == ["✗ Y, c = 0.45"]


@pytest.mark.parametrize("page", ["README.md", "book/index.md"])
def test_the_quoted_tally_is_the_computed_one(card, page):
    reported = card.verdict[card.kind == "reported"]
    count = reported.value_counts()
    tally = (
        f"{len(reported)} results that the paper reports, {count['reproduced']} are reproduced, "
        f"{count['partly']} partly and {count['inconclusive']} is inconclusive"
    )
    assert "not reproduced" not in count
    assert tally in " ".join((ROOT / page).read_text(encoding="utf-8").replace("*", "").split())
