"""Finding the samples and seeds that version 1.1 kept, which are used where they lie.

Its names were digests of the whole call, with the number of samples and the order of the settings.
So those of a call with other samples can be found only by trying every number.
"""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import replace
from itertools import permutations
from pathlib import Path

from ..checks import MAX_SAMPLES
from ..identity.model import plain_parameters
from ..identity.rule import legacy_rule_digest
from .plan import Plan

_DIGITS = 16
_DIGEST = "[0-9a-f]" * _DIGITS
_NUMBER_OF_SAMPLES = "<the number of samples>"


def folders(shared_folder: Path, plan: Plan) -> list[Path]:
    """The checkpoint folders that version 1.1 wrote for `plan`, whatever its sample count."""
    candidates = shared_folder.glob(f"{plan.recipe.name}-{_DIGEST}")
    return list(_by_samples(candidates, plan).values())


def seed_files(shared_folder: Path, plan: Plan) -> dict[int, Path]:
    """The seed files that version 1.1 wrote for this call without a seed, by sample count."""
    return _by_samples(shared_folder.glob(f"seed-{_DIGEST}.txt"), replace(plan, seed=0))


def unfinished_folders(parent: Path, plan: Plan) -> list[Path]:
    """The folders of unfinished samples that version 1.1's ``brm reproduce`` or figures left."""
    found = []
    for order in permutations(plan.settings):
        before, after = _text_around_samples(plan, order)
        digest = hashlib.sha256(b"%b%d%b" % (before, plan.samples, after)).hexdigest()
        folder = parent / f"unfinished-{digest[:_DIGITS]}"
        if folder.exists():
            found.append(folder)
    return found


def _by_samples(candidates: Iterable[Path], plan: Plan) -> dict[int, Path]:
    by_digest = {path.stem[-_DIGITS:]: path for path in candidates}
    if not by_digest:
        return {}
    before, after = _text_around_samples(plan, plan.settings)
    start = hashlib.sha256(before)
    found = {}
    for samples in range(1, MAX_SAMPLES + 1):
        digest = start.copy()
        digest.update(b"%d%b" % (samples, after))
        name = digest.hexdigest()[:_DIGITS]
        if name in by_digest:
            found[samples] = by_digest[name]
    return found


def _text_around_samples(plan: Plan, order: Iterable[str]) -> tuple[bytes, bytes]:
    """The text that was digested, before and after the number of samples."""
    settings = plan.settings
    description = {
        "measurement": plan.recipe.name,
        "model": type(plan.model).__name__,
        "parameters": plain_parameters(plan.model),
        "settings": {name: settings[name] for name in order},
        "samples": _NUMBER_OF_SAMPLES,
        "seed": plan.seed,
    }
    parts = [description, "1.0.0"]
    rule = legacy_rule_digest(plan.model, plan.recipe.longest_gap())
    if rule:
        parts.append(rule)
    before, _, after = json.dumps(parts, default=repr).rpartition(f'"{_NUMBER_OF_SAMPLES}"')
    return before.encode(), after.encode()
