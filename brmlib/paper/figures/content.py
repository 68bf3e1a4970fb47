"""From a request and the results of its runs to all that the figure shows."""

from collections.abc import Sequence

from ...measurements.sides import sides, total_variation
from ...plotting.panels import NO_POINTS, Curve, Panel
from . import axes, notes
from .definition import NoCurve, Results, Sketch, Source
from .request import Request


def content(
    request: Request, results: Results, ends: Sequence[int] = ()
) -> tuple[list[Panel], list[str]]:
    """A figure's panels and its small print. A run that `results` still lacks has empty curves.

    `ends` may give the last τ of each panel. Otherwise it is that of `axis_ends`.
    """
    panels = []
    small_print = notes.opening(request, results)
    for sketch, end in zip(request.sketches, ends or axis_ends(request, results), strict=True):
        by_label = {trace.label: trace for trace in sketch.traces}  # at α = β, figure 2 has twins
        traces = [trace for trace in by_label.values() if trace.source.is_worth_drawing()]
        longest = min(axes.TAIL_ROOM * end, axes.AXIS_ENDS[-1]) if request.log_y else end
        curves = []
        for trace in traces:
            try:
                is_ready = _is_ready(trace.source, results)
                points = trace.source.points(results, longest) if is_ready else NO_POINTS
            except NoCurve as why:
                points = NO_POINTS
                small_print.append(f"No {trace.label}: {why}.")
            curves.append(Curve(trace.label, points, trace.look))
        small_print += [trace.note for trace in traces if trace.note]
        settings = sketch.axes | axes.log_axis(curves) if request.log_y else sketch.axes
        panels.append(Panel(curves, settings, sketch.legend))
    small_print += notes.remarks(request, results)
    return panels, list(dict.fromkeys(small_print))


def _is_ready(source: Source, results: Results) -> bool:
    return all(run in results for run in source.runs())


def axis_ends(request: Request, results: Results) -> Sequence[int]:
    """The last τ of each panel: the paper's, or else one that leaves room for every curve."""
    if request.is_papers and request.definition.longest:
        return request.definition.longest
    ends = []
    for sketch in request.sketches:
        sources = [trace.source for trace in sketch.traces if _is_ready(trace.source, results)]
        ends.append(axes.axis_end(source.bulk(results) for source in sources))
    return ends


def distances(sketch: Sketch, results: Results) -> dict[str, float | None]:
    """The distance of each of a panel's comparisons, by its label; None until it has its runs."""
    found: dict[str, float | None] = {}
    for label, first, second in sketch.comparisons:
        found[label] = None
        if _is_ready(first, results) and _is_ready(second, results):
            # This is `distance` without its error, or its warning of a long tail in the last bin.
            one, other = sides(first.distribution(results), second.distribution(results))
            found[label] = total_variation(one.bins.mean(axis=1), other.bins.mean(axis=1))
    return found
