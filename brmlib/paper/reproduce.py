"""Computing a run into a file, so that an interrupted attempt loses no finished sample."""

import shutil

from .._helpers.files import PathLike, as_path
from ..measurements.kinds import KINDS
from ..measurements.result import Measurement
from ..sampling import ensemble, legacy
from ..sampling.checkpoint import Checkpoint, fingerprint
from ..sampling.ensemble import Execution
from ..sampling.plan import Plan
from ..storage.file_format import load, save


def compute(
    plan: Plan, path: PathLike, workers: int | None = None, *, progress: bool = True
) -> Measurement:
    """The measurement at `path`, after running whichever samples of `plan` it still lacks."""
    path = as_path("path", path)
    unfinished = path.with_name(f"unfinished-{fingerprint(plan)}")
    older = legacy.unfinished_folders(path.parent, plan)
    if not path.exists():
        execution = Execution(workers=workers, progress=progress)
        outcomes = ensemble.run(plan, execution, Checkpoint(unfinished, older))
        save(KINDS[plan.recipe.name].assemble(plan, outcomes), path)
    measurement = load(path)
    if measurement.plan != plan:
        raise ValueError(f"{path} holds a run with other parameters; move it away to recompute it")
    for folder in (unfinished, *older):
        shutil.rmtree(folder, ignore_errors=True)
    return measurement
