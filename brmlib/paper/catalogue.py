"""The long runs that ship with brmlib."""

import difflib
from dataclasses import replace
from itertools import product
from pathlib import Path

from .._helpers.files import PathLike, as_path
from ..identity import Model
from ..measurements.coarsening import CoarseningRecipe
from ..measurements.fundamental_diagram import FundamentalDiagramRecipe
from ..measurements.relaxation import RelaxationRecipe
from ..measurements.result import Measurement
from ..models import BusRoute, ModelZ
from ..sampling.plan import Plan
from ..storage.file_format import load
from .parameters import (
    DENSITIES,
    HEADWAY_LENGTH,
    HEADWAY_STEPS,
    HIGH_DENSITY,
    KINETICS_LENGTH,
    LARGE_RATES,
    LOW_DENSITY,
    MODELS,
    SMALL_RATE,
    THEORY_RATES,
)
from .scales import KINETICS, SEED, HeadwayRun

SHIPPED = Path(__file__).parent / "data"
Folder = PathLike | None

GRID_DENSITIES = (0.1, 0.3, 0.5, 0.7)
SWEPT_DENSITIES = tuple(step / 20 for step in range(2, 19))  # 0.1, 0.15, …, 0.9
# At figure 1's rate these rings end as a jam, but a random start can stay even for a long time.
SLOW_TO_JAM = (0.45, 0.5, 0.55)
FLOW_DENSITIES = (0.1, 0.3, 0.5, 0.7, 0.9)
GAP_LENGTHS = {LOW_DENSITY: (500, 2_000), HIGH_DENSITY: (2_500, 10_000)}  # two rings for each c
GAP_SETTLED = 8 * 10**6  # the time from which their longest gaps are averaged
MAP_RATES = (0.002, 0.005, 0.01, 0.02, 0.03, 0.05, 0.1, 0.2)
LENGTHS = (1_000, 100_000, 1_000_000)
GROWTH_CASES = [  # c, λ, α, β
    (0.05, 0.01, 0.9, 0.5),
    (0.2, 0.01, 0.9, 0.5),
    (0.1, 0.005, 0.9, 0.5),
    (0.1, 0.02, 0.9, 0.5),
    (0.1, 0.01, 0.9, 0.3),
    (0.1, 0.01, 0.7, 0.4),
    (0.15, 0.01, 1.0, 0.7),
]
_OF_THE_FIGURES = set(product(MODELS, DENSITIES, [SMALL_RATE, *LARGE_RATES]))
_OF_THE_GRID = set(product(["BRMPU"], GRID_DENSITIES, THEORY_RATES))
_OF_THE_SCORECARD = set(product(["Z"], DENSITIES, THEORY_RATES))
# The model, density and rate of each headway run
CASES = sorted(_OF_THE_FIGURES | _OF_THE_GRID | _OF_THE_SCORECARD)


def case_name(model: str, density: float, rate: float, prefix: str = "headways") -> str:
    """The name of a stored run, such as ``headways-BRMPU-c0.1-rate0.01``."""
    return f"{prefix}-{model}-c{density}-rate{rate}"


def figure_1_name(model: str, density: float) -> str:
    """The run of `model` at figure 1's rate, for any of the `SWEPT_DENSITIES`."""
    prefix = "headways" if density in DENSITIES else "densities"
    return case_name(model, density, SMALL_RATE, prefix)


def steady_name(model: str, density: float, rate: float) -> str:
    """The run of `model` that is in its steady state, and not in a long-lived even flow."""
    if rate != SMALL_RATE:
        return case_name(model, density, rate)
    if density in SLOW_TO_JAM:
        return case_name(model, density, rate, "jammed")
    return figure_1_name(model, density)


def _thousands(*values: int) -> tuple[int, ...]:
    return tuple(1_000 * value for value in values)


def _headway_runs() -> dict[str, Plan]:
    runs = {}
    for case in CASES:
        run = HeadwayRun(*case)
        runs[case_name(*case)] = run.plan()
        runs[case_name(*case, "relaxation")] = _test_of_the_warmup(run)
    for model, density in product(MODELS, SWEPT_DENSITIES):
        if density not in DENSITIES:
            plan = HeadwayRun(model, density, SMALL_RATE).plan()
            runs[figure_1_name(model, density)] = replace(plan, samples=8)
    for model, density in product(MODELS, SLOW_TO_JAM):
        run = HeadwayRun(model, density, SMALL_RATE, start="jam")
        recipe = replace(run.recipe("paper"), warmup=200_000)
        name = steady_name(model, density, SMALL_RATE)
        runs[name] = Plan(run.plan().model, recipe, samples=8, seed=SEED)
    return runs


def _test_of_the_warmup(run: HeadwayRun) -> Plan:
    """A relaxation run in which each candidate warm-up is followed by a full measuring window."""
    warmup = run.sizes("paper").warmup
    end = max(10 * warmup, 10**6 if run.model == "BRMPU" else 3 * 10**5)
    times = [300, 1_000, 3_000, end // 2, end]
    for candidate in (10**4, 10**5, 10**6):
        if candidate <= warmup:
            times += [candidate, candidate + HEADWAY_STEPS]
    recipe = RelaxationRecipe(run.density, HEADWAY_LENGTH, "random", tuple(times))
    return Plan(run.plan().model, recipe, samples=8, seed=SEED)


def _growth_runs() -> dict[str, Plan]:
    runs = {"kinetics": KINETICS.plan()}
    sequential = BusRoute(SMALL_RATE, update="random-sequential")
    times = _thousands(5, 10, 20, 50, 100, 200, 300, 500, 700, 1_000)
    runs["kinetics-random-sequential"] = _growth(sequential, LOW_DENSITY, 25_000, times, reach=600)
    times = _thousands(100, 250, 500, 1_000, 2_000)
    for c, rate, alpha, beta in GROWTH_CASES:
        name = f"growth-c{c}-rate{rate}-alpha{alpha}-beta{beta}"
        model = BusRoute(rate, alpha, beta)
        runs[name] = _growth(model, c, KINETICS_LENGTH, times, reach=round(11_000 * c))
    times += _thousands(3_500, 5_000)
    runs["growth-Z"] = _growth(ModelZ(SMALL_RATE), LOW_DENSITY, KINETICS_LENGTH, times, reach=1_100)
    return runs


def _growth(model: Model, density: float, length: int, times: tuple[int, ...], reach: int) -> Plan:
    recipe = CoarseningRecipe(reach, density, length, "random", times)
    return Plan(model, recipe, samples=24, seed=SEED)


def _length_runs() -> dict[str, Plan]:
    """The run of figure 5b at λ = 0.1, on shorter and longer rings."""
    run = HeadwayRun("BRMPU", LOW_DENSITY, 0.1)
    model = run.plan().model
    runs = {}
    for length in LENGTHS:
        recipe = replace(run.recipe("paper"), length=length)
        runs[f"length-L{length}"] = Plan(model, recipe, samples=8, seed=SEED)
    times = _thousands(1, 3, 10, 30, 100, 300, 1_000)
    relaxation = RelaxationRecipe(LOW_DENSITY, LENGTHS[-1], "random", times)
    runs["length-relaxation"] = Plan(model, relaxation, samples=4, seed=SEED)
    return runs


def _metastable_runs() -> dict[str, Plan]:
    runs = {}
    for length in (2_500, 10_000, 40_000):
        times = tuple(k * 10**8 // length for k in range(1, 101))
        recipe = RelaxationRecipe(HIGH_DENSITY, length, "random", times)
        runs[f"metastable-L{length}"] = Plan(BusRoute(SMALL_RATE), recipe, samples=100, seed=SEED)
    return runs


def _longest_gap_runs() -> dict[str, Plan]:
    """Rings that are short enough to reach their steady state from a random start."""
    times = (1_000, 10_000, *range(GAP_SETTLED, 10**7 + 1, 100_000))
    runs = {}
    for density, rate in product(DENSITIES, THEORY_RATES):
        for length in GAP_LENGTHS[density]:
            recipe = RelaxationRecipe(density, length, "random", times)
            name = f"gap-c{density}-rate{rate}-L{length}"
            runs[name] = Plan(BusRoute(rate), recipe, samples=8, seed=SEED)
    return runs


def _density_sweeps() -> dict[str, Plan]:
    densities = tuple(step / 20 for step in range(1, 20))
    runs = {}
    for start in ("even", "jam"):
        short = FundamentalDiagramRecipe(densities, 2_000, start, warmup=50_000, steps=20_000)
        for update in ("parallel", "random-sequential"):
            model = BusRoute(SMALL_RATE, update=update)
            runs[f"flow-{update}-{start}"] = Plan(model, short, samples=8, seed=SEED)
        long = replace(short, warmup=10**6)
        for rate in MAP_RATES:
            runs[f"map-rate{rate}-{start}"] = Plan(BusRoute(rate), long, samples=4, seed=SEED)
    # At the larger rates no single jam forms, so a random start settles soonest.
    recipe = FundamentalDiagramRecipe(FLOW_DENSITIES, 2_000, "random", warmup=50_000, steps=20_000)
    for update, rate in product(("parallel", "random-sequential"), THEORY_RATES[1:]):
        model = BusRoute(rate, update=update)
        runs[f"flow-{update}-rate{rate}"] = Plan(model, recipe, samples=8, seed=SEED)
    return runs


RUNS = {
    **_headway_runs(),
    **_growth_runs(),
    **_length_runs(),
    **_metastable_runs(),
    **_longest_gap_runs(),
    **_density_sweeps(),
}


def name_of(plan: Plan) -> str | None:
    """The name of the stored run whose plan equals `plan`, if there is one."""
    for name, stored_plan in RUNS.items():
        if stored_plan == plan:
            return name
    return None


def check_name(name: str) -> str:
    """Return `name`, if it is that of a run."""
    if not isinstance(name, str) or name not in RUNS:
        nearest = ", ".join(difflib.get_close_matches(str(name), RUNS, cutoff=0))
        raise ValueError(
            f"name must be one that `brm list` prints, such as {nearest}; got {name!r}"
        )
    return name


def path_of(name: str, folder: Folder = None) -> Path:
    """Where the run `name` is kept."""
    return as_path("folder", SHIPPED if folder is None else folder) / f"{name}.csv.gz"


def stored(name: str, folder: Folder = None) -> Measurement:
    """Load one of the long simulations that ship with brmlib.

    They are our own runs, behind the paper's figures and the book's chapters. In a name, BRMPU
    (bus-route model with parallel updating), Y or Z is the model, ``c`` the density, and ``rate`` λ
    or Λ.

    Parameters
    ----------
    name
        The name of the run. ``brm list`` prints all the names.
    folder
        A folder that ``brm reproduce`` wrote, to load your own copy of the run. None loads the copy
        that ships with brmlib.

    Returns
    -------
    Measurement
        The same kind of result as the function that measured it returns: `TimeHeadways`,
        `Coarsening`, `Relaxation` or `FundamentalDiagram`. It has the `model` and the number of
        `samples`, and `plot` draws it.

    Examples
    --------
    >>> brm.stored("headways-BRMPU-c0.1-rate0.01").samples
    100
    """
    return load(path_of(check_name(name), folder))
