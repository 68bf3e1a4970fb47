"""One ring of stops, evolving under one model."""

from collections.abc import Iterable, Iterator
from typing import TypedDict

import numpy as np
from numpy.typing import ArrayLike

from ._helpers import checks
from ._helpers.checks import Seed
from .copies import as_a_copy
from .identity import Model, has_own_step, snapshot
from .kernels.choice import engine_for, engine_for_saved_state
from .kernels.engine import NO_DETECTORS, Detectors, State, to_headways
from .model_checks import check_model
from .models import BusRoute, ModelY

_USUAL_DENSITY = 0.1
_TO_MOVE_BUSES = "to put buses elsewhere, make a new Ring with their stops as its start"
_TO_ADD_PASSENGERS = "edit ring.passengers.copy(), and assign that to ring.passengers"
_TO_CHANGE_WAITING = "change it in the model's step, or assign to ring.passengers"
_OUR_ATTRIBUTES = ("_model", "_seed", "engine")
_FixedSeed = int | np.random.SeedSequence


class _Pickled(TypedDict):
    """What a pickle of a ring holds. Every later version has to read these keys."""

    format: int
    model: Model
    seed: _FixedSeed
    state: State
    users: dict[str, object]  # any attributes that a user has added


class Ring:
    """A circular route of `length` stops, with round(density × length) buses and no passengers.

    A ring can be pickled, and every later version of brmlib runs it on to the same history. If its
    model overrides `step`, that history also depends on the method's code and on NumPy's version.

    Parameters
    ----------
    model
        The rules, such as ``BusRoute()``.
    length, density
        L, the number of stops, from 2 to 10⁷, and c, the buses per stop, from 0 to 1. The density
        is 0.1 unless it is given, or follows from the stops in `start`.
    seed
        The same seed gives the same history, however it is cut into calls of `run`. It may be
        anything that NumPy takes as a seed, a generator included. None draws a fresh one.
    start
        How the buses are placed: ``"random"``, ``"even"`` (equal gaps), ``"jam"`` (nose to tail),
        or a list of stops.

    Examples
    --------
    >>> ring = brm.Ring(brm.NaSch(q=1), length=10, density=0.3, start="jam")
    >>> ring.run(2)
    >>> ring.time, ring.hops, ring.positions
    (2, 3, array([0, 2, 4]))
    """

    def __init__(
        self,
        model: Model,
        length: int = 10_000,
        density: float | None = None,
        seed: Seed = None,
        start: str | Iterable[int] = "random",
    ) -> None:
        seed = _checked_seed(seed)
        length = checks.length("length", length)
        share = _USUAL_DENSITY if density is None else checks.probability("density", density)
        buses = bus_count(share, length)
        if isinstance(start, str):
            positions = _place(buses, length, checks.start("start", start), seed)
        else:
            positions = checks.stops("start", start, length)
            if density is not None and buses != positions.size:
                raise ValueError(
                    f"density must be left out, or be the {positions.size / length:g} that the "
                    f"stops in start give; got {density}"
                )
        self._begin(check_model(model, length - positions.size), seed, length, positions)

    def _begin(self, model: Model, seed: _FixedSeed, length: int, positions: np.ndarray) -> None:
        self._model = snapshot(model)
        self._seed = seed
        _, moving = streams(seed)
        self.engine = engine_for(self._model, length, positions, moving)

    def copy(self, model: Model | None = None, seed: Seed = None) -> "Ring":
        """Make an independent ring with the same buses, passengers, time and hops.

        With neither argument, the copy has the same `model`, state included, and the same future.

        Parameters
        ----------
        model
            The copy's rules from here on; None keeps this ring's. Passengers stay only under a
            `BusRoute`. A `ModelY` that takes over from another kind of model treats every stop as
            just vacated. The second array of an overridden `step`, such as a count of passengers,
            is kept whole if the new model has the same `step` method or class name. Any state on
            `self` starts from the new model's attributes.
        seed
            With a seed, as for `Ring`, the copy uses new random numbers from here on. With None it
            uses the random numbers that this ring would use next.

        Returns
        -------
        Ring
            The copy. Running it does not change this ring.

        Examples
        --------
        >>> ring = brm.Ring(brm.BusRoute(0.01), length=100, start=[0, 1, 2, 50], seed=1)
        >>> ring.run(500)
        >>> busier = ring.copy(brm.BusRoute(0.02))
        >>> busier.run(100)
        >>> ring.time, busier.time
        (500, 600)
        """
        state = self.engine.state()
        new_seed = self.seed
        if seed is not None:
            new_seed = _checked_seed(seed)
            del state["random"]
        if model is None:
            same = Ring.__new__(Ring)
            same._resume(self._model, new_seed, state)  # noqa: SLF001
            return same
        duplicate = Ring(model, self.length, seed=new_seed, start=state["buses"])
        _adapt(state, self._model, model)
        duplicate._carry_on_from(state)
        return duplicate

    __copy__ = copy

    def _resume(self, model: Model, seed: _FixedSeed, state: State) -> None:
        """Become the ring that had `state`. Its model was checked when that ring was made."""
        self._model = snapshot(model)
        self._seed = seed
        _, moving = streams(seed)
        self.engine = engine_for_saved_state(state, self._model, moving)
        self._carry_on_from(state)

    def _carry_on_from(self, state: State) -> None:
        self.engine.carry_on_from(state)
        if isinstance(self._model, BusRoute) and "waiting" not in state:
            self.engine.set_passengers(state["passengers"])

    def __getstate__(self) -> _Pickled:
        users = {name: value for name, value in vars(self).items() if name not in _OUR_ATTRIBUTES}
        return _Pickled(
            format=1, model=self._model, seed=self._seed, state=self.engine.state(), users=users
        )

    def __setstate__(self, pickled: _Pickled) -> None:
        if "engine" in pickled:  # before version 1.4, a pickle held the ring's own attributes
            vars(self).update(pickled)
            pickled = self.__getstate__()
        self._resume(pickled["model"], pickled["seed"], pickled["state"])
        vars(self).update(pickled["users"])

    @property
    def seed(self) -> int | np.random.SeedSequence:
        """The seed that repeats this ring's random numbers, even if none was given."""
        return self._seed

    @property
    def model(self) -> Model:
        """A copy of the ring's own model, with any state that its `step` has put on `self`."""
        return snapshot(self._model)

    @property
    def length(self) -> int:
        """The number of stops."""
        return self.engine.length

    @property
    def time(self) -> int:
        """Steps taken so far."""
        return self.engine.time

    @property
    def hops(self) -> int:
        """Hops made by all buses since time 0."""
        return self.engine.hops

    @property
    def positions(self) -> np.ndarray:
        """The stops that hold a bus, in increasing order. Buses move toward higher numbers.

        The array is a copy, so writing into it moves no bus.
        """
        return as_a_copy(self.engine.positions(), _TO_MOVE_BUSES)

    @property
    def passengers(self) -> np.ndarray:
        """For each stop, whether passengers wait there. Only `BusRoute` ever has any.

        The array is a copy. To change the ring's passengers, assign a whole array.

        Examples
        --------
        >>> ring = brm.Ring(brm.BusRoute(), length=6, start=[0])
        >>> waiting = ring.passengers.copy()
        >>> waiting[2:4] = True
        >>> ring.passengers = waiting
        >>> ring.passengers.astype(int)
        array([0, 0, 1, 1, 0, 0])
        """
        return as_a_copy(self.engine.passengers(), _TO_ADD_PASSENGERS)

    @passengers.setter
    def passengers(self, waiting: ArrayLike) -> None:
        if not isinstance(self._model, BusRoute):
            raise TypeError(f"only a BusRoute has passengers; this ring runs {self._model!r}")
        given = np.asarray(waiting)
        if given.shape != (self.length,) or not np.isin(given, (0, 1)).all():
            raise ValueError(f"passengers must be True or False for each of {self.length:,} stops")
        if given[self.positions].any():
            raise ValueError("passengers must be False at the stops that hold a bus, in positions")
        self.engine.set_passengers(given.astype(bool))

    @property
    def waiting(self) -> np.ndarray:
        """A copy of what the stops remember: the second array of the model's `step`.

        It holds the passengers of a `BusRoute`, as counts if your rule counts them, and the times
        of `ModelY`. The other models leave it all False.
        """
        return as_a_copy(self.engine.waiting(), _TO_CHANGE_WAITING)

    @property
    def gaps(self) -> np.ndarray:
        """The number of empty stops ahead of each bus in `positions`."""
        positions = self.engine.positions()
        leaders = np.roll(positions, -1)
        gaps: np.ndarray = (leaders - positions - 1) % self.length
        return gaps

    def run(self, steps: int) -> None:
        """Advance the ring in place. After Ctrl-C its state is valid, and it can run on.

        Only the state that your own `step` keeps on `self` can be left half updated.

        Parameters
        ----------
        steps
            The number of steps to take, a whole number from 0 to 10¹¹.

        Examples
        --------
        >>> ring = brm.Ring(brm.NaSch(q=1), length=10, start=[0, 5])
        >>> ring.run(3)
        >>> ring.time, ring.positions.tolist()
        (3, [3, 8])
        """
        for _ in self.bursts(checks.time("steps", steps), NO_DETECTORS):
            pass

    def bursts(self, steps: int, detectors: Detectors) -> Iterator[np.ndarray]:
        # For measurements: run in short bursts, and yield the time headways that ended in each.
        burst = self.engine.burst
        for done in range(0, steps, burst):
            log = self.engine.advance(min(burst, steps - done), detectors.places)
            found = to_headways(log, detectors.last)
            yield log[:found]

    def __repr__(self) -> str:
        return f"<Ring of {self.length} stops under {self.model} at time {self.time}>"


def unchecked_ring(model: Model, length: int, density: float, seed: _FixedSeed, start: str) -> Ring:
    """A `Ring` for one sample of a measurement, which has checked all of these already."""
    ring = Ring.__new__(Ring)
    positions = _place(bus_count(density, length), length, start, seed)
    ring._begin(model, seed, length, positions)  # noqa: SLF001
    return ring


def _checked_seed(seed: Seed) -> _FixedSeed:
    return seed if isinstance(seed, np.random.SeedSequence) else checks.seed("seed", seed)


def _adapt(state: State, old: Model, new: Model) -> None:
    """Change the second array of the `old` model's own `step` into what the `new` one can use."""
    # Running a class's cell again makes a new class of the same name.
    is_alike = type(new).step == type(old).step or type(new).__qualname__ == type(old).__qualname__
    if "waiting" not in state or (has_own_step(new) and is_alike):
        return
    waiting = state.pop("waiting")
    if isinstance(old, ModelY) and isinstance(new, ModelY):
        state["last_held"] = state["time"] - waiting.astype(np.int64)


def bus_count(density: float, length: int) -> int:
    """The number of buses on a ring, N = round(cL)."""
    return round(density * length)


def streams(seed: _FixedSeed) -> list[np.random.SeedSequence]:
    """Two independent seed sequences: one for placing the buses and one for moving them."""
    if isinstance(seed, int):
        return np.random.SeedSequence(seed).spawn(2)
    return np.random.SeedSequence(seed.entropy, spawn_key=seed.spawn_key).spawn(2)  # a fresh copy


def _place(buses: int, length: int, start: str, seed: _FixedSeed) -> np.ndarray:
    order = np.arange(buses, dtype=np.int64)
    if start == "jam" or buses == 0:
        return order
    if start == "even":
        return order * length // buses
    # Each stop draws a random key, and those with the lowest keys get a bus.
    # The keys are raw bits, whose stream NumPy promises never to change.
    placing, _ = streams(seed)
    random_keys = np.random.SFC64(placing).random_raw(length)
    highest_chosen = np.partition(random_keys, buses - 1)[buses - 1]
    return np.flatnonzero(random_keys <= highest_chosen)[:buses]
