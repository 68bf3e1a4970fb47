"""What every engine offers to a `Ring`, and the detectors that time departures."""

from abc import ABC, abstractmethod
from typing import NamedTuple, NotRequired, TypedDict

import numpy as np

from . import generator
from .compiler import check_settings, inline, kernel

DETECTORS = 32  # if all stops are alike, neighbouring detectors would only repeat each other
TIME = 0  # indices into an engine's clock
HOPS = 1
_NEVER = -1
# A logged departure is one number: its step, and in the lowest bits its detector.
DETECTOR_BITS = 24  # enough for a detector at every stop of the longest ring
_DETECTOR_MASK = 2**DETECTOR_BITS - 1


class RouteChances(NamedTuple):
    """The bus route's α, β and λ."""

    alpha: float
    beta: float
    arrival: float


class Detectors(NamedTuple):
    """Stops at which departures are timed, and the step of the latest one at each."""

    places: np.ndarray
    last: np.ndarray

    @classmethod
    def spaced(cls, count: int, length: int) -> "Detectors":
        count = min(count, length)
        places = np.arange(count, dtype=np.int64) * length // max(count, 1)
        return cls(places, np.full(count, _NEVER))


NO_DETECTORS = Detectors.spaced(0, 0)


@inline
def log_departure(detector: int, departures: int, now: int, log: np.ndarray, logged: int) -> int:
    """Log 0 or 1 `departures`, and return the log's new size.

    It writes in either case, because a branch on a coin toss would be slow.
    """
    log[np.uint64(logged)] = now << DETECTOR_BITS | detector
    return logged + departures


@kernel
def to_headways(log: np.ndarray, last: np.ndarray) -> int:
    """Turn logged departures into headways, in place, and say how many there are."""
    found = 0
    for departure in log:
        now = departure >> DETECTOR_BITS
        detector = np.uint64(departure & _DETECTOR_MASK)
        log[np.uint64(found)] = now - last[detector]
        found += last[detector] != _NEVER  # a detector's first departure ends no headway
        last[detector] = now
    return found


class State(TypedDict):
    """A ring at one moment, whatever its engine. Pickles hold these keys: never rename one."""

    time: int
    hops: int
    buses: np.ndarray  # their stops, in the order in which they take their random numbers
    passengers: np.ndarray  # for each stop
    random: NotRequired[np.ndarray]  # the generators' words
    last_held: NotRequired[np.ndarray]  # for model Y: when each stop last held a bus
    thresholds: NotRequired[np.ndarray]  # for a gap model, whose code may be edited later
    waiting: NotRequired[np.ndarray]  # for a user's `step`: its second array


class Engine(ABC):
    """The state of one ring, in the layout that suits its kernel."""

    def __init__(self, length: int, seed: np.random.SeedSequence, burst: int) -> None:
        check_settings()
        self.length = length
        # Steps that take some milliseconds; Ctrl-C acts between bursts. Never tune them: the
        # pilots' budget counts bursts, so other ones would change what a seed gives.
        self.burst = 1 + burst
        self.clock = np.zeros(2, np.int64)  # updated by the kernel, so it always matches the state
        self.random = generator.seeded(seed)

    @property
    def time(self) -> int:
        return int(self.clock[TIME])

    @property
    def hops(self) -> int:
        return int(self.clock[HOPS])

    def detectors(self) -> Detectors:
        """New detectors, at the stops where this engine's headways are timed."""
        return Detectors.spaced(DETECTORS, self.length)

    def state(self) -> State:
        return State(
            time=self.time,
            hops=self.hops,
            buses=self.positions(),
            passengers=self.passengers(),
            random=self.random.copy(),
        )

    def carry_on_from(self, state: State) -> None:
        """Take over `state` in a new engine, whose buses are already at the right stops."""
        self.clock[TIME] += state["time"]
        self.clock[HOPS] += state["hops"]
        self.random[:] = state.get("random", self.random)

    @abstractmethod
    def advance(self, steps: int, detector_stops: np.ndarray) -> np.ndarray:
        """Take `steps` steps, and return the log of departures from the `detector_stops`."""

    @abstractmethod
    def positions(self) -> np.ndarray:
        """The stops that hold a bus, in increasing order."""

    def passengers(self) -> np.ndarray:
        """For each stop, whether passengers wait there."""
        return np.zeros(self.length, dtype=bool)

    def waiting(self) -> np.ndarray:
        """The second array of the model's `step`."""
        return self.passengers()

    def set_passengers(self, waiting: np.ndarray) -> None:
        """Have passengers at the stops where `waiting` is true, and at no others."""
        raise NotImplementedError
