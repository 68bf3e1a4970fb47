"""A model's rule: whether a user wrote it, and the table of a rule that depends only on the gap."""

import hashlib
import inspect
import reprlib
from collections.abc import Callable
from dataclasses import fields

import numpy as np

from .._helpers import checks
from .model import Model, is_ours, parameters

CERTAIN = 2**31  # probability 1, in the fixed-point units that the kernels use
_RULE = "hop_probability"


def has_gap_rule(model: Model) -> bool:
    return hasattr(model, _RULE)


def users_step(model: Model) -> Callable[..., object] | None:
    """The model's method `step`, if a user's class defines one, whatever its arguments."""
    owner = next(kind for kind in type(model).__mro__ if "step" in vars(kind))
    is_a_method = not is_ours(owner) and "step" not in parameters(model) and callable(model.step)
    return model.step if is_a_method else None


def has_own_step(model: Model) -> bool:
    """Whether a user's class has a method that can be called as `step(bus, waiting, rng)`."""
    step = users_step(model)
    if step is None:
        return False
    try:
        inspect.signature(step).bind("bus", "waiting", "rng")
    except TypeError:
        return False
    return True


def idle_methods(model: Model) -> list[str]:
    """The methods of a user's class that has no rule, so that no ring ever calls them."""
    users = [kind for kind in type(model).__mro__ if not is_ours(kind) and kind is not object]
    members = {name: value for kind in users for name, value in vars(kind).items()}
    if users_step(model) or _RULE in members.keys() | vars(model).keys():
        return []
    methods = []
    for name, value in members.items():
        is_special = name.startswith("_") and name.endswith("_")
        is_a_method = inspect.isfunction(value) or isinstance(value, staticmethod | classmethod)
        is_a_parameter = parameters(model).get(name) is value  # such as a default function
        if is_a_method and not is_special and not is_a_parameter:
            methods.append(name)
    return methods


def apply_rule(model: Model, gaps: np.ndarray) -> np.ndarray:
    try:
        return np.asarray(getattr(model, _RULE)(gaps))
    except (TypeError, ValueError) as error:
        error.add_note(
            f"{_RULE}(self, gap) is given an array of gaps. Write it with NumPy, such as "
            "numpy.where in place of `if`, and numpy.exp in place of math.exp."
        )
        raise
    except IndexError as error:
        error.add_note(f"{_RULE} must give a chance for every gap, here up to {gaps.max():,}.")
        raise


def hop_chances(model: Model, longest_gap: int) -> np.ndarray:
    """The chance of a hop at each gap from 0 to `longest_gap`."""
    return np.append(0, hop_chances_at(model, np.arange(1, longest_gap + 1)))


def hop_chances_at(model: Model, gaps: np.ndarray) -> np.ndarray:
    chances = apply_rule(model, gaps)
    is_numbers = checks.is_numeric(chances) or chances.dtype == bool
    if not is_numbers or chances.shape not in ((), (1,), gaps.shape):
        raise ValueError(
            f"{_RULE} must return a number for each gap; for {gaps.size} gaps, "
            f"{model!r} gave {reprlib.repr(chances.tolist())}"
        )
    if not np.all((chances >= 0) & (chances <= 1)):
        raise ValueError(f"{_RULE} must be from 0 to 1; {model!r} gave {chances}")
    return np.broadcast_to(chances, gaps.shape)


def _has_users_rule(model: Model) -> bool:
    return has_gap_rule(model) and not is_ours(type(model)) and not has_own_step(model)


def depends_on_other_gaps(model: Model, longest_gap: int) -> bool:
    """Whether a user's rule gives a gap another probability if the rest of the array changes."""
    if not _has_users_rule(model) or longest_gap < 2:
        return False
    table = hop_chances(model, longest_gap)
    divide = longest_gap // 2
    shorter = np.arange(1, divide + 1)
    longer_in_reverse = np.arange(longest_gap, divide, -1)
    for gaps in (shorter, longer_in_reverse):
        try:
            probabilities = hop_chances_at(model, gaps.copy())
        except (IndexError, ValueError):  # it works only on the whole table
            return True
        if not np.allclose(probabilities, table[gaps], rtol=0, atol=1 / CERTAIN):
            return True
    return False


def rule_digest(model: Model, longest_gap: int) -> str | None:
    """A hash of a user's hop chances, to detect an edited rule. None without a user's rule.

    It leaves out the last digits, which a simulation ignores, and in which computers differ.
    """
    if not _has_users_rule(model):
        return None
    parts = np.rint(hop_chances(model, longest_gap) * CERTAIN).astype("<u4")
    return hashlib.sha256(parts.tobytes()).hexdigest()[:16]


def fingerprint(model: Model, longest_gap: int) -> str:
    """A text that identifies the model's dynamics, and is the same in every process."""
    digest = rule_digest(model, longest_gap)
    if digest:
        return f"{type(model).__name__}, {digest}"
    # Without a user's rule, only the fields inherited from brmlib's class reach the kernel.
    ours = next(kind for kind in type(model).__mro__ if is_ours(kind))
    values = [getattr(model, field.name) for field in fields(ours)]
    return f"{type(model).__name__}, {ours.__name__}{values}"
