"""The allowed range of every parameter, and the errors that name it.

Each check takes a parameter's name and its value, and returns the value in plain Python types.
"""

import math
import reprlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields
from functools import partial
from itertools import islice
from numbers import Integral, Real
from typing import TYPE_CHECKING, TypeGuard, TypeVar

import numpy as np

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

MAX_LENGTH = 10**7
MAX_STEPS = 10**11  # so that MAX_LENGTH * MAX_STEPS hops fit in 63 bits
MAX_SAMPLES = 10**5
MAX_TAU = 10**5
MAX_HISTORY = 10**9  # frames × stops
MAX_COUNTS = 10**8  # rows × samples that one measurement keeps
MAX_WORKERS = 1024
MAX_SEED = 2**128 - 1
_ROUNDING = 1e-13  # a float within this share of a whole number stands for that number

Seed = (  # whatever numpy.random.default_rng takes
    int
    | np.integer
    | Sequence[int]
    | np.ndarray
    | np.random.SeedSequence
    | np.random.BitGenerator
    | np.random.Generator
    | np.random.RandomState
    | None
)
_Number = TypeVar("_Number", int, float)


def _complaint(name: str, allowed: str, value: object) -> str:
    shown = value.item() if isinstance(value, np.generic) else value
    return f"{name} must be {allowed}; got {reprlib.repr(shown)}"


def _in_range(name: str, value: object, low: float, high: float, allowed: str) -> Real:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(_complaint(name, allowed, value))
    if value < low or not value <= high:  # written so that NaN fails too
        raise ValueError(_complaint(name, allowed, value))
    return value


def number(name: str, value: object, low: float, high: float) -> float:
    return float(_in_range(name, value, low, high, f"a number from {low:g} to {high:g}"))


def _snapped_to_whole(array: np.ndarray) -> np.ndarray:
    """Round floats that are almost whole, as `np.geomspace` gives them, to whole numbers."""
    if array.dtype.kind != "f":
        return array
    nearest = np.rint(array)
    return np.where(np.isclose(array, nearest, rtol=_ROUNDING, atol=0), nearest, array)


def whole(name: str, value: object, low: int, high: int) -> int:
    """Check a whole number in range. Floats such as 1e4 and 7.999999999999999 are accepted."""
    if isinstance(value, float):
        value = _snapped_to_whole(np.array(value)).item()
    allowed = f"a whole number from {low:,} to {high:,}"
    given = _in_range(name, value, low, high, allowed)
    rounded = int(given) if isinstance(given, Integral) else int(float(given))
    if given != rounded:
        raise ValueError(_complaint(name, allowed, value))
    return rounded


def choice(name: str, value: object, options: Sequence[str]) -> str:
    allowed = "one of " + ", ".join(repr(option) for option in options)
    if not isinstance(value, str):
        raise TypeError(_complaint(name, allowed, value))
    if value not in options:
        raise ValueError(_complaint(name, allowed, value))
    return str(value)


def flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(_complaint(name, "True or False", value))
    return bool(value)


probability = partial(number, low=0, high=1)
rate = partial(number, low=0, high=math.inf)
length = partial(whole, low=2, high=MAX_LENGTH)
time = partial(whole, low=0, high=MAX_STEPS)
duration = partial(whole, low=1, high=MAX_STEPS)
samples = partial(whole, low=1, high=MAX_SAMPLES)
workers = partial(whole, low=1, high=MAX_WORKERS)
start = partial(choice, options=("random", "even", "jam"))
branch = partial(choice, options=("stable", "even"))


def moving_density(name: str, value: object) -> float:
    """A density that leaves some buses, and room for them to hop."""
    density = probability(name, value)
    if density in (0, 1):
        cause = "no buses" if density == 0 else "no hops"
        raise ValueError(f"{name} must be above 0 and below 1; got {density}, which means {cause}")
    return density


def is_several(given: object) -> TypeGuard[Iterable[object]]:
    """Whether `given` is a list of values. A text is iterable, but is one value."""
    return isinstance(given, Iterable) and not isinstance(given, str)


def _sorted_set(
    name: str, values: object, check_each: Callable[[str, object], _Number]
) -> tuple[_Number, ...]:
    allowed = f"a list of 1 to {MAX_SAMPLES:,} numbers"
    if not is_several(values):
        raise TypeError(_complaint(name, allowed, values))
    head = list(islice(values, MAX_SAMPLES + 1))
    if not 1 <= len(head) <= MAX_SAMPLES:
        raise ValueError(_complaint(name, allowed, values))
    different = {check_each(f"each of {name}", value) for value in head}
    return tuple(sorted(different))


densities = partial(_sorted_set, check_each=probability)
times = partial(_sorted_set, check_each=time)


def is_numeric(array: np.ndarray) -> bool:
    return array.dtype.kind in "iuf"


def _are_whole_up_to(high: int, array: np.ndarray) -> np.ndarray:
    fitting: np.ndarray = (array >= 0) & (array <= high) & (array == np.floor(array))
    return fitting


def taus(name: str, values: object) -> np.ndarray:
    allowed = f"whole numbers from 0 to {MAX_TAU:,}"
    if isinstance(values, range) and values:  # look at its ends before spelling it out
        _in_range(name, values[0], 0, MAX_TAU, allowed)
        _in_range(name, values[-1], 0, MAX_TAU, allowed)
    given = _snapped_to_whole(np.asarray(values))
    if not is_numeric(given):
        raise TypeError(_complaint(name, allowed, values))
    wrong = given[~_are_whole_up_to(MAX_TAU, given)]
    if wrong.size:
        raise ValueError(_complaint(name, allowed, wrong[0]))
    return given.astype(np.int64)


def not_negative(name: str, values: object) -> np.ndarray:
    allowed = "numbers from 0 up"
    given = np.asarray(values)
    if not is_numeric(given):
        raise TypeError(_complaint(name, allowed, values))
    if not (given >= 0).all():
        raise ValueError(_complaint(name, allowed, values))
    return given


def stops(name: str, values: object, ring_length: int) -> np.ndarray:
    """Check a list of distinct stops on a ring, and return them in increasing order."""
    last = ring_length - 1
    allowed = f"'random', 'even', 'jam' or a list of different stops from 0 to {last:,}"
    if isinstance(values, np.ndarray):
        given = np.asarray(values)
    elif isinstance(values, Iterable):
        given = np.array(list(islice(values, ring_length + 1)))
    else:
        raise TypeError(_complaint(name, allowed, values))
    if not is_numeric(given) or given.ndim != 1:
        raise TypeError(_complaint(name, allowed, values))
    given = np.sort(_snapped_to_whole(given))
    has_repeats = (np.diff(given) == 0).any()
    if has_repeats or not _are_whole_up_to(last, given).all():
        raise ValueError(_complaint(name, allowed, values))
    return given.astype(np.int64)


def seed(name: str, value: object) -> int:
    """Check any `Seed`, and return the whole number that repeats the run."""
    if value is None:
        return _as_number(np.random.SeedSequence())
    if isinstance(value, np.random.SeedSequence):
        return _as_number(value)
    if isinstance(value, np.random.RandomState):
        return int.from_bytes(value.bytes(16), "little")
    if isinstance(value, np.random.Generator | np.random.BitGenerator):
        return int.from_bytes(np.random.default_rng(value).bytes(16), "little")
    if isinstance(value, list | tuple | range | np.ndarray):
        given = np.array(value, object).ravel()
        words = [whole(f"each of {name}", word, 0, MAX_SEED) for word in given]
        return _as_number(np.random.SeedSequence(words))
    return whole(name, value, 0, MAX_SEED)


def _as_number(sequence: np.random.SeedSequence) -> int:
    entropy = sequence.entropy
    if not sequence.spawn_key and isinstance(entropy, int) and entropy <= MAX_SEED:
        return entropy
    words = sequence.generate_state(4).astype("<u4")
    return int.from_bytes(words.tobytes(), "little")


def at_each(function: Callable[[object], float], values: object) -> float | np.ndarray:
    """`function` of one number, or an array of its results for an array of numbers."""
    if not is_several(values):
        return function(values)
    given = np.asarray(values if isinstance(values, np.ndarray) else list(values))
    results = [function(value) for value in given.ravel().tolist()]
    return np.reshape(results, given.shape) if given.ndim else results[0]


def at_most(what: str, size: int, limit: int) -> None:
    """Refuse a request that is too large, before anything is allocated."""
    if size > limit:
        raise ValueError(f"{what} must be at most {limit:,}; got {size:,}")


_Check = Callable[[str, object], object]
_MODEL_PARAMETERS: dict[str, _Check] = {
    "alpha": probability,
    "beta": probability,
    "q": probability,
    "arrival_rate": rate,
    "decay_rate": rate,
}
RUN_SETTINGS: dict[str, _Check] = {
    "density": probability,
    "densities": densities,
    "start": start,
    "branch": branch,
    "length": length,
    "max_distance": partial(whole, low=1, high=MAX_LENGTH),
    "warmup": time,
    "times": times,
    "steps": duration,
    "every": duration,
    "samples": samples,
    "workers": workers,
    "seed": seed,
    "tau": taus,
    "normalize": flag,
    "progress": flag,
}


def _check_fields(instance: "DataclassInstance", checks: dict[str, _Check]) -> None:
    """Check the fields of a frozen dataclass by name, and store their plain forms."""
    for field in fields(instance):
        if field.name in checks:
            value = checks[field.name](field.name, getattr(instance, field.name))
            object.__setattr__(instance, field.name, value)


fields_by_name = partial(_check_fields, checks=_MODEL_PARAMETERS | RUN_SETTINGS)
# Of a model, only the hop chances and the rates. A user's other fields can mean anything.
model_fields = partial(_check_fields, checks=_MODEL_PARAMETERS)
