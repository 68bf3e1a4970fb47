"""The runs behind a figure: from the shipped data, a user's folder, or a new simulation."""

import os
from functools import lru_cache

from ...measurements.result import Measurement
from ...sampling import ensemble
from ...sampling.ensemble import Execution
from ..catalogue import Folder, name_of, path_of, stored
from ..reproduce import compute
from ..scales import Run
from .definition import Results
from .request import Request

# Figures share runs, and `figure_data` usually follows `figure`, so the latest are kept.
_shipped = lru_cache(maxsize=32)(stored)


@lru_cache(maxsize=32)
def simulated(run: Run, scale: str, seed: int) -> Measurement:
    plan = run.plan(scale, seed)
    return run.kind.assemble(plan, ensemble.run(plan, Execution()))


def stored_names(request: Request) -> dict[Run, str]:
    """The names of those of the request's runs that ship with brmlib."""
    names = {run: name_of(plan) for run, plan in request.plans.items()}
    return {run: name for run, name in names.items() if name}


def shipped_results(request: Request) -> dict[Run, Measurement]:
    return {run: _shipped(name) for run, name in stored_names(request).items()}


def all_results(request: Request, folder: Folder = None) -> Results:
    """Load or simulate every run that the request needs. `folder` is as for `figure`."""
    if not isinstance(folder, str | os.PathLike | None):
        raise TypeError(
            f"folder must be a path; got {folder!r}. "
            f"A parameter needs its name, as in density={folder!r}"
        )
    if folder is not None and request.scale == "paper":
        return {run: _in_folder(request, run, folder) for run in request.plans}
    shipped = shipped_results(request)
    return {
        run: shipped[run] if run in shipped else simulated(run, request.scale, request.seed)
        for run in request.plans
    }


def _in_folder(request: Request, run: Run, folder: Folder) -> Measurement:
    plan = request.plans[run]
    name = name_of(plan)
    if name and request.is_stored:
        return stored(name, folder)
    if name is None:
        name = (
            f"{plan.recipe.name}-{run.model}-c{run.density}-rate{run.rate}"
            f"-alpha{run.alpha}-beta{run.beta}-seed{request.seed}"
        )
    return compute(plan, path_of(name, folder))
