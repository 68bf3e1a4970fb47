"""A model's name in a legend."""

from dataclasses import fields
from inspect import signature
from numbers import Real

from .model import Model, parameters, plain
from .rule import has_own_step

_SYMBOLS = {"arrival_rate": "λ", "decay_rate": "Λ", "alpha": "α", "beta": "β"}
_ALWAYS_NAMED = ("arrival_rate", "decay_rate", "q")


def short_name(model: Model) -> str:
    """The class, its rate or q, and any other simple parameter that was changed."""
    defaults = {field.name: plain(field.default) for field in fields(model)}
    arguments = {*defaults, *signature(type(model)).parameters}
    parts = [type(model).__name__]
    for name, value in parameters(model).items():
        is_state = has_own_step(model) and name not in arguments
        if is_state or not isinstance(value, Real | str):
            continue
        if name in _ALWAYS_NAMED or value != defaults.get(name):
            symbol = _SYMBOLS.get(name, name)
            parts.append(value if isinstance(value, str) else f"{symbol} = {float(value):g}")
    return ", ".join(parts)
