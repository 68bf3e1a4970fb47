"""Finding the samples and seeds that version 1.1 kept, which are used where they lie.

Its names were digests of the whole call, with the number of samples and the order of the settings.
So those of a call with other samples can be found only by trying every number.
"""

import hashlib
import json
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import fields, replace
from itertools import permutations
from numbers import Real
from pathlib import Path

import numpy as np

from .._helpers.checks import MAX_SAMPLES, RUN_SETTINGS
from ..identity.model import Model, parameters, plain
from ..identity.rule import apply_rule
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
        "parameters": _parameters(plan.model),
        "settings": {name: settings[name] for name in order},
        "samples": _NUMBER_OF_SAMPLES,
        "seed": plan.seed,
    }
    parts = [description, "1.0.0"]
    if plan.rule:
        gaps = np.arange(1, plan.recipe.longest_gap() + 1)
        chances = apply_rule(plan.model, gaps).astype(float)
        parts.append(hashlib.sha256(chances.tobytes()).hexdigest())
    before, _, after = json.dumps(parts, default=repr).rpartition(f'"{_NUMBER_OF_SAMPLES}"')
    return before.encode(), after.encode()


def _parameters(model: Model) -> dict[str, object]:
    """Version 1.1 converted a field that was named like a setting, such as length=1e3 to 1000."""
    found = parameters(model)
    for name in RUN_SETTINGS.keys() & {field.name for field in fields(model)}:
        if isinstance(found[name], Real) or hasattr(found[name], "tolist"):  # such as a Series
            with suppress(TypeError, ValueError):
                found[name] = RUN_SETTINGS[name](name, found[name])
    return {name: plain(value) for name, value in found.items()}
