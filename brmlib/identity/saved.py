"""Converting a model to JSON for a saved file, and back."""

import re
import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import fields, is_dataclass
from inspect import signature
from typing import TypeAlias, cast

import numpy as np

from .model import Model, is_ours, parameters, plain

Json: TypeAlias = "bool | int | float | str | list[Json] | dict[str, Json] | None"
_DECLARED_A_SET = re.compile(r"(<class '|typing\.)?set\b")


def saved_name(model: Model) -> str:
    """The model's class name, with its module in front if another module has the same name."""
    kind = type(model)
    modules = {namesake.__module__ for namesake in _classes_named(kind.__name__)}
    if is_ours(kind) or len(modules) == 1:
        return kind.__name__
    return f"{kind.__module__}.{kind.__name__}"


def saved_parameters(model: Model) -> dict[str, Json]:
    return {name: _encode(value, name) for name, value in parameters(model).items()}


def _encode(value: object, name: str) -> Json:
    """`value` as JSON. Arrays and dicts with non-string keys are tagged, for `_decode`."""
    if isinstance(value, np.ndarray) and value.dtype.kind in "biuf":
        return {"__array__": value.tolist(), "dtype": value.dtype.name}
    if isinstance(value, dict):
        if all(isinstance(key, str) for key in value):
            return {key: _encode(item, name) for key, item in value.items()}
        return {"__items__": _encode(list(value.items()), name)}
    if isinstance(value, tuple | list):
        return [_encode(item, name) for item in value]
    if is_dataclass(value) and not isinstance(value, type):
        return _encode(vars(value), name)
    simple = plain(value)
    if isinstance(simple, list):  # from a range or a set
        return _encode(simple, name)
    if isinstance(simple, bool | int | float | str | None):
        return simple
    raise TypeError(
        f"the model's {name} must be made of numbers, text, tuples, lists, dicts or arrays "
        f"to be saved; got {value!r}"
    )


def restore(name: str, saved: Mapping[str, Json], source: str) -> Model:
    """Rebuild a saved model: as brmlib's class if the fields match, else as the user's latest.

    Messages call the file that it comes from `source`.
    """
    for kind in _classes_named(name):
        if is_ours(kind) and {field.name for field in fields(kind)} == set(saved):
            return kind(**saved)
    short_name = name.rpartition(".")[2]
    candidates = _classes_named(short_name) + _classes_named(name)
    theirs = [kind for kind in candidates if not is_ours(kind)]
    if not theirs:
        raise ValueError(f"{source} needs its model: define or import the class {short_name} first")
    return _restore_as(theirs[-1], saved, source)


def _restore_as(kind: type[Model], saved: Mapping[str, Json], source: str) -> Model:
    arguments = set(signature(kind).parameters)
    declared = {field.name: str(field.type).lower() for field in fields(kind)}
    values = {}
    for name, value in saved.items():
        is_state = name not in declared and name not in arguments  # such as a log, to append to
        is_list = is_state or "list" in declared.get(name, "")
        values[name] = _decode(value, list if is_list else tuple)
        if isinstance(value, list) and _DECLARED_A_SET.match(declared.get(name, "")):
            values[name] = {_decode(item, tuple) for item in value}

    lacking = sorted(arguments - set(saved))
    keeps_its_arguments = arguments <= set(declared)
    if lacking and (keeps_its_arguments or not saved):
        message = f"{source} does not hold its model's {', '.join(lacking)}"
        warnings.warn(message, stacklevel=4)

    if set(saved) <= arguments & set(declared):
        with suppress(TypeError):
            return kind(**values)
    model = object.__new__(kind)  # its __init__ may take other arguments than it keeps
    for name, decoded in values.items():
        object.__setattr__(model, name, decoded)
    return model


def _decode(value: Json, sequence: type) -> object:
    if isinstance(value, list):
        return sequence(_decode(item, sequence) for item in value)
    if not isinstance(value, dict):
        return value
    if "__array__" in value:
        return np.array(value["__array__"], str(value["dtype"]))
    if "__items__" in value:
        pairs = cast(list[list[Json]], value["__items__"])
        return {_decode(key, tuple): _decode(item, sequence) for key, item in pairs}
    return {key: _decode(item, sequence) for key, item in value.items()}


def _classes_named(name: str, base: type[Model] = Model) -> list[type[Model]]:
    """The model classes called `name`, with or without its module, oldest first."""
    found = []
    if name in (base.__name__, f"{base.__module__}.{base.__name__}"):
        found.append(base)
    for child in base.__subclasses__():
        found += _classes_named(name, child)
    return found
