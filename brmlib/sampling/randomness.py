"""Checking that a user's `step` takes all its randomness from its `rng`."""

import copy
import pickle
import random
from contextlib import suppress

import numpy as np

from ..identity import Model
from ..kernels.own_step import StepEngine
from ..ring import Ring

_STEPS = 50
_NUMPYS_GENERATORS = np.random.Generator | np.random.BitGenerator | np.random.RandomState
_CURE = "Draw every random number from the `rng` that step is given, as in rng.random(bus.size)"


def first_steps(model: Model, density: float, length: int) -> tuple[int, bytes, bytes]:
    """A ring's hops, buses and passengers after a few steps from a fixed seed."""
    ring = Ring(model, length, density, seed=0)
    ring.run(_STEPS)
    assert isinstance(ring.engine, StepEngine)
    for name, value in vars(ring.engine.model).items():
        if _holds_a_generator(value, apart_from=ring.engine.rng):
            raise ValueError(
                f"{type(model).__name__} keeps a random generator in self.{name}. Each sample has "
                f"a copy of the model, so all of them would draw the same numbers. {_CURE}. A "
                "frozen SciPy distribution, such as poisson(0.01), holds a generator too: keep "
                "only its parameters, and write poisson.rvs(0.01, size=bus.size, random_state=rng)"
            )
    return ring.hops, ring.positions.tobytes(), ring.passengers.tobytes()


def _holds_a_generator(value: object, apart_from: np.random.Generator) -> bool:
    copies: dict[int, object] = {id(apart_from): None}  # it ends up with all that `value` holds
    with suppress(TypeError):  # such as a module or an open file
        copy.deepcopy(value, copies)
    return any(isinstance(one, _NUMPYS_GENERATORS | random.Random) for one in copies.values())


def check_randomness(model: Model, density: float, length: int) -> None:
    """Refuse a rule that the seed does not fix. A stray draw in a later step goes unseen."""
    before = _states_of_global_generators(model)
    is_repeated = first_steps(model, density, length) == first_steps(model, density, length)
    if not is_repeated or _states_of_global_generators(model) != before:
        raise ValueError(
            f"{type(model).__name__}.step depends on something that the seed does not fix, such "
            f"as np.random, or a global generator or counter. {_CURE}, and keep any state on self"
        )


def _states_of_global_generators(model: Model) -> bytes:
    """These show a draw even if it is for so rare an event that the first steps do not."""
    names = getattr(model.step, "__globals__", {})
    users = [value for value in names.values() if isinstance(value, _NUMPYS_GENERATORS)]
    of_numpy = np.random.get_state(legacy=False)  # noqa: NPY002 (the very generator to watch)
    return pickle.dumps([of_numpy, random.getstate(), users])
