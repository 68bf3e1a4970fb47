"""The long runs that ship with brmlib, and which figure uses which."""

import difflib
import os
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

from . import paper
from .measurements.flow import FundamentalDiagram, Relaxation
from .measurements.headways import TimeHeadways
from .measurements.kinetics import Coarsening
from .measurements.plan import Plan
from .paper import DENSITIES, HIGH_DENSITY, LARGE_RATES, LOW_DENSITY, SMALL_RATE, THEORY_RATES
from .storage import load

SHIPPED = Path(__file__).parent / "data"
Folder = str | os.PathLike[str] | None
Case = tuple[str, float, float]  # model, density, rate

GRID_DENSITIES = (0.1, 0.3, 0.5, 0.7)
MAP_RATES = (0.002, 0.005, 0.01, 0.02, 0.03, 0.05, 0.1, 0.2)
_SWEEP = [step / 20 for step in range(1, 20)]
_plan = partial(Plan.checked, seed=1, start="random")

_CASES: dict[int, list[Case]] = {
    1: list(product(paper.MODELS, DENSITIES, [SMALL_RATE])),
    3: list(product(paper.MODELS, DENSITIES, LARGE_RATES)),
    5: list(product(["BRMPU"], DENSITIES, THEORY_RATES)),
}
CASES = sorted({*_CASES[1], *_CASES[3], *product(["BRMPU"], GRID_DENSITIES, THEORY_RATES)})


def case_name(model: str, density: float, rate: float, prefix: str = "headways") -> str:
    """Such as ``headways-BRMPU-c0.1-rate0.01``."""
    return f"{prefix}-{model}-c{density}-rate{rate}"


def _warmup(density: float, rate: float) -> int:
    """Read off the relaxation runs; the book's reproducibility page shows the evidence."""
    if density >= HIGH_DENSITY or rate in LARGE_RATES:
        return 10**4
    return 10**6 if (density, rate) == (LOW_DENSITY, SMALL_RATE) else 10**5


def _headway_runs() -> dict[str, Plan]:
    runs, steps = {}, paper.HEADWAY_STEPS
    for name, density, rate in CASES:
        warmup = _warmup(density, rate)
        plan = partial(
            _plan, model=paper.model(name, rate), density=density, length=paper.HEADWAY_LENGTH
        )
        runs[case_name(name, density, rate)] = plan(
            TimeHeadways, samples=paper.HEADWAY_SAMPLES, warmup=warmup, steps=steps
        )
        # Each candidate warm-up is followed by a window as long as the measurement's.
        marks = [w + extra for w in (10**4, 10**5, 10**6) if w <= warmup for extra in (0, steps)]
        end = max(10 * warmup, 10**6 if name == "BRMPU" else 3 * 10**5)
        times = [300, 1_000, 3_000, *marks, end // 2, end]
        runs[case_name(name, density, rate, "relaxation")] = plan(
            Relaxation, samples=8, times=times
        )
    return runs


def _kinetics_run() -> Plan:
    early = [digit * 10**power for power in (3, 4, 5) for digit in (1, 2, 5)]
    times = [*early, 300_000, 700_000, *range(10**6, paper.SNAPSHOT_TIMES[-1] + 1, 500_000)]
    return _plan(
        Coarsening,
        paper.model("BRMPU", SMALL_RATE),
        samples=32,
        density=LOW_DENSITY,
        length=paper.KINETICS_LENGTH,
        times=times,
        max_distance=1_600,
    )


def _further_runs() -> dict[str, Plan]:
    runs, model = {}, paper.model("BRMPU", SMALL_RATE)
    for length in (2_500, 10_000, 40_000):
        times = [k * 10**8 // length for k in range(1, 101)]
        runs[f"metastable-L{length}"] = _plan(
            Relaxation, model, samples=100, density=HIGH_DENSITY, length=length, times=times
        )
    for start in ("even", "jam"):
        sweep = partial(_plan, FundamentalDiagram, densities=_SWEEP, length=2_000, start=start)
        for update in ("parallel", "random-sequential"):
            updated = replace(model, update=update)  # type: ignore[call-arg]
            runs[f"flow-{update}-{start}"] = sweep(updated, samples=8, warmup=50_000, steps=20_000)
        for rate in MAP_RATES:
            runs[f"map-rate{rate}-{start}"] = sweep(
                paper.model("BRMPU", rate), samples=4, warmup=10**6, steps=20_000
            )
    return runs


RUNS: dict[str, Plan] = {**_headway_runs(), "kinetics": _kinetics_run(), **_further_runs()}
FIGURE_RUNS: dict[int, list[str]] = {
    **{number: [case_name(*case) for case in _CASES.get(number, [])] for number in range(1, 6)},
    **{number: ["kinetics"] for number in range(6, 10)},
}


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
    return Path(SHIPPED if folder is None else folder) / f"{name}.csv.gz"


def stored(name: str, folder: Folder = None) -> Any:
    """Load a run that ships with brmlib, or your own copy from a `folder` of ``brm reproduce``.

    ``brm list`` prints the names.

    Examples
    --------
    >>> brm.stored("headways-BRMPU-c0.1-rate0.01").samples
    100
    """
    return load(path_of(check_name(name), folder))
