"""The engine for a model that overrides `step`. It has no kernel, and calls that method instead."""

import copy
from dataclasses import FrozenInstanceError

import numpy as np

from ..identity import Model, Stops
from ..models import BusRoute, ModelY
from .engine import DETECTOR_BITS, HOPS, TIME, Detectors, Engine, State
from .lanes import BLOCK

_FIRST_GENERATOR = slice(0, None, BLOCK)  # its four words, among those of an engine's generators
_FIXED = (
    "Inherited parameters are fixed, as are those of a frozen dataclass. To change one in mid-run, "
    "go on with ring = ring.copy(new_model), which starts the state on self afresh"
)


class StepEngine(Engine):
    def __init__(
        self, length: int, positions: np.ndarray, seed: np.random.SeedSequence, model: Model
    ) -> None:
        super().__init__(length, seed, burst=40_000 // (length + 1_000))
        self.model = model
        self._bus = np.zeros(length, bool)
        self._bus[positions] = True
        self._waiting: np.ndarray = np.zeros(length, int if isinstance(model, ModelY) else bool)
        self.rng = np.random.Generator(np.random.SFC64(seed))

    def detectors(self) -> Detectors:
        """Every stop has one, because under a user's rule the stops need not be alike."""
        return Detectors.spaced(self.length, self.length)

    def advance(self, steps: int, detector_stops: np.ndarray) -> np.ndarray:
        first = self.time + 1
        departures = np.array([self._take_a_step() for _ in range(steps)])
        seen = np.flatnonzero(departures.take(detector_stops, axis=1))
        step, detector = np.divmod(seen, detector_stops.size)
        log: np.ndarray = (first + step) << DETECTOR_BITS | detector
        return log

    def _take_a_step(self) -> np.ndarray:
        """Call the model's `step`, and return for each stop whether a bus left it."""
        self._load_generator()
        try:
            returned = self.model.step(self._bus.copy(), self._waiting.copy(), self.rng)
        except FrozenInstanceError as error:
            raise FrozenInstanceError(
                f"{type(self.model).__name__}.step {error}. {_FIXED}"
            ) from error
        bus, waiting = self._checked_arrays(returned)
        departures = self._checked_departures(bus)
        random = self.random.copy()
        random[_FIRST_GENERATOR] = self.rng.bit_generator.state["state"]["state"]
        clock = self.clock.copy()
        clock[TIME] += 1
        clock[HOPS] += np.count_nonzero(departures)
        # In one statement, so that an error or Ctrl-C leaves the ring at the end of a whole step.
        self._bus, self._waiting, self.random, self.clock = bus, waiting, random, clock
        return departures

    def _load_generator(self) -> None:
        """The rule draws from the first of the engine's generators, which a copy takes over."""
        self.rng.bit_generator.state = {
            "bit_generator": "SFC64",
            "state": {"state": self.random[_FIRST_GENERATOR]},
            "has_uint32": 0,
            "uinteger": 0,
        }

    def _checked_arrays(self, returned: object) -> Stops:
        name = type(self.model).__name__
        parts = list(returned) if isinstance(returned, tuple | list) else [returned]
        arrays = [part for part in parts if isinstance(part, np.ndarray)]
        if not len(arrays) == len(parts) == 2:
            kinds = ", ".join(type(part).__name__ for part in parts[:4])
            raise TypeError(
                f"{name}.step must return two arrays, as in `return bus, waiting`; got {kinds}"
            )
        bus, waiting = arrays
        if not bus.shape == waiting.shape == (self.length,):
            raise ValueError(
                f"{name}.step must return bus and waiting with one entry for each of the "
                f"{self.length:,} stops; got the shapes {bus.shape} and {waiting.shape}"
            )
        if bus.dtype != bool:
            raise TypeError(
                f"{name}.step must return bus first, as an array of True and False; "
                f"got an array of {bus.dtype}"
            )
        return bus.copy(), waiting.copy()  # the rule may keep its arrays, and write into them

    def _checked_departures(self, after: np.ndarray) -> np.ndarray:
        departures: np.ndarray = self._bus & ~after
        arrivals = after & ~self._bus
        is_wrong = departures != np.concatenate([arrivals[1:], arrivals[:1]])  # np.roll is slower
        if np.count_nonzero(is_wrong) == 0:
            return departures
        if after.sum() != self._bus.sum():
            fault = f"the number of buses went from {self._bus.sum():,} to {after.sum():,}"
        else:
            stop = np.flatnonzero(is_wrong & departures)[0]
            fault = f"the bus at stop {stop} went back, jumped, or moved to a stop that was taken"
        raise ValueError(
            f"{type(self.model).__name__}.step made an impossible move in step {self.time + 1:,}: "
            f"{fault}. Each bus must stay, or move to the next stop if that stop was free when "
            "the step began"
        )

    def state(self) -> State:
        state = super().state()
        state["waiting"] = self.waiting()
        return state

    def carry_on_from(self, state: State) -> None:
        super().carry_on_from(state)
        if "waiting" in state:
            self._waiting = state["waiting"]
        elif "last_held" in state and isinstance(self.model, ModelY):
            self._waiting = state["time"] - state["last_held"]

    def positions(self) -> np.ndarray:
        return np.flatnonzero(self._bus)

    def waiting(self) -> np.ndarray:
        return copy.deepcopy(self._waiting)  # its entries may be lists, for example

    def _queues(self) -> np.ndarray:
        """The passengers in the second array: in a structured array, its first field."""
        names = self._waiting.dtype.names
        return self._waiting[names[0]] if names else self._waiting

    def passengers(self) -> np.ndarray:
        found = np.zeros(self.length, bool)
        if isinstance(self.model, BusRoute):
            found[self._queues().nonzero()[0]] = True
        found[self._bus] = False
        return found

    def set_passengers(self, waiting: np.ndarray) -> None:
        changed = waiting != self.passengers()  # the other stops keep their counts
        self._queues()[changed] = waiting[changed]
