import csv
import io
import re

import pytest

import brmlib as brm
from tests.storage.examples import MEASURE
from tests.test_identity import Tabled


def resaved(text, delimiter=",", cell=str, order=list, quoting=csv.QUOTE_MINIMAL):
    """As a spreadsheet does it: the header is split at its commas too, and all rows are padded."""
    header, names, *rows = (line.split(",") for line in text.splitlines())
    rows = [[row[0], *map(cell, row[1:])] for row in order(rows)]
    out = io.StringIO()
    padded = (row + [""] * (len(header) - len(row)) for row in [header, names, *rows, []])
    csv.writer(out, delimiter=delimiter, quoting=quoting).writerows(padded)
    return out.getvalue()


@pytest.mark.parametrize(
    ("encoding", "options"),
    [
        ("utf-8", {}),
        ("cp1252", dict(delimiter=";", cell=lambda n: f"{n},00")),
        ("utf-16", dict(delimiter="\t")),
        ("utf-16-be", dict(quoting=csv.QUOTE_ALL)),
        ("utf-8-sig", dict(cell=lambda n: f"{n}.0")),
        ("utf-8", dict(cell=lambda n: f"{int(n):,}")),
        ("utf-8", dict(order=reversed)),
    ],
)
@pytest.mark.parametrize("kind", MEASURE)
def test_a_file_from_a_spreadsheet_loads_equal(kind, encoding, options, tmp_path):
    result, path = MEASURE[kind](), tmp_path / "run.csv"
    brm.save(result, path)
    path.write_bytes(resaved(path.read_text("utf-8"), **options).encode(encoding))
    assert brm.load(path) == result


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (dict(cell=lambda n: f"{n}.5"), "row 1 of its table has '0.5' where a whole number"),
        (dict(cell=lambda n: ""), "row 1 of its table has '' where a whole number"),
        (dict(order=lambda rows: rows[1:]), "rows are missing: it has 61 of 62"),
        (dict(order=lambda rows: rows[:1] + rows), "a row stands twice"),
        (dict(cell=lambda n: n.replace("6", "66")), "a count or a parameter was changed"),
    ],
)
def test_a_changed_file_says_what_changed(options, message, tmp_path):
    brm.save(MEASURE["coarsening"](), path := tmp_path / "run.csv")
    path.write_bytes(resaved(path.read_text("utf-8"), **options).encode())
    with pytest.raises(ValueError, match=message):
        brm.load(path)


def with_15_digits(path):
    """Excel cannot be run here. This is what it does to a cell that holds only a number."""
    text = resaved(path.read_text("utf-8"))
    path.write_bytes(re.sub(r", (\d\.\d+)(?=,)", lambda n: f",{float(n[1]):.15g}", text).encode())


def test_digits_that_a_spreadsheet_has_lost_are_named(tmp_path):
    result = brm.fundamental_diagram(brm.NaSch(), [0.1, 0.1 + 0.2, 0.5], 100, 0, 99)
    brm.save(result, path := tmp_path / "run.csv")
    with_15_digits(path)
    with pytest.raises(ValueError, match=r"keeps only 15 digits.*last digits are lost"):
        brm.load(path)


def test_a_dropped_decimal_point_is_no_loss(tmp_path):
    result = brm.time_headways(Tabled((0.0, 0.25, 1.0, 0.5)), length=60, samples=2)
    brm.save(result, path := tmp_path / "run.csv")
    with_15_digits(path)
    assert b",1," in path.read_bytes().splitlines()[0] and brm.load(path) == result


@pytest.mark.parametrize(
    "text", ["a,=1+1,b", "=1+1", "a;+A1;b", "-1+3", "@A1", "a\t=1|=2", '\\",=1']
)
def test_no_text_becomes_a_formula_or_is_cut_into_cells(text, tmp_path):
    model = Tabled((0, 0.5, 0.9), notes=["first", text, {text: text}, "last"])
    result = brm.time_headways(model, length=60, samples=2)
    brm.save(result, path := tmp_path / "run.csv")
    header = path.read_text("utf-8").splitlines()[0]
    cells = [cell.strip(' "[{') for cell in re.split(r"[,;\t|]", header)]
    assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]
    assert brm.load(path) == result
