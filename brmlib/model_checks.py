"""Errors and warnings for a model that would not run as its author means it to."""

import inspect
import warnings

from .identity import Model, check_defaults, has_own_step
from .identity.rule import depends_on_other_gaps, idle_methods, users_step
from .models import TASEP, BusRoute, ModelY, ModelZ, NaSch

_STEP = "step(self, bus, waiting, rng)"


def never_hops(model: object) -> bool:
    """Whether one of the five models has parameters under which no bus can ever move."""
    if type(model) is NaSch or type(model) is TASEP:
        return model.q == 0
    if type(model) is BusRoute:
        return model.alpha == 0 and 0 in (model.beta, model.arrival_rate)
    if type(model) is ModelY or type(model) is ModelZ:
        return model.alpha == 0 and 0 in (model.beta, model.decay_rate)
    return False


def check_model(model: object, longest_gap: int) -> Model:
    """Return `model`, or raise an error if it cannot run with gaps up to `longest_gap`."""
    if not isinstance(model, Model):
        raise TypeError(
            "model must be a BusRoute(...), ModelY(...), ModelZ(...), NaSch(...) or TASEP(...); "
            f"got {model!r}. For a rule of your own, subclass one of them, override {_STEP}, "
            "and pass an instance of your class; see help(brmlib.BusRoute.step)"
        )
    check_defaults(model)
    name = type(model).__name__
    if has_own_step(model):
        _check_parallel(model)
        return model
    step = users_step(model)
    if step:
        raise TypeError(
            f"{name}.step must be defined as {_STEP}, even if it does not use them all; got "
            f"step{inspect.signature(step)}. If it is not meant as the rule, give it another name"
        )
    idle = idle_methods(model)
    if idle:
        warnings.warn(
            f"{name} defines {', '.join(idle)}, but neither {_STEP} nor "
            "hop_probability(self, gap), so it runs the rule of its base class",
            stacklevel=3,
        )
    if depends_on_other_gaps(model, longest_gap):
        warnings.warn(
            f"the hop_probability of {name} gives one gap different probabilities in different "
            "arrays. It is given all possible gaps, and never sees the gaps of the ring's buses. "
            f"For a rule that looks at other buses, override {_STEP}",
            stacklevel=3,
        )
    return model


def _check_parallel(model: Model) -> None:
    reason = (
        f"{type(model).__name__} overrides step, which is possible only under parallel updating"
    )
    if isinstance(model, TASEP):
        raise TypeError(f"{reason}; subclass NaSch, the parallel form of TASEP")
    if isinstance(model, BusRoute) and model.update != "parallel":
        raise ValueError(f"update must be 'parallel'; got {model.update!r}. {reason}")
