"""Running the samples of a plan in parallel."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from .._helpers import checks
from .._helpers.files import PathLike, as_path
from .._helpers.machine import cores
from ..identity import Model, has_own_step
from . import processes
from .checkpoint import Checkpoint
from .plan import Plan
from .progress import Progress
from .sample import Outcome
from .waiting import as_completed


@dataclass(frozen=True, kw_only=True)
class Execution:
    """How to run a plan; see `time_headways`. None of it changes the result."""

    workers: int | None = None
    executor: Executor | None = None
    progress: bool = True
    checkpoint: PathLike | None = None

    def __post_init__(self) -> None:
        checks.flag("progress", self.progress)
        if self.executor is None:
            if self.workers is not None:
                checks.workers("workers", self.workers)
        elif not isinstance(self.executor, Executor):
            raise TypeError(
                "executor must be a concurrent.futures.Executor "
                f"(for Dask, client.get_executor()); got {self.executor!r}"
            )
        elif self.workers is not None:
            raise ValueError(
                f"workers must be None when an executor is given; got {self.workers!r}"
            )

    def folder(self, model: Model) -> Path | None:
        """The checkpoint folder, made now, so that a bad one fails before the work."""
        if self.checkpoint is None:
            return None
        if has_own_step(model):
            raise ValueError(
                f"checkpoint must be None for {type(model).__name__}, which overrides step: "
                "brmlib cannot tell if that method has been edited, and would reuse samples "
                "of the old rule. Keep a finished result with brmlib.save instead"
            )
        folder = as_path("checkpoint", self.checkpoint)
        folder.mkdir(parents=True, exist_ok=True)
        return folder

    def threads(self, model: Model) -> int:
        # A user's step needs Python's global lock, and threads that compete for it are slower.
        return 1 if has_own_step(model) else int(self.workers or cores())

    def pool(self, model: Model) -> Executor:
        if self.executor is not None:
            return self.executor
        if not has_own_step(model) or self.workers in (None, 1):
            return ThreadPoolExecutor(self.threads(model))
        return processes.pool(int(self.workers))


def run(plan: Plan, execution: Execution, disk: Checkpoint | None = None) -> list[Outcome]:
    """Each sample's outcome. `disk` supplies the finished samples, and saves the new ones."""
    plan.check_room(plan.recipe.rows() or 0)
    done: dict[int, Outcome] = {}

    def collect(index: int, outcome: Outcome) -> None:
        if done:
            first = next(iter(done.values()))
            outcome.counts.share_rows(first.counts)
        done[index] = outcome

    def keep(index: int, outcome: Outcome) -> None:
        if disk:
            disk.keep(index, outcome)
        collect(index, outcome)

    missing = []
    for index in range(plan.samples):
        kept = disk.get(index) if disk else None
        if kept:
            collect(index, kept)
        else:
            missing.append(index)
    run_samples(plan, missing, keep, execution)
    return [done[index] for index in range(plan.samples)]


def run_samples(
    plan: Plan, indices: Sequence[int], keep: Callable[[int, Outcome], None], execution: Execution
) -> None:
    """Run some samples of `plan`, and hand each to `keep` as soon as it is finished."""
    pool = execution.pool(plan.model)
    steps = plan.recipe.total_steps()
    progress = Progress(plan.recipe.name, len(indices) * steps, shown=execution.progress)
    has_threads = isinstance(pool, ThreadPoolExecutor)
    run_one = partial(plan.run_sample, tick=progress.tick) if has_threads else processes.task(plan)
    futures: dict[Future[Outcome], int] = {}
    try:
        for index in indices:
            futures[pool.submit(run_one, index)] = index
        for future in as_completed(futures, meanwhile=progress.tick):
            keep(futures.pop(future), future.result())
            if not has_threads:  # a sample in another process cannot reach the bar
                progress.tick(steps)
    finally:
        progress.stop()
        if pool is not execution.executor:
            # Threads stop at their next tick, but unfinished processes have to be killed.
            ending = {"kill_workers": True} if futures and not has_threads else {"wait": False}
            pool.shutdown(**ending)
        for future in futures:
            future.cancel()
