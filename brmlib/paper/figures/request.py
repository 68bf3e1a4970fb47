"""A figure at given parameters: checked, laid out, and with its runs planned."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import islice

from ..._helpers import checks
from ...sampling.plan import Plan
from ..scales import SEED, SNAPSHOTS, Run
from ..sliders import SINGLE_VALUED, SLIDERS
from .definition import Chosen, Definition, Sketch, Values
from .looks import MOST_VALUES
from .nine import FIGURES

_CHECKS: dict[str, Callable[[str, object], float]] = {
    "arrival_rate": checks.rate,
    "decay_rate": checks.rate,
    "alpha": checks.probability,
    "beta": checks.probability,
    "density": checks.moving_density,
}


@dataclass(frozen=True, kw_only=True)
class Request:
    definition: Definition
    values: Values
    scale: str
    seed: int
    log_y: bool
    is_papers: bool  # one of the paper's nine figures, at the paper's parameters
    is_stored: bool  # `is_papers`, and no other scale or seed was asked for
    sketches: list[Sketch]
    plans: dict[Run, Plan]


def numbered(number: object) -> Definition:
    return FIGURES[checks.whole("figure number", number, 1, len(FIGURES))]


def request(
    definition: Definition,
    *,
    scale: object = None,
    seed: object = None,
    log_y: object = False,
    prediction: object = False,
    branch: object = "stable",
    **parameters: object,
) -> Request:
    """Check the user's keywords, which are those of `figure`, and plan the figure's runs."""
    chosen = chosen_values(parameters)
    is_papers = definition.is_in_the_paper and _are_the_papers(definition, chosen)
    seed = SEED if seed is None else checks.seed("seed", seed)
    is_stored = is_papers and scale is None and seed == SEED
    if scale is None:
        scale = "paper" if is_stored else "quick"
    scale = checks.choice("scale", scale, tuple(SNAPSHOTS))
    values = definition.values(chosen, scale)._replace(
        prediction=checks.flag("prediction", prediction), branch=checks.branch("branch", branch)
    )
    sketches = definition.sketches(values)
    sources = [trace.source for sketch in sketches for trace in sketch.traces]
    return Request(
        definition=definition,
        values=values,
        scale=scale,
        seed=seed,
        log_y=checks.flag("log_y", log_y) and "log_y" in definition.options,
        is_papers=is_papers,
        is_stored=is_stored,
        sketches=sketches,
        plans={run: run.plan(scale, seed) for source in sources for run in source.runs()},
    )


def chosen_values(given: Mapping[str, object]) -> Chosen:
    """The checked values of each slider that has some among the `given` keywords."""
    return {name: _checked(name, given[name]) for name in SLIDERS if given.get(name) is not None}


def _are_the_papers(definition: Definition, chosen: Chosen) -> bool:
    values = definition.values(chosen)
    papers = definition.values({})
    return all(values.of_slider(name) == papers.of_slider(name) for name in definition.sliders)


def _checked(name: str, given: object) -> tuple[float, ...]:
    if checks.is_several(given) and name not in SINGLE_VALUED:
        values = list(islice(given, MOST_VALUES + 1))
    else:
        values = [given]
    if not 1 <= len(values) <= MOST_VALUES:
        raise ValueError(f"{name} must be a number or a list of 1 to {MOST_VALUES}; got {given!r}")
    numbers = [_CHECKS[name](name, value) for value in values]
    unsigned = map(abs, numbers)  # none is negative, but -0.0 would show its sign in a label
    return tuple(dict.fromkeys(unsigned))  # each once, in the order given
