"""Measurements on disk: a CSV table of counts under one comment line of JSON."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TextIO

import numpy as np
import pandas as pd

from .._helpers.files import DAMAGE, PathLike, as_path, open_text, write_text
from ..identity import Model, saved
from ..measurements.kinds import KINDS
from ..measurements.result import Measurement
from ..sampling.plan import Plan
from .header import FORMAT, FirstLine, Header, as_line, read_first_line
from .table import Unloadable, read_counts

_CELLS_AT_ONCE = 10**6


def save(measurement: Measurement, path: PathLike) -> None:
    """Write a measurement to a CSV file, which `load` reads back.

    The file appears whole or not at all. ``pandas.read_csv(path, comment="#")`` opens it.

    Parameters
    ----------
    measurement
        The result of `time_headways`, `distance_headways`, `fundamental_diagram`, `relaxation` or
        `coarsening`. Its counts are saved, with its model, settings and seed in the first line.
    path
        The file to write, which is replaced if it exists. A name ending in ``.gz`` compresses it.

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
    write_text(as_path("path", path), _as_text(_header(measurement), measurement.counts))


def _header(measurement: Measurement) -> Header:
    plan = measurement.plan
    header = Header(
        format=FORMAT,
        measurement=plan.recipe.name,
        model=saved.saved_name(plan.model),
        parameters=saved.saved_parameters(plan.model),
        settings=plan.settings,
        samples=plan.samples,
        seed=plan.seed,
        versions=measurement.versions,
    )
    if measurement.drift:
        header["drift"] = measurement.drift
    if plan.rule:
        header["rule"] = plan.rule
    header["sha256"] = _checksum(header, measurement.counts)
    return header


def _as_text(header: Header, counts: pd.DataFrame) -> Iterator[str]:
    yield as_line(header)
    for position, piece in enumerate(_pieces(counts)):
        yield piece.to_csv(header=position == 0, lineterminator="\n")


def load(path: PathLike) -> Measurement:
    """Read a measurement that `save` wrote, even if a spreadsheet has saved it again since.

    A file whose values have changed, or that is too new, raises a ValueError that says so. If the
    `hop_probability` of a model of your own has been edited since, it warns.

    Parameters
    ----------
    path
        The file to read. If its model is a class of your own, define or import that class first.

    Returns
    -------
    Measurement
        A result of the kind that was saved, such as a `TimeHeadways`, and equal to it: it has the
        same `model`, `settings`, `samples`, `seed` and `counts`, and so the same tables.

    Examples
    --------
    >>> h = brm.time_headways(brm.NaSch(q=1), 0.25, 100, 10, 100, samples=2, start="even")
    >>> brm.save(h, "even.csv.gz")
    >>> brm.load("even.csv.gz").flux
    0.25
    """
    try:
        with open_text(as_path("path", path)) as file:
            header, counts = _read(file)
    except Unloadable as why:
        raise ValueError(f"{path} {why}") from None
    except DAMAGE as error:
        reason = " ".join(str(error).split())
        raise ValueError(f"{path} is damaged or is not a brmlib result ({reason})") from error
    model = saved.restore(header["model"], header["parameters"], source=str(path))
    plan = replace(_plan_without_model(header), model=model, rule=header.get("rule"))
    kind = KINDS[header["measurement"]]
    measurement = kind(plan, counts, header["versions"], header.get("drift"))
    measurement.warn_of_a_changed_rule(str(path))
    return measurement


def _read(file: TextIO) -> tuple[Header, pd.DataFrame]:
    first_line = read_first_line(file)
    likeliest = first_line.readings[0]
    if likeliest["format"] > FORMAT:
        raise Unloadable(
            f"has format {likeliest['format']}, but this brmlib reads up to format {FORMAT}; "
            "upgrade brmlib"
        )
    counts = read_counts(file, _plan_without_model(likeliest))
    for header in first_line.readings:
        if header.pop("sha256") == _checksum(header, counts):
            return header, counts
    raise ValueError(_why_the_checksum_fails(first_line))


def _why_the_checksum_fails(first_line: FirstLine) -> str:
    reason = "its checksum shows that a count or a parameter was changed, or that rows were removed"
    if first_line.may_be_rounded:
        reason += (
            ". A spreadsheet has saved the numbers in its first line again, and keeps only 15 "
            "digits: if one was like 0.30000000000000004, its last digits are lost. Copy that "
            "line from the original file"
        )
    return reason


def _plan_without_model(header: Header) -> Plan:
    """The plan in `header`, with a placeholder for its model.

    `load` restores the model later, so that an undefined class is not reported as a damaged file.
    """
    recipe = KINDS[header["measurement"]].recipe_type(**header["settings"])
    return Plan.checked(Model(), recipe, header["samples"], header["seed"])


def _pieces(counts: pd.DataFrame) -> Iterator[pd.DataFrame]:
    rows = _CELLS_AT_ONCE // (counts.shape[1] + 3)
    for start in range(0, len(counts), rows):
        yield counts.iloc[start : start + rows]


def _checksum(header: Mapping[str, object], counts: pd.DataFrame) -> str:
    """The SHA-256 of the header's and counts' values, which new line endings do not change."""
    digest = hashlib.sha256(json.dumps(header, sort_keys=True).encode())
    for piece in _pieces(counts):
        quantities = piece.index.get_level_values("quantity").tolist()
        digest.update("".join(quantities).encode())
    for piece in _pieces(counts):
        t = piece.index.get_level_values("t")
        x = piece.index.get_level_values("x")
        digest.update(np.column_stack([t, x, piece]).astype("<f8").tobytes())
    return digest.hexdigest()
