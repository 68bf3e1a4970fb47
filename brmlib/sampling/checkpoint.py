"""Finished samples on disk, one file each, so that an interrupted measurement carries on."""

import hashlib
import json
import shutil
import uuid
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from .._helpers.files import DAMAGE, open_text, write_text
from ..identity import rule
from . import legacy
from .counts import Packed, Record
from .plan import Plan
from .sample import Halves, Outcome

_HALVES = "halves"  # the quantity under which a file stores `Halves` as records


def fingerprint(plan: Plan) -> str:
    """A hash that identifies a plan's samples. It ignores the number of samples."""
    model = rule.fingerprint(plan.model, plan.recipe.longest_gap())
    text = json.dumps([plan.recipe.name, model, plan.settings, plan.seed], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:20]


def with_kept_seed(plan: Plan, folder: Path) -> Plan:
    """For a call without a seed: `plan` with the seed that the call's first run saved."""
    path = folder / f"seed-{fingerprint(replace(plan, seed=0))}" / "seed.txt"
    older = legacy.seed_files(folder, plan)
    if plan.samples in older:
        path = older[plan.samples]
    elif older and not path.exists():
        path = older[max(older)]
    elif not path.exists():
        _save_seed_unless_taken(plan.seed, path)
    try:
        return replace(plan, seed=int(path.read_bytes()))
    except ValueError:
        raise ValueError(f"{path} is damaged; delete it to start with a new seed") from None


def _save_seed_unless_taken(seed: int, path: Path) -> None:
    """Save `seed` at `path`, unless another process saves its own seed there first.

    The file has a folder of its own for that: renaming never replaces a folder with a file in it.
    """
    draft = path.parent.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        write_text(draft / path.name, [f"{seed}\n"])
        with suppress(OSError):
            path.parent.rmdir()  # if it is there and empty, since a damaged seed was deleted
        draft.rename(path.parent)
    except OSError:
        if not path.exists():
            raise
    finally:
        shutil.rmtree(draft, ignore_errors=True)


class Checkpoint:
    """The samples in a `folder` that belongs to one plan. Those in `older` folders are used too."""

    def __init__(self, folder: Path, older: Sequence[Path] = ()) -> None:
        folder.mkdir(parents=True, exist_ok=True)  # a bad folder should fail before the work
        self._folders = [folder, *older]

    @classmethod
    def within(cls, shared_folder: Path, plan: Plan) -> "Checkpoint":
        folder = shared_folder / f"{plan.recipe.name}-{fingerprint(plan)}"
        return cls(folder, legacy.folders(shared_folder, plan))

    def keep(self, index: int, outcome: Outcome) -> None:
        path = self._folders[0] / _file_name(index)
        # Another process may have finished the same sample, and be reading it.
        if not path.exists():
            write_text(path, _as_json(outcome))

    def get(self, index: int) -> Outcome | None:
        for folder in self._folders:
            path = folder / _file_name(index)
            if path.exists():
                return _read(path)
        return None


def _file_name(index: int) -> str:
    return f"sample-{index}.json.gz"


def _read(path: Path) -> Outcome:
    try:
        with open_text(path) as file:
            return _as_outcome([Record(*record) for record in json.load(file)])
    except DAMAGE as error:
        raise ValueError(f"{path} is damaged; delete it to recompute that sample") from error


def _as_records(outcome: Outcome) -> Iterator[Record]:
    yield from outcome.counts
    for ring, halves in enumerate(outcome.halves):
        yield Record(_HALVES, halves.end, [2 * ring, 2 * ring + 1], [halves.early, halves.late])


def _as_json(outcome: Outcome) -> Iterator[str]:
    """A list of records, in pieces, since the whole text could be large."""
    yield "["
    for position, record in enumerate(_as_records(outcome)):
        if position > 0:
            yield ","
        yield json.dumps(record, default=list)
    yield "]"


def _as_outcome(records: list[Record]) -> Outcome:
    counts = Packed(record for record in records if record.quantity != _HALVES)
    halves = [Halves(record.t, *record.counts) for record in records if record.quantity == _HALVES]
    return Outcome(counts, halves)
