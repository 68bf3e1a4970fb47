"""Recomputing the shipped runs, so that an interrupted attempt loses no finished sample."""

import hashlib
import json
import shutil
from pathlib import Path

import numpy as np

from ._version import __version__
from .measurements.ensemble import run_samples
from .measurements.plan import Measurement, Plan, Record
from .storage import DAMAGE, describe, load, read_text, save, write_atomically


def compute(
    plan: Plan, path: Path, workers: int | None = None, progress: bool = True
) -> Measurement:
    """The measurement at `path`, after running whichever samples of `plan` it still lacks."""
    fingerprint = hashlib.sha256(json.dumps([describe(plan), __version__]).encode()).hexdigest()
    unfinished = path.with_name(f"unfinished-{fingerprint[:16]}")
    if not path.exists():
        parts = [unfinished / f"sample-{index}.json.gz" for index in range(plan.samples)]
        done = {index: _read(part) for index, part in enumerate(parts) if part.exists()}

        def keep(index: int, records: list[Record]) -> None:
            write_atomically(parts[index], json.dumps(records, default=lambda a: a.tolist()))
            done[index] = records

        missing = [index for index in range(plan.samples) if index not in done]
        unfinished.mkdir(parents=True, exist_ok=True)  # a bad folder should fail before the work
        run_samples(plan, missing, keep, workers, None, progress)
        save(plan.assemble(done), path)
    measurement = load(path)
    if measurement.plan != plan:
        raise ValueError(f"{path} holds a run with other parameters; move it away to recompute it")
    shutil.rmtree(unfinished, ignore_errors=True)
    return measurement


def _read(part: Path) -> list[Record]:
    try:
        records = json.loads(read_text(part))
        return [Record(name, t, np.array(x), np.array(counts)) for name, t, x, counts in records]
    except DAMAGE as error:
        raise ValueError(f"{part} is damaged; delete it to recompute that one sample") from error
