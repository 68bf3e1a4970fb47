"""The allowed range of every parameter, and the errors that name it."""

import math
import reprlib
from collections.abc import Callable, Iterable
from functools import partial
from numbers import Integral, Real
from typing import Any

import numpy as np

MAX_LENGTH = 10**7
MAX_STEPS = 10**11  # so that MAX_LENGTH * MAX_STEPS hops fit in 63 bits
MAX_SAMPLES = 10**5
MAX_TAU = 10**5
MAX_HISTORY = 10**9  # frames × stops
MAX_COUNTS = 10**8  # rows × samples that one measurement keeps


def _complaint(name: str, allowed: str, value: object) -> str:
    shown = value.item() if isinstance(value, np.generic) else value
    return f"{name} must be {allowed}; got {reprlib.repr(shown)}"


def _in_range(name: str, value: Any, low: float, high: float, allowed: str) -> None:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(_complaint(name, allowed, value))
    if not (value >= low and value <= high):  # type: ignore[operator]
        raise ValueError(_complaint(name, allowed, value))


def number(name: str, value: Any, low: float, high: float) -> float:
    """Return `value` as a float, if it lies from `low` to `high`."""
    _in_range(name, value, low, high, f"a number from {low:g} to {high:g}")
    return float(value)


def whole(name: str, value: Any, low: int, high: int) -> int:
    """Return `value` as an int; 1e4 counts as one."""
    allowed = f"a whole number from {low:,} to {high:,}"
    _in_range(name, value, low, high, allowed)
    if not isinstance(value, Integral) and value != int(value):
        raise ValueError(_complaint(name, allowed, value))
    return int(value)


def choice(name: str, value: Any, options: tuple[str, ...]) -> str:
    """Return `value`, if it is one of `options`."""
    if not isinstance(value, str) or value not in options:
        error = ValueError if isinstance(value, str) else TypeError
        raise error(_complaint(name, "one of " + ", ".join(map(repr, options)), value))
    return str(value)


def flag(name: str, value: Any) -> bool:
    """Return `value`, if it is True or False."""
    if not isinstance(value, bool | np.bool_):
        raise TypeError(_complaint(name, "True or False", value))
    return bool(value)


def _sorted_set(name: str, values: Any, each: Callable[[str, Any], float]) -> tuple[float, ...]:
    allowed = f"a list of 1 to {MAX_SAMPLES:,} numbers"
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise TypeError(_complaint(name, allowed, values))
    head = [value for value, _ in zip(values, range(MAX_SAMPLES + 1), strict=False)]
    if not 1 <= len(head) <= MAX_SAMPLES:
        raise ValueError(_complaint(name, allowed, values))
    return tuple(sorted({each(f"each of {name}", value) for value in head}))


def _taus(name: str, values: Any) -> np.ndarray:
    allowed = f"whole numbers from 0 to {MAX_TAU:,}"
    if isinstance(values, range) and values:  # look at its ends before spelling it out
        _in_range(name, values[0], 0, MAX_TAU, allowed)
        _in_range(name, values[-1], 0, MAX_TAU, allowed)
    taus = np.asarray(values)
    if taus.dtype.kind not in "iuf":
        raise TypeError(_complaint(name, allowed, values))
    wrong = ~((taus >= 0) & (taus <= MAX_TAU) & (taus == np.floor(taus)))
    if wrong.any():
        raise ValueError(_complaint(name, allowed, taus[wrong][0]))
    return taus.astype(np.int64)


_probability = partial(number, low=0, high=1)
_rate = partial(number, low=0, high=math.inf)
_time = partial(whole, low=0, high=MAX_STEPS)

RULES: dict[str, Callable[[str, Any], Any]] = {
    "alpha": _probability,
    "beta": _probability,
    "q": _probability,
    "density": _probability,
    "densities": partial(_sorted_set, each=_probability),
    "arrival_rate": _rate,
    "decay_rate": _rate,
    "update": partial(choice, options=("parallel", "random-sequential")),
    "distance": partial(choice, options=("positions", "empty-sites")),
    "start": partial(choice, options=("random", "even", "jam")),
    "branch": partial(choice, options=("stable", "even")),
    "length": partial(whole, low=2, high=MAX_LENGTH),
    "max_distance": partial(whole, low=1, high=MAX_LENGTH),
    "warmup": _time,
    "times": partial(_sorted_set, each=_time),
    "steps": partial(whole, low=1, high=MAX_STEPS),
    "every": partial(whole, low=1, high=MAX_STEPS),
    "samples": partial(whole, low=1, high=MAX_SAMPLES),
    "workers": partial(whole, low=1, high=1024),
    "seed": partial(whole, low=0, high=2**128 - 1),
    "tau": _taus,
    "normalize": flag,
    "progress": flag,
}


def check(name: str, value: Any) -> Any:
    """Return the parameter `name` as a plain Python value, or raise an error that names it."""
    return RULES[name](name, value)


def at_most(what: str, size: int, limit: int) -> None:
    """Refuse a request that is too large, before anything is allocated."""
    if size > limit:
        raise ValueError(f"{what} must be at most {limit:,}; got {size:,}")
