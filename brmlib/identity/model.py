"""The base class of all models, with their parameters, equality and snapshots."""

import copy
import dataclasses
import inspect
import pickle
import sys
from collections.abc import Callable, Set
from dataclasses import MISSING, dataclass, fields, is_dataclass
from functools import cached_property, wraps
from numbers import Number, Real
from typing import ClassVar, TypeVar

import numpy as np

from .._helpers import checks

_Model = TypeVar("_Model", bound="Model")
Stops = tuple[np.ndarray, np.ndarray]  # what `step` returns: `bus` and `waiting`


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """Base of the models: it checks the ranges of the hop chances and the rates."""

    _allowed_texts: ClassVar[dict[str, tuple[str, ...]]] = {}  # by parameter

    def __init_subclass__(cls, **options: object) -> None:
        super().__init_subclass__(**options)
        # @dataclass leaves == alone if a class has it itself, and the one it adds fails on arrays.
        if cls.__eq__ is Model.__eq__:
            cls.__eq__ = Model.__eq__  # type: ignore[method-assign]
        # @dataclass would take the inherited method for the default of a field named `step`.
        if "step" in _annotated_names(cls) and "step" not in vars(cls):
            cls.step = dataclasses.field()  # type: ignore[method-assign]
        # `step = BusRoute.step` asks for the rule in NumPy, but cloudpickle drops such a repeat.
        inherited = [getattr(base, "step", None) for base in cls.__bases__]
        if inspect.isfunction(vars(cls).get("step")) and cls.step in inherited:
            cls.step = _wrapped(cls.step)  # type: ignore[method-assign]

    def step(self, bus: np.ndarray, waiting: np.ndarray, rng: np.random.Generator) -> Stops:
        """The model's rule. `BusRoute.step` explains the arguments."""
        raise NotImplementedError

    def __post_init__(self) -> None:
        check_defaults(self)
        checks.model_fields(self)
        for name, options in self._allowed_texts.items():
            object.__setattr__(self, name, checks.choice(name, getattr(self, name), options))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and alike(self, other)

    def __hash__(self) -> int:
        return hash(type(self))

    def __repr__(self) -> str:
        listed = ", ".join(f"{name}={value!r}" for name, value in parameters(self).items())
        return f"{type(self).__qualname__}({listed})"


OUR_CLASSES: set[type[Model]] = {Model}  # models.py adds those whose rules are compiled


def _wrapped(step: Callable[..., Stops]) -> Callable[..., Stops]:
    @wraps(step)
    def wrapper(*arguments: object, **keywords: object) -> Stops:
        return step(*arguments, **keywords)

    return wrapper


def _annotated_names(kind: type) -> set[str]:
    if sys.version_info >= (3, 14):
        from annotationlib import Format

        # The default format fails on a type that is defined further down.
        return set(inspect.get_annotations(kind, format=Format.FORWARDREF))
    return set(inspect.get_annotations(kind))


def is_ours(kind: type[Model]) -> bool:
    return kind in OUR_CLASSES


def check_defaults(model: Model) -> None:
    """Refuse a model that got an inherited default where its class writes another value."""
    kind = type(model)
    for field in fields(model):
        written = getattr(kind, field.name, field.default)
        if field.default is MISSING or written is field.default or hasattr(written, "__get__"):
            continue
        default = comparable(field.default)
        if comparable(getattr(model, field.name)) == default != comparable(written):
            raise TypeError(
                f"{kind.__name__} sets {field.name} = {written!r}, but would run with the "
                f"inherited {field.default!r}; put @dataclass(frozen=True) above the class, "
                f"and give {field.name} a type, as in `{field.name}: {type(written).__name__} = "
                f"{written!r}`"
            )


def parameters(model: Model) -> dict[str, object]:
    """A model's attributes by name, whether its class is a dataclass or has its own `__init__`."""
    kind = type(model)
    names = [field.name for field in fields(model)]
    names += vars(model)
    names += _slots(kind)
    found = {}
    for name in names:
        is_cache = isinstance(getattr(kind, name, None), cached_property)
        if hasattr(model, name) and not is_cache:
            found[name] = getattr(model, name)
    return found


def _slots(kind: type) -> list[str]:
    names: list[str] = []
    for base in kind.__mro__:
        slots = vars(base).get("__slots__", ())
        names += [slots] if isinstance(slots, str) else slots
    return names


def plain(value: object) -> object:
    """`value` with lists for its tuples, sets, ranges and arrays, and Python's numbers."""
    if isinstance(value, range) and not value[checks.MAX_SAMPLES :]:  # not a huge one
        return list(value)
    if isinstance(value, Set) and all(isinstance(item, Real) for item in value):
        return plain(sorted(value))
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, dict):
        return {_plain_key(key): plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [plain(item) for item in value]
    return value


def _plain_key(key: object) -> object:
    """A dict's key as a Python number. A tuple stays a tuple, since a key must be hashable."""
    return key.item() if isinstance(key, np.generic) else key


def comparable(value: object) -> object:
    """A form of `value` that is equal to that of its copies, and whose == gives one answer."""
    value = plain(value)
    if isinstance(value, Number | str | bytes | set | frozenset | None):
        return value
    if isinstance(value, list):
        return [comparable(item) for item in value]
    if isinstance(value, dict):
        return {key: comparable(item) for key, item in value.items()}
    if is_dataclass(value) and not isinstance(value, type):
        return {field.name: comparable(getattr(value, field.name)) for field in fields(value)}
    try:
        return pickle.dumps(value)
    except Exception:  # an unpicklable object may raise any exception
        return value


def alike(first: Model, second: Model) -> bool:
    """Whether two models have the same class and parameters, whatever their own == says."""
    if type(first) is not type(second):
        return False
    return comparable(parameters(first)) == comparable(parameters(second))


def snapshot(model: _Model) -> _Model:
    """A copy that shares nothing that could be changed later. Our own models cannot change."""
    if is_ours(type(model)):
        return model
    duplicate = copy.copy(model)
    # One memo for all attributes, so that what was shared inside the model stays shared.
    copies: dict[int, object] = {id(model): duplicate}
    for name, value in (vars(model) | parameters(model)).items():
        try:
            object.__setattr__(duplicate, name, copy.deepcopy(value, copies))
        except TypeError:  # such as a module or an open file
            continue
    return duplicate
