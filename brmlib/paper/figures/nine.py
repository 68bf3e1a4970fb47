"""The paper's nine figures, each defined once as a function of the parameters.

The docstring of each function is the sentence that readers see above its figure.
"""

from ...plotting.panels import AxesSettings
from ..parameters import (
    ALPHA,
    DENSITIES,
    GROWTH_AMPLITUDE,
    GROWTH_OFFSET,
    LARGE_RATES,
    THEORY_RATES,
)
from ..scales import GrowthRun
from .definition import Definition, Preset, Sketch, Trace, Values, printed
from .growth_curves import (
    Correlation,
    Guide,
    RootLaw,
    ScaledCorrelation,
    Size,
    WalkerGrowth,
    WalkerScaling,
)
from .headway_curves import NaSchFormula
from .looks import SIZE_LOOK, TIME_LOOKS, WALKER_LOOK, line, nasch_markers
from .parts import (
    between_estimates,
    buses,
    estimate_to_buses,
    estimates,
    growth_panels,
    headway_panel,
    model_panel,
    paired,
)

_SIZE = "cluster size R (stops)"
_CORRELATION = "correlation G(r, t)"


def figure_1(v: Values) -> list[Sketch]:
    """The time between two buses at a stop: do models Y and Z imitate the bus route (BRMPU)?"""
    panels = []
    for arrival, decay in paired(v, "arrival_rate", "decay_rate"):
        for name in ("Y", "Z"):
            panels.append(model_panel(f"model {name}, ", [name, "BRMPU"], arrival, decay, v))
    return panels


def figure_2(v: Values) -> list[Sketch]:
    """The exact time between two cars with no passengers (NaSch), for q = α and q = β."""
    traces = []
    for which_q, q in enumerate((v.alpha, v.beta)):
        for position in reversed(range(len(v.density))):
            c = v.density[position]
            look = nasch_markers(which_q, position)
            traces.append(Trace(f"q = {printed(q)}, c = {printed(c)}", NaSchFormula(c, q), look))
    return [headway_panel("NaSch model, exact", traces)]


def figure_3(v: Values) -> list[Sketch]:
    """The time between two buses in the bus route (BRMPU), Y and Z, with many passengers."""
    return [
        model_panel("", ["BRMPU", "Y", "Z"], arrival, decay, v)
        for arrival, decay in paired(v, "arrival_rate", "decay_rate")
    ]


def figure_4(v: Values) -> list[Sketch]:
    """Two formulas for the time between buses: 2-cluster (solid) and mean field (dashed)."""
    panels = []
    for c in v.density:
        traces = estimates("2-cluster", c, v) + estimates("mean field", c, v)
        panels.append(headway_panel(f"c = {printed(c)}", traces, between_estimates(c, v)))
    return panels


def figure_5(v: Values) -> list[Sketch]:
    """The time between two buses: the paper's formula (lines) against simulation (markers)."""
    panels = []
    for c in v.density:
        traces = estimates("2-cluster", c, v) + buses(c, v)
        panels.append(headway_panel(f"c = {printed(c)}", traces, estimate_to_buses(c, v)))
    return panels


def figure_6(v: Values) -> list[Sketch]:
    """The correlation of buses r stops apart at five times; its zero is the cluster size R."""

    def traces(run: GrowthRun) -> list[Trace]:
        return [
            Trace(f"t = {t:,}", Correlation(run, t, v.times), look)
            for t, look in zip(v.times, TIME_LOOKS, strict=True)
        ]

    axes = AxesSettings(xlabel="distance r (stops)", ylabel=_CORRELATION)
    return growth_panels(v, traces, axes)


def figure_7(v: Values) -> list[Sketch]:
    """The cluster size against time on logarithmic axes, where a power law is straight."""

    def traces(run: GrowthRun) -> list[Trace]:
        # Only the slopes of the guides mean anything.
        steep = Guide(run, slope=1 / 2, height=1.5, span=20)
        gentle = Guide(run, slope=1 / 3, height=0.6)
        return [
            Trace("BRMPU", Size(run, power=1), SIZE_LOOK),
            Trace("slope 1/2", steep, line(dashes="--")),
            Trace("slope 1/3", gentle, line(dashes=":")),
        ]

    axes = AxesSettings(xlabel="time t (steps)", ylabel=_SIZE, xscale="log", yscale="log")
    return growth_panels(v, traces, axes, legend="upper left")


def figure_8(v: Values) -> list[Sketch]:
    """The cluster size against √t, with the line that the paper fits at its own parameters."""

    def traces(run: GrowthRun) -> list[Trace]:
        law = RootLaw(run, GROWTH_OFFSET, GROWTH_AMPLITUDE)
        shown = [
            Trace(f"{GROWTH_OFFSET} + {GROWTH_AMPLITUDE} √t", law, line()),
            Trace("BRMPU", Size(run, power=0.5), SIZE_LOOK),
        ]
        if v.prediction:
            shown.append(Trace("walker theory", WalkerGrowth(run), WALKER_LOOK))
        return shown

    axes = AxesSettings(xlabel="√t (t in steps)", ylabel=_SIZE, xlim=(0, None), ylim=(0, None))
    return growth_panels(v, traces, axes, legend="upper left")


def figure_9(v: Values) -> list[Sketch]:
    """The curves of figure 6 with r in units of the cluster size, so that they can coincide."""

    def traces(run: GrowthRun) -> list[Trace]:
        shown = [
            Trace(f"t = {t:,}", ScaledCorrelation(run, t), look)
            for t, look in zip(v.times, TIME_LOOKS, strict=True)
        ]
        if v.prediction:
            shown.append(Trace("walker theory", WalkerScaling(run), WALKER_LOOK))
        return shown

    return growth_panels(v, traces, AxesSettings(xlabel="r / R(t)", ylabel=_CORRELATION))


ALL_SLIDERS = ("arrival_rate", "decay_rate", "alpha", "beta", "density")
BUS_SLIDERS = ("arrival_rate", "alpha", "beta", "density")
FIGURES = {
    1: Definition(
        layout=figure_1,
        sliders=ALL_SLIDERS,
        options=("log_y", "prediction"),
        prediction="exact solution",
        densities=DENSITIES,
        longest=(12, 12),
        compared="to the BRMPU",
        presets=(
            Preset("No passengers: the three models are the same", {"arrival_rate": 0}),
            Preset("Ten times the passengers: Y and Z no longer fit", {"arrival_rate": 0.1}),
            Preset("c = 0.3: a jam again, with the curve of c = 0.1", {"density": 0.3}),
        ),
    ),
    2: Definition(
        layout=figure_2,
        sliders=("alpha", "beta", "density"),
        options=("log_y",),
        densities=DENSITIES,
        longest=(30,),
        presets=(
            Preset("q = 1 and c = 0.5: every headway is 2", {"alpha": 1, "density": 0.5}),
            Preset("c = 0.9: the same curves as at c = 0.1", {"density": 0.9}),
        ),
    ),
    3: Definition(
        layout=figure_3,
        sliders=ALL_SLIDERS,
        options=("log_y", "prediction"),
        prediction="exact solution",
        rates=LARGE_RATES,
        densities=DENSITIES,
        longest=(30, 30),
        panel_slider="arrival_rate",
        compared="to the BRMPU",
        presets=(
            Preset(
                "λ = 0.5 with Λ = 0.7: Y now fits, and Z does not",
                {"arrival_rate": 0.5, "decay_rate": 0.7},
            ),
            Preset("λ = Λ = 5: every hop is slow, and all three agree", {"arrival_rate": 5}),
        ),
    ),
    4: Definition(
        layout=figure_4,
        sliders=("decay_rate", "alpha", "beta", "density"),
        options=("log_y",),
        rates=THEORY_RATES,
        densities=DENSITIES,
        longest=(60, 20),
        panel_slider="density",
        compared="between the normalised formulas",
        presets=(
            Preset("An almost empty road: mean field is enough", {"density": 0.02}),
            Preset(
                "Hops are rare: mean field is good even at c = 0.5",
                {"alpha": 0.2, "beta": 0.1, "density": 0.5},
            ),
        ),
    ),
    5: Definition(
        layout=figure_5,
        sliders=ALL_SLIDERS,
        options=("log_y",),
        rates=THEORY_RATES,
        densities=DENSITIES[::-1],
        longest=(15, 25),
        panel_slider="density",
        compared="from normalised formula to simulation",
        presets=(
            Preset("No passengers: the estimate is exact", {"arrival_rate": 0}),
            Preset(
                "A few passengers: the buses bunch, and it fails",
                {"arrival_rate": 0.001, "density": 0.1},
            ),
            Preset("No room to bunch: it is good again", {"arrival_rate": 0.01, "density": 0.7}),
        ),
    ),
    6: Definition(
        layout=figure_6,
        sliders=BUS_SLIDERS,
        presets=(
            Preset("Twice the buses: clusters nearly twice as long", {"density": 0.2}),
            Preset("Passengers cause no delay: no clusters form", {"beta": ALPHA}),
        ),
    ),
    7: Definition(
        layout=figure_7,
        sliders=BUS_SLIDERS,
        presets=(
            Preset("λ = 0.03: the slope gets near 1/2 sooner", {"arrival_rate": 0.03}),
            Preset("λ = 0.2: growth stalls", {"arrival_rate": 0.2}),
        ),
    ),
    8: Definition(
        layout=figure_8,
        sliders=BUS_SLIDERS,
        options=("prediction",),
        prediction="walker theory",
        presets=(
            Preset("Twice the passengers: as steep, but lower", {"arrival_rate": 0.02}),
            Preset("Twice the buses: a steeper line", {"density": 0.2}),
        ),
    ),
    9: Definition(
        layout=figure_9,
        sliders=BUS_SLIDERS,
        options=("prediction",),
        prediction="walker theory",
        presets=(
            Preset("c = 0.2: a deeper dip, and the times still coincide", {"density": 0.2}),
            Preset("Slower boarding: denser clusters, so a higher curve", {"beta": 0.2}),
        ),
    ),
}
