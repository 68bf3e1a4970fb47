"""Running the samples of a plan side by side."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, Executor, ThreadPoolExecutor, as_completed
from typing import Any

from tqdm import tqdm

from ..checks import check
from .plan import Plan, Record, Sample

_BAR = "{desc} {percentage:3.0f}%|{bar}| {elapsed} gone, {remaining} left"


def measure(plan: Plan, workers: int | None, executor: Executor | None, progress: bool) -> Any:
    """Run every sample of `plan` and return the measurement."""
    done: dict[int, list[Record]] = {}
    run_samples(plan, range(plan.samples), done.__setitem__, workers, executor, progress)
    return plan.assemble(done)


def run_samples(
    plan: Plan,
    indices: Sequence[int],
    keep: Callable[[int, list[Record]], None],
    workers: int | None,
    executor: Executor | None,
    progress: bool,
) -> None:
    """Run some samples of `plan`, and hand each to `keep` as soon as it is finished."""
    # Leaving `disable` unset lets the environment variable TQDM_DISABLE silence the bar.
    quiet: dict[str, Any] = {} if check("progress", progress) else {"disable": True}
    pool = _pool(workers, executor)
    total = len(indices) * plan.steps_per_sample
    bar = tqdm(desc=plan.kind.name, total=total, bar_format=_BAR, delay=1, leave=False, **quiet)
    stopped, lock = threading.Event(), threading.Lock()

    def tick(steps: int) -> None:
        with lock:
            if stopped.is_set():
                raise CancelledError
            bar.update(steps)

    in_process = isinstance(pool, ThreadPoolExecutor)
    futures = {}
    try:
        for index in indices:
            futures[pool.submit(_finish, plan, index, *[tick] * in_process)] = index
        for future in as_completed(futures):
            keep(futures[future], future.result())
            if not in_process:
                tick(plan.steps_per_sample)
    finally:
        stopped.set()
        for future in futures:
            future.cancel()
        if executor is None:
            pool.shutdown(wait=False)
        with lock:
            bar.close()


def _finish(plan: Plan, index: int, *tick: Callable[[int], None]) -> list[Record]:
    return list(Sample(plan, index, *tick).records())


def _pool(workers: int | None, executor: Executor | None) -> Executor:
    if executor is None:
        return ThreadPoolExecutor(_cores() if workers is None else check("workers", workers))
    if not isinstance(executor, Executor):
        raise TypeError(
            "executor must be a concurrent.futures.Executor (for Dask, client.get_executor()); "
            f"got {executor!r}"
        )
    if workers is not None:
        raise ValueError(f"workers must be None when an executor is given; got {workers!r}")
    return executor


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
