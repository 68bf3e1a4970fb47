"""The open cells that make the nine figures draw what the library draws, and obey a reader."""

import ast
import re
from functools import partial

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pytest

import brmlib as brm
from book.builder import ROOT
from tests.marks import SHARES_QUICK_RUNS
from tests.rules import Counting

pytestmark = [
    pytest.mark.slow,
    SHARES_QUICK_RUNS,
    pytest.mark.filterwarnings("ignore:FigureCanvasAgg", "ignore:a ring of length"),
]

CHAPTERS = {
    "03_extended_nasch": (1, 3),
    "04_analytical_headways": (2, 4, 5),
    "05_kinetics": (6, 7, 8, 9),
}
CHAPTER_OF = {number: chapter for chapter, numbers in CHAPTERS.items() for number in numbers}
SIMULATED = (1, 3, 5, 6, 7, 8, 9)
DEFINITION = re.compile(r"^(def|class) ", re.MULTILINE)
SIZE = re.compile(r"^size = dict\(.*\)$", re.MULTILINE)
SMALL = "size = dict(length=100, warmup=30, steps=150, samples=2, seed=1)"
SMALL_GROWTH = """size = dict(length=1_000, samples=2, seed=1)
times = shown_times = [300, 600, 1_000]"""


def cells_of(chapter):
    return nbformat.read(ROOT / "notebooks" / f"{chapter}.ipynb", as_version=4).cells


def tags_of(cell):
    return cell.metadata.get("tags", [])


def code_of(number):
    return [cell for cell in cells_of(CHAPTER_OF[number]) if cell.cell_type == "code"]


def drawing_cell(number):
    (cell,) = [cell for cell in code_of(number) if f"makes-figure-{number}" in tags_of(cell)]
    return cell


def running_cell(number):
    """The source of the cell that simulates for a figure, or "" if the figure has only formulas."""
    if number not in SIMULATED:
        return ""
    cells = code_of(number)
    return cells[cells.index(drawing_cell(min(number, 6))) - 1].source


def definitions(number):
    """What a figure's section says that it needs: the imports, and the open definitions."""
    first, *others = code_of(number)
    imports = [line for line in first.source.splitlines() if re.match("(from|import) ", line)]
    sources = [cell.source for cell in others if not tags_of(cell)]
    names = {"__name__": __name__, "Counting": partial(Counting, crowd=1)}
    for source in [*imports, *filter(DEFINITION.search, sources)]:
        exec(source, names)
    return names


def small(source, number):
    changed, count = SIZE.subn(SMALL if number <= 5 else SMALL_GROWTH, source)
    assert count == (number in SIMULATED and "plt." not in source)
    return changed


def drawn(number, names, source=None):
    """Run a drawing cell, and return its curves by their panel and label."""
    exec(source or drawing_cell(number).source, names)
    curves = {}
    for letter, ax in zip("abcde", names["fig"].axes, strict=False):
        for line in ax.lines:
            if not line.get_label().startswith("_"):
                curves[letter, line.get_label()] = line.get_xydata().tolist()
        for bars in ax.containers:
            curves[letter, bars.get_label()] = bars.lines[0].get_xydata().tolist()
    plt.close("all")
    return curves


@pytest.fixture(scope="module")
def names_after(shared_simulations):
    """The names that a cell which simulates leaves behind. Figures 6 to 9 share theirs."""
    found = {}

    def run(number):
        source = running_cell(number)
        if source not in found:
            found[source] = definitions(number)
            exec(source, found[source])
        return found[source]

    return run


@pytest.mark.parametrize("number", CHAPTER_OF)
def test_a_cell_draws_the_librarys_curves(names_after, number):
    curves = drawn(number, names_after(number))
    if number == 6:
        sizes = names_after(6)["run"].size.R[names_after(6)["shown_times"]]
        assert curves.pop(("a", "cluster size R")) == [[size, 0] for size in sizes]
    if number in (7, 8):
        background = np.array(curves.pop(("a", f"stored run of figure {number}")))
        stored = brm.stored("kinetics").size.R
        assert background[:, 1].tolist() == stored.loc[: 300_000 if number == 8 else None].tolist()
        curves.pop(("a", "fit"), None)
    expected = dict(list(brm.figure_data(number, scale="quick").groupby(["panel", "curve"])))
    assert curves.keys() == expected.keys()
    if number in (7, 8):
        expected = {("a", "BRMPU"): expected["a", "BRMPU"]}
    for key, points in expected.items():
        found = curves[key][: len(points)]  # a cell may draw a longer range of τ
        np.testing.assert_allclose(found, points[["x", "y"]], 1e-9, 1e-12, err_msg=str(key))


def test_the_lines_of_figures_7_and_8_are_what_their_labels_say(names_after):
    names = names_after(7)
    for label, slope in (("slope 1/2", 1 / 2), ("slope 1/3", 1 / 3)):
        run, rise = np.diff(np.log(drawn(7, names)["a", label]), axis=0)[0]
        assert rise / run == pytest.approx(slope)
    curves = drawn(8, names)
    fit = names["run"].fit(since=100_000)
    for label, law in (("55 + 0.2 √t", [0.2, 55]), ("fit", fit.value[::-1])):
        assert np.polyfit(*np.transpose(curves["a", label]), 1) == pytest.approx(list(law))
    assert [round(root**2) for root, _ in curves["a", "fit"]] == [100_000, 200_000, 300_000]
    assert names["ax"].get_xlim()[1] < 1.1 * np.sqrt(300_000)


@pytest.mark.parametrize("number", CHAPTER_OF)
def test_a_figure_is_an_open_script_with_a_caption_and_a_link(number):
    chapter, cell = CHAPTER_OF[number], drawing_cell(number)
    code = running_cell(number) + "\n" + cell.source
    assert tags_of(cell) == [f"makes-figure-{number}"] and not DEFINITION.search(code)
    assert not re.search(r"brm\.(figure|explore)|brmlib\.paper|cache", code)
    assert code.count("brm.stored") == (number in (7, 8))
    assert any(re.search(r"\d", output.get("text", "")) for output in cell.outputs)
    cells = cells_of(chapter)
    assert cells[cells.index(cell) + 1].source.startswith(f"**Figure {number} from")
    headings = re.findall(r"^## (.*)", "\n".join(one.source for one in cells), re.MULTILINE)
    assert headings[-2:] == ["The figures in code", "Exercises"]
    texts = [cell.source for other in CHAPTERS for cell in cells_of(other)]
    (caption,) = [text for text in texts if text.startswith(f"**Figure {number}.**")]
    assert f"[Code]({chapter}.ipynb#Making-figure-{number})" in caption


@pytest.mark.parametrize("number", [1, 2, 3, 4, 5, 6])
def test_every_parameter_changes_the_figure(number):
    def curves(source):
        names = definitions(number)
        if number not in SIMULATED:
            return drawn(number, names, source)
        exec(small(source, number), names)
        return drawn(number, names)

    source = running_cell(number) or drawing_cell(number).source
    as_given = list(curves(source).values())
    top, _, _ = source.partition("\n\n")
    values = list(re.finditer(r"\b0\.\d+", top))
    assert len(values) >= 4
    for value in values:
        edited = f"{source[: value.start()]}{0.8 * float(value[0]):g}{source[value.end() :]}"
        assert list(curves(edited).values()) != as_given, value


def test_the_decay_rates_follow_the_arrival_rates():
    names = definitions(5)
    exec(small(running_cell(5), 5).replace("[0.01, 0.1, 0.5]", "[0.02]"), names)
    labels = {label for _, label in drawn(5, names)}
    assert labels == {"2-cluster, Λ = 0.02", "BRMPU, λ = 0.02"}


@pytest.mark.parametrize("number", SIMULATED)
def test_a_changed_route_and_name_draw_a_readers_rule(number):
    names = definitions(number)
    source = small(running_cell(number), number)
    drawing = drawing_cell(number).source.replace("since = 100_000", "since = 300")
    exec(source, names)
    usual = drawn(number, names, drawing)
    assert source.count("brm.BusRoute(") == 1
    exec(source.replace("brm.BusRoute(", "Counting(").replace('"BRMPU"', '"Counting"'), names)
    own = drawn(number, names, drawing)
    assert list(own.values()) != list(usual.values()) and "BRMPU" not in str(own.keys())


@pytest.mark.parametrize("number", [6, 7, 8, 9])
def test_a_cell_draws_the_stored_run_too(number):
    text = "\n".join(cell.source for cell in cells_of(CHAPTER_OF[number]))
    (advice,) = re.findall(r"```python\n(.*?)```", text, re.DOTALL)
    names = definitions(number)
    exec(advice, names)
    curves = drawn(number, names)
    if number in (6, 9):
        times = [label for _, label in curves if label.startswith("t = ")]
        assert times == brm.figure_data(number).curve.unique().tolist()
    else:
        assert curves["a", "BRMPU"] == curves["a", f"stored run of figure {number}"]


def with_densities(number, densities):
    """Draw a figure at other densities, and return the look of each curve in each panel."""
    names = definitions(number)
    script = small(running_cell(number), number) + "\n" + drawing_cell(number).source
    drawn(number, names, re.sub(r"densities = .*", f"densities = {densities}", script))
    return [
        [(line.get_color(), line.get_marker(), line.get_linestyle()) for line in ax.lines]
        for ax in names["fig"].axes
    ]


@pytest.mark.parametrize(("number", "count"), [(1, 12), (2, 6), (3, 18), (4, 18), (5, 18)])
def test_a_third_density_has_curves_of_its_own_look(number, count):
    panels = with_densities(number, [0.1, 0.3, 0.5])
    assert sum(len(set(looks)) for looks in panels) == count


@pytest.mark.parametrize("number", [1, 2, 3, 4])
def test_more_densities_than_looks_are_an_error(number):
    with pytest.raises(IndexError):
        with_densities(number, [0.1, 0.2, 0.3, 0.5])
    plt.close("all")


def test_each_model_of_figure_3_has_its_own_marker():
    for looks in with_densities(3, [0.5]):
        assert len({marker for _, marker, _ in looks}) == 3


@pytest.mark.parametrize("number", [4, 5])
def test_an_edit_to_equation_4_changes_every_formula_and_no_run(names_after, monkeypatch, number):
    names = names_after(5)
    before = drawn(number, names)
    as_printed = names["hop_probability"]
    monkeypatch.setitem(names, "hop_probability", lambda t1, *rest: as_printed(t1 + 1, *rest))
    after = drawn(number, names)
    for (letter, label), points in before.items():
        assert (points == after[letter, label]) == label.startswith("BRMPU")


@pytest.mark.parametrize("number", SIMULATED)
def test_no_other_cell_overwrites_a_figures_runs(number):
    code = "\n".join(cell.source for cell in code_of(number))
    names = [node for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Name)]
    assigned = [name.id for name in names if isinstance(name.ctx, ast.Store)]
    assert assigned.count(f"runs_{number}" if number <= 5 else "run") == 1


def test_an_interrupted_run_leaves_the_old_run_its_name(monkeypatch):
    def interrupted(*arguments, **keywords):
        raise KeyboardInterrupt

    monkeypatch.setattr(brm, "coarsening", interrupted)
    names = definitions(6) | {"route_name": "the old rule"}
    with pytest.raises(KeyboardInterrupt):
        exec(running_cell(6), names)
    assert names["route_name"] == "the old rule"


def assert_describes(advice, run):
    stored = run.settings | {"samples": run.samples, "seed": run.seed}
    given = re.findall(r"(\w+)=([\d_]+)", advice)
    assert given and all(int(value) == stored[name] for name, value in given)


def test_the_papers_size_in_the_cells_and_the_manual_is_that_of_the_stored_runs():
    headways, kinetics = brm.stored("headways-BRMPU-c0.5-rate0.5"), brm.stored("kinetics")
    for number in (1, 3, 5, 6):
        (advice,) = re.findall(r"# The paper's size: (.*)", running_cell(number))
        assert_describes(advice, headways if number <= 5 else kinetics)
    manual = (ROOT / "book" / "reproducibility.md").read_text(encoding="utf-8")
    assert_describes(re.search(r"size = dict(.*)", manual)[1], headways)
    assert_describes(re.search(r"For figures 6–9, put (.*)", manual)[1], kinetics)
    for rate in (0.01, 0.1):
        warmup = brm.stored(f"headways-BRMPU-c0.1-rate{rate}").settings["warmup"]
        assert f"| c = 0.1, rate {rate} | {warmup:,} |" in manual


@pytest.mark.parametrize("number", [6, 7, 8, 9])
def test_a_cell_names_the_times_without_a_size_and_draws_the_others(number, capsys):
    names = definitions(number)
    times = [10, 5_000, 10_000]
    run = brm.coarsening(brm.BusRoute(beta=0.8), 0.1, 20_000, times, 4, seed=1)
    names |= {"run": run, "route_name": "BRMPU", "shown_times": times}
    curves = drawn(number, names, drawing_cell(number).source.replace("= 100_000", "= 0"))
    printed = capsys.readouterr().out
    assert re.search(r"t = +10\b.*no R", printed) and printed.count("no R") == 1
    assert "nan" not in printed and all(np.isfinite(points).all() for points in curves.values())
    if number == 7:
        assert f"{np.log2(run.size.R[10_000] / run.size.R[5_000]):.3f}" in printed
