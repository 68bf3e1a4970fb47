"""What each explorer draws. A view fills a figure and returns a line of numbers to go under it."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from .. import palette, paper, theory
from ..figures.drawing import Curve, draw_panels, line, plot_space_time, points
from ..figures.headways import formula, headway_panel, simulated
from ..figures.kinetics import correlation_panel, growth_panel
from ..measurements.headways import (
    COMPARED_TAU,
    COMPARED_UP_TO,
    TimeHeadways,
    distance,
    time_headways,
)
from ..measurements.history import BUS, PASSENGERS, space_time
from ..measurements.kinetics import coarsening
from ..models import Model, NaSch
from ..sliders import EXPLORERS, MODEL_SLIDERS

Values = dict[str, Any]
_SIZES = EXPLORERS["extended"].sizes
_HEADWAY_SCALE = "L = {length:,}; {warmup:,} steps of warm-up, then {steps:,} measured.".format(
    **_SIZES
)


def _model(name: str, values: Values) -> Model:
    parameters = [values[key] for key in MODEL_SLIDERS[name] if key != "density"]
    return {**paper.MODELS, "NaSch": NaSch}[name](*parameters)


@lru_cache(maxsize=32)  # a slider that only a formula uses should not cost a simulation
def _headways(model: Model, density: float, start: str = "random") -> TimeHeadways:
    return time_headways(model, density, samples=2, seed=1, start=start, progress=False, **_SIZES)


def _draw_headways(figure: Figure, runs: dict[str, TimeHeadways], formulas: list[Curve]) -> None:
    """Show the bulk on a linear scale and the tail on a logarithmic one."""
    curves = [
        simulated(name, run, COMPARED_UP_TO, points(palette.MODEL[name], markersize=3))
        for name, run in runs.items()
    ] + formulas
    bulk = max(np.searchsorted(np.cumsum(curve.y), 0.9) for curve in curves[: len(runs)])
    linear, logarithmic = headway_panel("bulk", curves), headway_panel("tail", curves)
    linear.axes["xlim"] = (0, np.clip(2 * bulk, 15, COMPARED_UP_TO))
    logarithmic.axes |= {"xlim": (0, np.clip(8 * bulk, 60, COMPARED_UP_TO)), "ylim": (1e-5, 1)}
    logarithmic.axes["yscale"] = "log"
    draw_panels(figure, [linear, logarithmic])


def models(figure: Figure, values: Values) -> str:
    sizes = EXPLORERS["models"].sizes
    history = space_time(_model(values["model"], values), values["density"], seed=1, **sizes)
    ring, diagram = figure.subplots(1, 2, width_ratios=(2, 3))
    plot_space_time(history, diagram)
    for code, radius, color in ((BUS, 1, palette.BUS), (PASSENGERS, 1.1, palette.PASSENGERS)):
        angle = 2 * np.pi * np.flatnonzero(history.iloc[-1] == code) / sizes["length"]
        ring.plot(radius * np.sin(angle), radius * np.cos(angle), "o", color=color, markersize=3)
    ring.text(0, 0, "the ring at the end;\nbuses go clockwise", ha="center", va="center")
    ring.set(aspect=1, xlim=(-1.2, 1.2), ylim=(-1.2, 1.2))
    ring.set_axis_off()
    return "L = {length:,}; the first {steps:,} steps from a random start.".format(**sizes)


def extended(figure: Figure, values: Values) -> str:
    c = values["density"]
    runs = {name: _headways(_model(name, values), c) for name in paper.MODELS}
    exact = [
        formula(
            f"NaSch, q = {name}",
            theory.nasch_headways,
            COMPARED_UP_TO,
            line(linestyle=dashes),
            c,
            q,
        )
        for name, q, dashes in (("α", values["alpha"], "-"), ("β", values["beta"], "--"))
    ]
    _draw_headways(figure, runs, exact)
    apart = (f"{name} {distance(runs[name], runs['BRMPU']).value:.3f}" for name in "YZ")
    return f"{_HEADWAY_SCALE} Distance to the BRMPU: {', '.join(apart)}."


def _against_theory(figure: Figure, run: TimeHeadways, *formulas: tuple[str, str, Any, Any]) -> str:
    """Each formula is its name, its dashes, and its values as drawn and as normalised."""
    curves = [
        Curve(name, COMPARED_TAU, drawn, line(linestyle=dashes))
        for name, dashes, drawn, _ in formulas
    ]
    _draw_headways(figure, {"BRMPU": run}, curves)
    reports = (
        f"{name}: sum {drawn.sum() / normalised.sum():.3f}, "
        f"distance {distance(run, normalised).value:.3f}"
        for name, _, drawn, normalised in formulas
    )
    return f"{_HEADWAY_SCALE} {'; '.join(reports)} (distances after normalising)."


def _both_ways(function: Callable[..., Any], values: Values, rate: str) -> tuple[Any, Any]:
    parameters = [values[key] for key in ("density", rate, "alpha", "beta")]
    return function(COMPARED_TAU, *parameters), function(COMPARED_TAU, *parameters, normalize=True)


def analytical(figure: Figure, values: Values) -> str:
    return _against_theory(
        figure,
        _headways(_model("BRMPU", values), values["density"]),
        ("2-cluster", "-", *_both_ways(theory.two_cluster_headways, values, "decay_rate")),
        ("mean field", "--", *_both_ways(theory.mean_field_headways, values, "decay_rate")),
    )


def follower(figure: Figure, values: Values) -> str:
    predicted, velocity = (
        theory.follower_headways(COMPARED_TAU, **values),
        theory.follower_velocity(**values),
    )
    jammed = abs(velocity / values["beta"] - 1) < 1e-3
    start = "even" if values["branch"] == "even" else "jam" if jammed else "random"
    run = _headways(_model("BRMPU", values), values["density"], start)
    report = _against_theory(
        figure,
        run,
        ("follower", "-.", predicted, predicted),
        ("2-cluster", "-", *_both_ways(theory.two_cluster_headways, values, "arrival_rate")),
    )
    return f"{report} Start: {start}. Velocity {run.velocity:.3f}, predicted {velocity:.3f}."


def kinetics(figure: Figure, values: Values) -> str:
    sizes = EXPLORERS["kinetics"].sizes
    run = coarsening(_model("BRMPU", values), values["density"], seed=1, progress=False, **sizes)
    plain, scaled = (correlation_panel(run, sizes["times"], scaled) for scaled in (False, True))
    draw_panels(figure, [plain, growth_panel(run), scaled])
    scale = "L = {length:,}; {samples} samples of {times[4]:,} steps.".format(**sizes)
    return f"{scale} At the end R = {run.size.R.iloc[-1]:.1f}."


VIEWS = {view.__name__: view for view in (models, extended, analytical, kinetics, follower)}
