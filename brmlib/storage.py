"""Measurements on disk: a CSV table of counts under one comment line of JSON."""

import gzip
import hashlib
import io
import json
import os
import uuid
import zlib
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .measurements.flow import FundamentalDiagram, Relaxation
from .measurements.headways import DistanceHeadways, TimeHeadways
from .measurements.kinetics import Coarsening
from .measurements.plan import Measurement, Plan
from .models import Model

FORMAT = 1
DAMAGE = (ValueError, TypeError, KeyError, EOFError, gzip.BadGzipFile, zlib.error)
_KINDS = {
    kind.name: kind
    for kind in (TimeHeadways, DistanceHeadways, FundamentalDiagram, Relaxation, Coarsening)
}


def save(measurement: Measurement, path: str | os.PathLike[str]) -> None:
    """Write a measurement as CSV, compressed if `path` ends in ``.gz``.

    The file appears whole or not at all. ``pandas.read_csv(path, comment="#")`` opens it.

    Examples
    --------
    >>> h = brm.time_headways(brm.NaSch(), length=100, samples=2)
    >>> brm.save(h, "mine.csv")
    >>> brm.load("mine.csv") == h
    True
    """
    if not isinstance(measurement, Measurement):
        raise TypeError(
            "measurement must be the result of a function such as time_headways; "
            f"got a {type(measurement).__name__}"
        )
    header = {"format": FORMAT, **describe(measurement.plan), "versions": measurement.versions}
    header["sha256"] = _checksum(header, measurement.counts)
    text = f"# {json.dumps(header)}\n" + measurement.counts.to_csv(lineterminator="\n")
    write_atomically(Path(path), text)


def load(path: str | os.PathLike[str]) -> Any:
    """Read a measurement that `save` wrote. A damaged or too new file raises a ValueError."""
    try:
        first_line, _, table = read_text(Path(path)).partition("\n")
        if not first_line.startswith("# {"):
            raise ValueError("its first line is not the header that brmlib.save writes")
        header = json.loads(first_line[1:])
        if header["format"] <= FORMAT:
            return _parse(header, table)
    except DAMAGE as error:
        reason = " ".join(str(error).split())
        raise ValueError(f"{path} is damaged or is not a brmlib result ({reason})") from error
    raise ValueError(
        f"{path} has format {header['format']}, but this brmlib reads up to format {FORMAT}; "
        "upgrade brmlib"
    )


def describe(plan: Plan) -> dict[str, Any]:
    """A plan as plain data."""
    return {
        "measurement": plan.kind.name,
        "model": type(plan.model).__name__,
        "parameters": asdict(plan.model),
        "settings": plan.settings,
        "samples": plan.samples,
        "seed": plan.seed,
    }


def write_atomically(path: Path, text: str) -> None:
    """Write beside `path` and rename, so that an interruption never leaves half a file."""
    if path.is_dir():
        raise IsADirectoryError(f"{path} is a folder; give a file name")
    content = text.encode("utf-8")
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("wb") as file:
            file.write(gzip.compress(content, mtime=0) if path.suffix == ".gz" else content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def read_text(path: Path) -> str:
    """The text of a file, compressed or not: browsers often unpack a download but keep its name."""
    content = path.read_bytes()
    return (gzip.decompress(content) if content[:2] == b"\x1f\x8b" else content).decode("utf-8-sig")


def _parse(header: dict[str, Any], table: str) -> Measurement:
    counts = pd.read_csv(io.StringIO(table), index_col=["quantity", "t", "x"]).copy()
    counts.columns = pd.RangeIndex(counts.shape[1], name="sample")
    if header.pop("sha256") != _checksum(header, counts):
        raise ValueError("its contents do not match its checksum")
    models = _descendants(Model)
    if header["model"] not in models:
        raise ValueError(f"define or import its model, {header['model']}, first")
    model = models[header["model"]](**header["parameters"])
    kind = _KINDS[header["measurement"]]
    plan = Plan.checked(kind, model, header["samples"], header["seed"], **header["settings"])
    return kind(plan, counts, header["versions"])


def _checksum(header: dict[str, Any], counts: pd.DataFrame) -> str:
    """Of the values and not the bytes, so that new line endings do no harm."""
    digest = hashlib.sha256(json.dumps(header, sort_keys=True).encode())
    digest.update("".join(counts.index.get_level_values("quantity")).encode())
    numbers = [counts.index.get_level_values("t"), counts.index.get_level_values("x"), counts]
    digest.update(np.column_stack(numbers).astype("<f8").tobytes())
    return digest.hexdigest()


def _descendants(base: type) -> dict[str, type]:
    found: dict[str, type] = {}
    child: type
    for child in base.__subclasses__():
        found |= {child.__name__: child, **_descendants(child)}
    return found
