"""The open cells that make the nine figures draw what the library draws."""

import ast
import re

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pytest

import brmlib as brm
from book.builder import ROOT
from tests.marks import SHARES_QUICK_RUNS

pytestmark = [pytest.mark.slow, SHARES_QUICK_RUNS]

CHAPTERS = {
    "03_extended_nasch": (1, 3),
    "04_analytical_headways": (2, 4, 5),
    "05_kinetics": (6, 7, 8, 9),
}
FIGURES = [(chapter, number) for chapter, numbers in CHAPTERS.items() for number in numbers]
DEFINITION = re.compile(r"^(def|class) ", re.MULTILINE)
READY_MADE = re.compile(r"brm\.(stored|figure|explore)|brmlib\.paper")


def cells_of(chapter):
    return nbformat.read(ROOT / "notebooks" / f"{chapter}.ipynb", as_version=4).cells


def tags_of(cell):
    return cell.metadata.get("tags", [])


def open_definitions(chapter):
    """The first cell, for its imports, and each open cell that defines something."""
    first, *others = [cell for cell in cells_of(chapter) if cell.cell_type == "code"]
    hidden = {"hide-input", "hide-cell", "nbval-ignore-output"}
    is_open = [cell for cell in others if not hidden & set(tags_of(cell))]
    return [first, *(cell for cell in is_open if DEFINITION.search(cell.source))]


@pytest.fixture(scope="module")
def names_in():
    """What the open cells of a chapter define. Each chapter is run once."""
    found = {}

    def run(chapter):
        if chapter not in found:
            found[chapter] = {"__name__": __name__}
            for cell in open_definitions(chapter):
                exec(cell.source, found[chapter])
        return found[chapter]

    plt.switch_backend("agg")
    with plt.rc_context():
        yield run
    plt.close("all")


def curves_of(fig):
    curves = {}
    for letter, ax in zip("abcde", fig.axes, strict=False):
        for line in ax.lines:
            curves[letter, line.get_label()] = line.get_xydata()
    plt.close(fig)
    return curves


def assert_draws(fig, table):
    """A cell chooses its own range of τ, which may be longer than the library's."""
    drawn = curves_of(fig)
    expected = dict(list(table.groupby(["panel", "curve"])))
    assert drawn.keys() == expected.keys()
    for key, points in expected.items():
        found = drawn[key][: len(points)]
        np.testing.assert_allclose(found, points[["x", "y"]], 1e-9, 1e-12, err_msg=str(key))


@pytest.mark.parametrize(("chapter", "number"), FIGURES)
def test_a_cell_draws_the_librarys_curves(names_in, chapter, number):
    fig = names_in(chapter)[f"figure_{number}"]()
    assert_draws(fig, brm.figure_data(number, scale="quick"))


@pytest.mark.parametrize(("chapter", "number"), FIGURES)
def test_a_figure_is_made_in_one_open_cell_that_prints_and_is_linked_to(chapter, number):
    (cell,) = [cell for cell in cells_of(chapter) if f"makes-figure-{number}" in tags_of(cell)]
    assert cell in open_definitions(chapter)
    assert not any(READY_MADE.search(one.source) for one in open_definitions(chapter)[1:])
    assert any(re.search(r"\d", output.get("text", "")) for output in cell.outputs)
    texts = [cell.source for other in CHAPTERS for cell in cells_of(other)]
    (caption,) = [text for text in texts if text.startswith(f"**Figure {number}.**")]
    assert f"[Code]({chapter}.ipynb#Making-figure-{number})" in caption


@pytest.mark.parametrize(("chapter", "number"), FIGURES)
def test_every_argument_changes_the_figure(names_in, monkeypatch, chapter, number):
    names = names_in(chapter)
    monkeypatch.setitem(names, "simulate", names["simulate"].__wrapped__)
    small = dict(length=1_000, samples=2, seed=1)
    if number <= 5:
        small |= dict(length=200, warmup=100, steps=500)
    else:
        monkeypatch.setitem(names, "times", [10, 20, 30, 40, 100_000, 101_000])
        monkeypatch.setitem(names, "shown", [10, 20, 30, 40, 100_000])
    monkeypatch.setitem(names, "size", small)
    make = names[f"figure_{number}"]

    def heights(*arguments):
        return [points[:, 1].tolist() for points in curves_of(make(*arguments)).values()]

    as_given = heights()
    for position, default in enumerate(make.__defaults__):
        arguments = list(make.__defaults__)
        arguments[position] = np.multiply(default, 0.5).tolist()
        assert heights(*arguments) != as_given, position


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_no_other_cell_overwrites_the_settings_of_the_figures(chapter):
    code = "\n".join(cell.source for cell in cells_of(chapter) if cell.cell_type == "code")
    names = [node for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Name)]
    assigned = [name.id for name in names if isinstance(name.ctx, ast.Store)]
    assert assigned.count("size") == 1
    assert assigned.count("times") <= 1


@pytest.mark.parametrize("number", [4, 5])
def test_an_edit_to_equation_4_changes_every_formula_and_no_run(names_in, monkeypatch, number):
    names = names_in("04_analytical_headways")
    before = curves_of(names[f"figure_{number}"]())
    simulated = names["simulate"].cache_info().misses
    as_printed = names["hop_probability"]
    monkeypatch.setitem(names, "hop_probability", lambda t1, *rest: as_printed(t1 + 1, *rest))
    after = curves_of(names[f"figure_{number}"]())
    for (letter, label), points in before.items():
        assert np.array_equal(points, after[letter, label]) == label.startswith("BRMPU")
    assert names["simulate"].cache_info().misses == simulated


@pytest.mark.parametrize(
    ("chapter", "name"),
    [
        ("03_extended_nasch", "headways-Z-c0.5-rate0.01"),
        ("04_analytical_headways", "headways-BRMPU-c0.5-rate0.1"),
        ("05_kinetics", "kinetics"),
    ],
)
def test_the_papers_size_in_the_text_is_that_of_the_stored_runs(chapter, name):
    text = " ".join(cell.source for cell in cells_of(chapter))
    (advice,) = re.findall(r"For the paper's size, put `(.*?)` in `size`", text)
    keywords = ast.parse(f"dict({advice})", mode="eval").body.keywords
    run = brm.stored(name)
    stored = run.settings | {"samples": run.samples, "seed": run.seed}
    assert {"length", "samples", "seed"} <= {keyword.arg for keyword in keywords}
    for keyword in keywords:
        assert ast.literal_eval(keyword.value) == stored[keyword.arg]
