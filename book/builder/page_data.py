"""Everything that the page's scripts know about brmlib, as plain data made from its definitions."""

from collections.abc import Iterator
from dataclasses import fields
from itertools import combinations
from typing import NamedTuple

import matplotlib
import numpy as np
from matplotlib.lines import Line2D

from brmlib.identity import CERTAIN
from brmlib.kernels import coins, engine, generator, lanes, multispin, per_bus
from brmlib.measurements import cluster_size, steady
from brmlib.models import BusRoute
from brmlib.paper import parameters, scales, sliders
from brmlib.paper.figures import axes, growth_curves, headway_curves, notes
from brmlib.paper.figures.content import content, distances
from brmlib.paper.figures.definition import Comparison, Definition, Sketch, Source, Trace
from brmlib.paper.figures.nine import FIGURES
from brmlib.paper.figures.request import Request, request
from brmlib.paper.figures.runs import all_results
from brmlib.paper.scales import Run
from brmlib.plotting.drawing import CROWDED
from brmlib.plotting.panels import Curve, Look
from brmlib.plotting.space_time import STOP_COLORS
from brmlib.plotting.style import book_style
from brmlib.ring import streams
from brmlib.sampling import plan
from brmlib.sampling.sample import Sample
from brmlib.theory import laws
from brmlib.theory.exact import by_age, chances, pair

Data = dict[str, object]


class RingSetting(NamedTuple):
    """A button under the moving ring, and how it starts the BRMPU."""

    text: str
    start: str
    density: float
    arrival_rate: float


RING_SETTINGS = {
    "sparse": RingSetting("Few buses: they bunch by themselves", "random", 0.1, 0.01),
    "even": RingSetting("Even traffic: a long hold leaves a jam", "even", 0.3, 0.003),
}
SHORTEST_HOLD = 15  # steps
# The function in scripts/physics/curves.js for each kind of curve that the page can compute
SCRIPT_FUNCTIONS: dict[type[Source], str] = {
    headway_curves.Simulated: "simulated",
    headway_curves.NaSchFormula: "nasch",
    headway_curves.PapersEstimate: "estimate",
    headway_curves.ExactSolution: "exact",
    growth_curves.Correlation: "correlation",
    growth_curves.ScaledCorrelation: "scaledCorrelation",
    growth_curves.Size: "size",
    growth_curves.Guide: "guide",
    growth_curves.RootLaw: "rootLaw",
}


class Placeholder(float):
    """Stands for a slider's value in a definition, and prints as "{name}" for the page to fill.

    As a number it is negative, and so differs from every real value and every other slider's.
    """

    name: str

    def __new__(cls, name: str) -> "Placeholder":
        placeholder = super().__new__(cls, -1 - list(sliders.SLIDERS).index(name))
        placeholder.name = name
        return placeholder

    def __str__(self) -> str:
        return f"{{{self.name}}}"


def common(kernels: Data) -> Data:
    """What all figures and the moving ring share."""
    return {
        "engine": {
            "kernels": kernels,
            "seeds": [seeds(index) for index in range(_most_samples())],
            "sizes": quick_sizes(),
            "LONGEST": axes.AXIS_ENDS[-1],
            "BLOCK": lanes.BLOCK,
            "BUSES_A_DRAW": per_bus.BUSES_A_DRAW,
            "CERTAIN": CERTAIN,
            "TABULATED_AGES": per_bus.TABULATED_AGES,
            "DETECTORS": engine.DETECTORS,
            "HOPS": engine.HOPS,
            "TIME": engine.TIME,
            "DIGITS": coins.DIGITS,
            "SCRATCH_WORDS": coins.SCRATCH_WORDS,
            "MARGIN": multispin.MARGIN,
            "ROWS": multispin.ROWS,
        },
        "paperSizes": paper_sizes(),
        "curves": {
            "AXIS_ENDS": axes.AXIS_ENDS,
            "BULK": axes.BULK,
            "BULK_SEARCH": axes.BULK_SEARCH,
            "HELD_SHARE": axes.HELD_SHARE,
            "LEAST_FILL": axes.LEAST_FILL,
            "LOG_DEPTH": axes.LOG_DEPTH,
            "ROOM": axes.ROOM,
            "TAIL_ROOM": axes.TAIL_ROOM,
            "FEWEST_STOPS": growth_curves.FEWEST_STOPS,
            "SIZES_SHOWN": growth_curves.SIZES_SHOWN,
            "SMALLEST_CLUSTER": growth_curves.SMALLEST_CLUSTER,
            "BRANCHES_DIFFER": headway_curves.BRANCHES_DIFFER,
            "LONGEST_COMPARED": parameters.LONGEST_COMPARED,
        },
        "clusters": {
            "CLUSTER_DISTANCES": list(cluster_size.CLUSTER_DISTANCES),
            "LARGEST_FRACTION": cluster_size.LARGEST_FRACTION,
            "NOISE_MARGIN": cluster_size.NOISE_MARGIN,
            "LOWEST_HEIGHT": cluster_size.LOWEST_HEIGHT,
            "ERROR_WINDOW": cluster_size.ERROR_WINDOW,
            "FEWEST_IN_WINDOW": cluster_size.FEWEST_IN_WINDOW,
        },
        "exact": {
            "E_FOLDS": laws.E_FOLDS,
            "RARELY": laws.RARELY,
            "LONGEST_DWELL": by_age.LONGEST_DWELL,
            "LONGEST_TABLE": chances.LONGEST_TABLE,
            "TINY": chances.TINY,
            "NEGLIGIBLE": pair.NEGLIGIBLE,
            "STEEPEST": pair.STEEPEST,
            "UNSETTLED": pair.UNSETTLED,
        },
        "steady": {
            "DRIFT": steady.DRIFT,
            "DRIFTS": steady.DRIFTS,
            "ERRORS": steady.ERRORS,
            "SPREAD": steady.SPREAD,
            "SPREADS": steady.SPREADS,
            "SIGNIFICANCE_THRESHOLDS": _significance_thresholds(),
        },
        "notes": {
            "FAIR_ROUNDING": plan.FAIR_ROUNDING,
            "DISTANCE_SCALE": notes.DISTANCE_SCALE,
            "EVERY_TIME": notes.EVERY_TIME,
            "LEFT_OUT": notes.LEFT_OUT,
            "WITHOUT_CLUSTERS": notes.WITHOUT_CLUSTERS,
            "LEAST_GROWTH": notes.LEAST_GROWTH,
            "NO_GROWTH": notes.NO_GROWTH,
            "NOT_THE_PAPERS": notes.NOT_THE_PAPERS,
            "ONLY_FORMULAS": notes.ONLY_FORMULAS,
            "ROUNDED": notes.ROUNDED,
            "UNFINISHED": notes.UNFINISHED,
            "UNSTEADY": notes.UNSTEADY,
        },
        "crowded": CROWDED,
        "sliders": {name: _slider(slider) for name, slider in sliders.SLIDERS.items()},
        "ring": {
            "length": sliders.RING_LENGTH,
            "sliders": sliders.RING_SLIDERS,
            "defaults": _defaults(FIGURES[6]),
            "settings": {name: one._asdict() for name, one in RING_SETTINGS.items()},
            "longestBar": sliders.RING_LONGEST_BAR,
            "shortestHold": SHORTEST_HOLD,
            "colors": list(STOP_COLORS.values()),
        },
    }


def quick_sizes() -> Data:
    return {
        "time_headways": scales.QUICK_HEADWAYS._asdict(),
        "coarsening": scales.QUICK_GROWTH._asdict(),
    }


def paper_sizes() -> Data:
    return {
        "time_headways": scales.PAPER_HEADWAYS._asdict(),
        "coarsening": scales.PAPER_GROWTH._asdict(),
        "shorterWarmups": [warmup._asdict() for warmup in scales.SHORTER_WARMUPS],
    }


def _significance_thresholds() -> dict[int, float]:
    """The drift test's significance threshold for each number of samples that the page uses."""
    numbers = (scales.QUICK_HEADWAYS.samples, scales.PAPER_HEADWAYS.samples)
    return {samples: steady.significance_threshold(samples, rings=1) for samples in numbers}


def _most_samples() -> int:
    return max(scales.QUICK_HEADWAYS.samples, scales.QUICK_GROWTH.samples)


def seeds(index: int) -> Data:
    """The first states of a sample's generators, which no parameter changes."""
    placing, moving = streams(Sample(BusRoute(), scales.SEED, index).seed())
    return {
        "placing": [str(word) for word in generator.words_of(placing)],
        "moving": [str(word) for word in generator.seeded(moving)],
    }


def _slider(slider: sliders.Slider) -> Data:
    return {**slider._asdict(), "complaint": slider.complaint}


def _defaults(definition: Definition) -> dict[str, list[float]]:
    values = definition.values({})
    return {name: sorted(values.of_slider(name)) for name in sliders.SLIDERS}


def figure(number: int) -> Data:
    """One figure's data. Its stored curves are keyed by the switches set, joined with spaces."""
    definition = FIGURES[number]
    switches = _switches(definition)
    stored = {" ".join(names): _stored(definition, names) for names in _subsets(list(switches))}
    return {
        "number": number,
        "summary": definition.summary,
        "presets": [preset._asdict() for preset in definition.presets],
        "compared": definition.compared,
        "sliders": definition.sliders,
        "sets": _sets(definition),
        "switches": switches,
        "defaults": _defaults(definition),
        "isSimulated": bool(request(definition).plans),
        "longest": definition.longest,
        "layouts": layouts(definition, "quick"),
        "stored": stored,
        "quickPanels": _quick_panels(definition),
        "panelSlider": _panel_slider(definition),
    }


def _quick_panels(definition: Definition) -> object:
    """A figure of growth at the paper's parameters, but at the quick scale's earlier times."""
    if definition.longest:
        return None
    return _drawn(request(definition, scale="quick"))["panels"]


def _panel_slider(definition: Definition) -> Data | None:
    """The slider that has a panel for each of its values, and those values in order."""
    name = definition.panel_slider
    return {"name": name, "values": definition.values({}).of_slider(name)} if name else None


def _sets(definition: Definition) -> list[str]:
    """The sliders whose move replaces a set of values by one, and so changes the layout."""
    return [name for name in definition.sliders if name not in sliders.SINGLE_VALUED]


def layouts(definition: Definition, scale: str) -> Data:
    """A layout with placeholders for each subset of moved sliders, with and without prediction."""
    choices = _sets(definition)
    if "prediction" in _switches(definition):
        choices.append("prediction")
    return {" ".join(names): _layout(definition, names, scale) for names in _subsets(choices)}


def _subsets(names: list[str]) -> Iterator[tuple[str, ...]]:
    for count in range(len(names) + 1):
        yield from combinations(names, count)


def _switches(definition: Definition) -> dict[str, str]:
    """Each switch's label. A prediction is offered only if the page can compute all its curves."""
    switches = {}
    if "log_y" in definition.options:
        switches["log_y"] = "Logarithmic y axis"
    sketches = definition.sketches(definition.values({})._replace(prediction=True))
    has_scripts = all(
        type(trace.source) in SCRIPT_FUNCTIONS for sketch in sketches for trace in sketch.traces
    )
    if "prediction" in definition.options and has_scripts:
        switches["prediction"] = definition.prediction.capitalize()
    return switches


def _layout(definition: Definition, names: tuple[str, ...], scale: str) -> list[Data]:
    moved = [name for name in sliders.SLIDERS if name in (*names, *sliders.SINGLE_VALUED)]
    values = definition.values({name: (Placeholder(name),) for name in moved}, scale)
    sketches = definition.sketches(values._replace(prediction="prediction" in names))
    return [_sketch(sketch) for sketch in sketches]


def _sketch(sketch: Sketch) -> Data:
    return {
        "axes": sketch.axes,
        "traces": [_trace(trace) for trace in sketch.traces],
        "comparisons": [_comparison(comparison) for comparison in sketch.comparisons],
    }


def _trace(trace: Trace) -> Data:
    source = _source(trace.source)
    return {"label": trace.label, "source": source, "style": _style(trace.look), "note": trace.note}


def _comparison(comparison: Comparison) -> Data:
    label, first, second = comparison
    return {"label": label, "sources": [_source(first), _source(second)]}


def _source(source: Source) -> Data:
    return {"scriptFunction": SCRIPT_FUNCTIONS[type(source)], **_fields(source)}


def run_data(run: Run) -> Data:
    return {"kind": run.kind.name, **_fields(run)}


def _fields(thing: Source | Run) -> Data:
    found: Data = {}
    for field in fields(thing):
        value = getattr(thing, field.name)
        if isinstance(value, Run):
            found[field.name] = run_data(value)
        elif isinstance(value, Placeholder):
            found[field.name] = str(value)
        else:
            found[field.name] = value
    return found


def _stored(definition: Definition, switches: tuple[str, ...]) -> Data:
    wanted = request(definition, log_y="log_y" in switches, prediction="prediction" in switches)
    return _drawn(wanted)


def _drawn(wanted: Request) -> Data:
    results = all_results(wanted)
    panels, small_print = content(wanted, results)
    described = []
    for sketch, panel in zip(wanted.sketches, panels, strict=True):
        curves = [_curve(curve) for curve in panel.curves]
        apart = list(distances(sketch, results).items())
        described.append({"axes": panel.axes, "curves": curves, "distances": apart})
    return {"panels": described, "notes": small_print}


def _curve(curve: Curve) -> Data:
    x, y, error = curve.points
    return {
        "label": curve.label,
        "style": _style(curve.look),
        "x": x.tolist(),
        "y": y.tolist(),
        "error": None if error is None else error.tolist(),
    }


def _style(look: Look) -> Data:
    """A look, with the book's defaults filled in."""
    dashes = look.get("linestyle", "-")
    with book_style():
        line = Line2D([], [])
        line.update(dict(look))
        patterns = {
            "--": matplotlib.rcParams["lines.dashed_pattern"],
            ":": matplotlib.rcParams["lines.dotted_pattern"],
            "-.": matplotlib.rcParams["lines.dashdot_pattern"],
        }
    pattern = patterns.get(dashes, []) if isinstance(dashes, str) else dashes[1]
    return {
        "color": look["color"],
        "width": 0 if dashes == "none" else line.get_linewidth(),
        "dashes": np.asarray(pattern).tolist(),
        "marker": look.get("marker"),
        "size": line.get_markersize(),
        "hollow": look.get("markerfacecolor") == "none",
        "order": line.get_zorder(),
    }
