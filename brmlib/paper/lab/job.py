"""A figure's runs in background threads, with a usable result at every moment."""

import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from dataclasses import replace

from ..._helpers.machine import cores
from ...measurements.result import Measurement
from ...sampling.counts import Packed, Record
from ...sampling.sample import Outcome, Sample
from ..figures.definition import Results
from ..figures.request import Request
from ..figures.runs import shipped_results
from ..scales import Run


class Job:
    """Simulates the runs that `known` lacks, one sample of each run in turn.

    `on_progress` is called, from any thread, whenever there is more to draw.
    """

    def __init__(self, request: Request, known: Results, on_progress: Callable[[], None]) -> None:
        self.request = request
        self._on_progress = on_progress
        self._cancelled = threading.Event()
        self._ready = shipped_results(request)
        for run, result in known.items():
            if result.plan == request.plans.get(run):
                self._ready[run] = result
        to_do = [run for run in request.plans if run not in self._ready]
        self._outcomes: dict[Run, dict[int, Outcome]] = {run: {} for run in to_do}
        self._first_records: dict[Run, list[Record]] = {run: [] for run in to_do}

        self.futures: list[Future[None]] = []
        pool = ThreadPoolExecutor(cores())
        samples = max((request.plans[run].samples for run in to_do), default=0)
        for index in range(samples):
            for run in to_do:
                self.futures.append(pool.submit(self._run, run, index))
        for future in self.futures:
            future.add_done_callback(self._on_done)
        pool.shutdown(wait=False)

    def cancel(self) -> None:
        self._cancelled.set()
        for future in self.futures:
            future.cancel()

    def count_finished(self) -> int:
        """The number of samples that are done. An error in one of them is raised here."""
        done = [future for future in self.futures if future.done()]
        for future in done:
            future.result()
        return len(done)

    def results(self) -> Results:
        """Each run that has something to show, from its finished samples or its first times."""
        results = {}
        for run in self.request.plans:
            result = self._ready[run] if run in self._ready else self._so_far(run)
            if result is not None:
                results[run] = result
        return results

    def _so_far(self, run: Run) -> Measurement | None:
        plan = self.request.plans[run]
        finished = self._outcomes[run].copy()  # the threads go on adding to it
        if not finished:
            return run.preview(plan, self._first_records[run].copy())
        outcomes = [finished[index] for index in sorted(finished)]
        return run.kind.assemble(replace(plan, samples=len(outcomes)), outcomes)

    def _run(self, run: Run, index: int) -> None:
        plan = self.request.plans[run]
        sample = Sample(plan.model, plan.seed, index, self._stop_if_cancelled)
        records = self._first_records[run] if index == 0 else []
        for record in plan.recipe.record(sample):
            records.append(record)
            is_worth_drawing = record.t >= self.request.values.times[0]
            if index == 0 and is_worth_drawing:
                self._on_progress()
        self._outcomes[run][index] = Outcome(Packed(records), sample.halves)

    def _stop_if_cancelled(self, steps: int) -> None:
        if self._cancelled.is_set():
            raise CancelledError

    def _on_done(self, future: Future[None]) -> None:
        if not self._cancelled.is_set():
            self._on_progress()
