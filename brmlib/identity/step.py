"""Whether a user's model has a rule of its own, in a method `step`."""

import inspect
from collections.abc import Callable

from .model import Model, parameters


def users_step(model: Model) -> Callable[..., object] | None:
    """The model's method `step`, if a user's class defines one, whatever its arguments."""
    owner = next(kind for kind in type(model).__mro__ if "step" in vars(kind))
    if owner.__module__.startswith("brmlib."):
        return None
    is_a_method = "step" not in parameters(model) and callable(model.step)
    return model.step if is_a_method else None


def takes_a_step(method: Callable[..., object]) -> bool:
    """Whether `method` can be called with the arguments of a rule."""
    try:
        inspect.signature(method).bind("bus", "waiting", "rng")
    except TypeError:
        return False
    return True


def has_own_step(model: Model) -> bool:
    step = users_step(model)
    return step is not None and takes_a_step(step)
