"""The panels and groups of curves that the figures share."""

from collections.abc import Callable, Iterable
from itertools import product

from ...plotting.panels import AxesSettings, Corner
from ..scales import GrowthRun, HeadwayRun
from .definition import Comparison, Sketch, Trace, Values, printed
from .headway_curves import ExactSolution, PapersEstimate, Simulated
from .looks import exact_line, line, markers, model_markers, rate_looks

_DASHES = {"2-cluster": "-", "mean field": "--"}
_EVEN_FLOW = (
    "“Even” is the flow before any jam has formed, which lasts long but not for ever. "
    "The other exact curves are the final state."
)


def paired(v: Values, first: str, second: str) -> list[tuple[float, float]]:
    """The values of two sliders side by side; a single value goes with each of the other's."""
    these = v.of_slider(first)
    those = v.of_slider(second)
    if len(these) == 1:
        return [(these[0], that) for that in those]
    if len(those) == 1:
        return [(this, those[0]) for this in these]
    if len(these) != len(those):
        raise ValueError(f"{first} and {second} must be equally long, or one a single value")
    return list(zip(these, those, strict=True))


def headway_panel(
    title: str, traces: list[Trace], comparisons: Iterable[Comparison] = ()
) -> Sketch:
    axes = AxesSettings(
        title=title,
        xlabel="time headway τ (steps)",
        ylabel="probability P(τ)",
        xlim=(0, None),
        ylim=(0, None),
    )
    return Sketch(traces, axes, comparisons=list(comparisons))


def model_panel(title: str, names: list[str], arrival: float, decay: float, v: Values) -> Sketch:
    """Some of the BRMPU, Y and Z, simulated at each density."""

    def simulated(name: str, c: float) -> Simulated:
        rate = arrival if name == "BRMPU" else decay
        return Simulated(HeadwayRun(name, c, rate, v.alpha, v.beta))

    traces = []
    comparisons = []
    for name in names:
        for position, c in enumerate(v.density):
            label = f"{name}, c = {printed(c)}"
            look = model_markers(name, position)
            if v.prediction:  # lines are then for the formulas alone
                look["linestyle"] = "none"
            traces.append(Trace(label, simulated(name, c), look))
            if name != "BRMPU":
                comparisons.append(Comparison(label, simulated(name, c), simulated("BRMPU", c)))
    for name in names:
        if v.prediction and name != "BRMPU":
            traces += _exact_solutions(name, decay, v)
    rates = (
        f"Λ = λ = {printed(arrival)}"
        if arrival == decay
        else f"Λ = {printed(decay)}, λ = {printed(arrival)}"
    )
    return headway_panel(title + rates, traces, comparisons)


def _exact_solutions(name: str, rate: float, v: Values) -> list[Trace]:
    traces = []
    for position, c in enumerate(v.density):
        for branch, label in (("stable", f"{name} exact"), ("even", f"{name} exact, even")):
            source = ExactSolution(name, c, rate, v.alpha, v.beta, branch)
            look = exact_line(name, position, branch)
            note = _EVEN_FLOW if branch == "even" else ""
            traces.append(Trace(f"{label}, c = {printed(c)}", source, look, note))
    return traces


def estimates(approximation: str, c: float, v: Values, dashes: str | None = None) -> list[Trace]:
    """Equation (3) at each Λ."""
    traces = []
    for rate, color, _ in rate_looks(v.decay_rate):
        source = PapersEstimate(approximation, c, rate, v.alpha, v.beta)
        look = line(color, dashes or _DASHES[approximation])
        traces.append(Trace(f"{approximation}, Λ = {printed(rate)}", source, look))
    return traces


def buses(c: float, v: Values, start: str = "random") -> list[Trace]:
    """The BRMPU, simulated at each λ."""
    traces = []
    for rate, color, marker in rate_looks(v.arrival_rate):
        run = HeadwayRun("BRMPU", c, rate, v.alpha, v.beta, start)
        look = markers(color, marker, ":")
        traces.append(Trace(f"BRMPU, λ = {printed(rate)}", Simulated(run), look))
    return traces


def between_estimates(c: float, v: Values) -> list[Comparison]:
    """The 2-cluster estimate and mean field, at each Λ."""
    comparisons = []
    for rate in v.decay_rate:
        cluster = PapersEstimate("2-cluster", c, rate, v.alpha, v.beta)
        field = PapersEstimate("mean field", c, rate, v.alpha, v.beta)
        comparisons.append(Comparison(f"Λ = {printed(rate)}", cluster, field))
    return comparisons


def estimate_to_buses(c: float, v: Values) -> list[Comparison]:
    """The 2-cluster estimate and the BRMPU: rate by rate, or each with each if they do not pair."""
    rates: Iterable[tuple[float, float]]
    are_paired = len(v.arrival_rate) == len(v.decay_rate)
    if are_paired:
        rates = zip(v.arrival_rate, v.decay_rate, strict=True)
    else:
        rates = product(v.arrival_rate, v.decay_rate)
    comparisons = []
    for arrival, decay in rates:
        estimate = PapersEstimate("2-cluster", c, decay, v.alpha, v.beta)
        run = HeadwayRun("BRMPU", c, arrival, v.alpha, v.beta)
        label = f"λ = {printed(arrival)}"
        if not are_paired and len(v.decay_rate) > 1:
            label += f", Λ = {printed(decay)}"
        comparisons.append(Comparison(label, estimate, Simulated(run)))
    return comparisons


def growth_panels(
    v: Values,
    traces_of: Callable[[GrowthRun], list[Trace]],
    axes: AxesSettings,
    legend: Corner = "upper right",
) -> list[Sketch]:
    """One panel of coarsening curves for each pair of c and λ."""
    panels = []
    for c, rate in paired(v, "density", "arrival_rate"):
        run = GrowthRun("BRMPU", c, rate, v.alpha, v.beta)
        hopping = f"α = {printed(v.alpha)}, β = {printed(v.beta)}"
        titled = AxesSettings(title=f"c = {printed(c)}, λ = {printed(rate)}, {hopping}") | axes
        panels.append(Sketch(traces_of(run), titled, legend))
    return panels
