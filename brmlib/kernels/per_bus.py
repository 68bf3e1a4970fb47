"""The kernel for models Y and Z, where every bus has a hop probability of its own.

For the plain version of the rules, see `step` in models.py.
"""

import math

import numpy as np

from ..identity import CERTAIN  # a bus hops when 31 random bits are below its threshold
from ..models import ModelY
from . import generator
from .compiler import inline, kernel
from .engine import HOPS, TIME, Engine, State, log_departure
from .lanes import Word, aligned

TABULATED_AGES = 2**16
BUSES_A_DRAW = 16  # one draw of the generators gives 32 bits each to this many buses


class _PerBus(Engine):
    thresholds: np.ndarray  # by gap or by age
    # Only model Y has these two. When they are None, Numba compiles a kernel without ages.
    last_held: np.ndarray | None = None
    _rule: np.ndarray | None = None

    def __init__(self, length: int, positions: np.ndarray, seed: np.random.SeedSequence) -> None:
        super().__init__(length, seed, burst=10**7 // (positions.size + 200))
        self.buses = positions.astype(np.uint32)  # each bus is followed by its leader
        draws = positions.size // BUSES_A_DRAW + 1
        self._scratch = aligned((4, draws * BUSES_A_DRAW), np.uint32)

    def advance(self, steps: int, detector_stops: np.ndarray) -> np.ndarray:
        log = np.empty(steps * detector_stops.size, np.int64)
        if self.buses.size == 0:
            self.clock[TIME] += steps
            return log[:0]
        logged = advance(
            self.thresholds,
            self.last_held,
            self._rule,
            self.buses,
            self.length,
            self.random,
            self.clock,
            steps,
            detector_stops,
            log,
            np.empty_like(detector_stops),
            self._scratch,
        )
        return log[:logged]

    def state(self) -> State:
        state = super().state()
        state["buses"] = self.buses.astype(np.int64)
        return state

    def carry_on_from(self, state: State) -> None:
        super().carry_on_from(state)
        self.buses[:] = state["buses"]

    def positions(self) -> np.ndarray:
        return np.sort(self.buses).astype(np.int64)


class GapEngine(_PerBus):
    """Model Z, or any other `GapModel`, from its `thresholds` at every gap that the ring allows."""

    def __init__(
        self,
        length: int,
        positions: np.ndarray,
        seed: np.random.SeedSequence,
        thresholds: np.ndarray,
    ) -> None:
        super().__init__(length, positions, seed)
        self.thresholds = thresholds

    def state(self) -> State:
        state = super().state()
        state["thresholds"] = self.thresholds
        return state


class AgeEngine(_PerBus):
    """Model Y. A stop's age is the number of steps since it last held a bus."""

    last_held: np.ndarray

    def __init__(
        self, length: int, positions: np.ndarray, seed: np.random.SeedSequence, model: ModelY
    ) -> None:
        super().__init__(length, positions, seed)
        self._rule = np.array([model.alpha, model.beta, model.decay_rate])
        self.thresholds = np.zeros(TABULATED_AGES, np.uint32)  # age 0: a bus is still there
        tabulate_ages(self._rule, self.thresholds)
        self.last_held = np.zeros(length + 1, np.int64)

    def waiting(self) -> np.ndarray:
        ages: np.ndarray = self.time - self.last_held[:-1]
        return ages

    def state(self) -> State:
        state = super().state()
        state["last_held"] = self.last_held[:-1].copy()
        return state

    def carry_on_from(self, state: State) -> None:
        super().carry_on_from(state)
        self.last_held[:-1] = state.get("last_held", self.time)  # the kernel fills the last entry


# Rings that were pickled before version 1.4 name their engines, version 1.2's by these names.
ByGap = GapEngine
ByAge = AgeEngine


@inline
def _age_threshold(rule: np.ndarray, age: int) -> np.uint32:
    """The hop chance of equation (1) at this `age`, as a threshold for 31 random bits."""
    alpha = rule[0]
    beta = rule[1]
    decay_rate = rule[2]
    chance = beta + (alpha - beta) * math.exp(-decay_rate * age)
    return np.uint32(chance * CERTAIN + 0.5)


@kernel
def tabulate_ages(rule: np.ndarray, thresholds: np.ndarray) -> None:
    for age in range(1, TABULATED_AGES):
        thresholds[age] = _age_threshold(rule, age)


@inline
def _look_up_gaps(old: np.ndarray, length: int, thresholds: np.ndarray, out: np.ndarray) -> None:
    for bus in range(out.size):
        gap = np.uint32(old[bus + 1] - old[bus] - np.uint32(1))
        across_the_seam = np.uint32(gap + np.uint32(length))  # smaller only if gap has wrapped
        out[bus] = min(gap, across_the_seam)
    for bus in range(out.size):  # a separate loop, so that the one above is vectorised
        out[bus] = thresholds[out[bus]]


@inline
def _age_ahead(stop: int, last_held: np.ndarray, now: int) -> np.uint64:
    return np.uint64(now - last_held[np.uint64(stop) + np.uint64(1)])


@inline
def _look_up_ages(
    old: np.ndarray,
    last_held: np.ndarray,
    now: int,
    thresholds: np.ndarray,
    rule: np.ndarray,
    out: np.ndarray,
) -> None:
    for bus in range(out.size):
        last_held[old[bus]] = now
    last_held[-1] = last_held[0]
    first_beyond = 0
    for bus in range(out.size):  # with no call in it, this loop keeps all it needs in registers
        age = _age_ahead(old[bus], last_held, now)
        if age >= TABULATED_AGES:
            break
        out[bus] = thresholds[age]
        first_beyond = bus + 1
    for bus in range(np.uint64(first_beyond), np.uint64(out.size)):
        age = _age_ahead(old[bus], last_held, now)
        out[bus] = thresholds[age] if age < TABULATED_AGES else _age_threshold(rule, age)


@inline
def _hop(
    old: np.ndarray, new: np.ndarray, bits: np.ndarray, own_thresholds: np.ndarray, length: int
) -> int:
    """Move the buses from `old` to `new`, and return the number of hops.

    All arithmetic is kept to 32 bits, so that twice as many buses fit in a register.
    """
    hops = np.uint32(0)
    for bus in range(own_thresholds.size):
        hop = np.uint32(np.uint32(bits[bus] >> 1) < own_thresholds[bus])
        stop = np.uint32(old[bus] + hop)
        new[bus] = np.uint32(0) if stop == np.uint32(length) else stop
        hops = np.uint32(hops + hop)
    return int(hops)


@inline
def _next_to_leave(buses: np.ndarray, detector_stops: np.ndarray, due: np.ndarray) -> None:
    """Fill `due` with the index of the nearest bus at or behind each detector."""
    if detector_stops.size == 0:
        return
    count = buses.size
    lowest = 0  # the bus on the stop with the lowest number
    for bus in range(1, count):
        if buses[bus] < buses[bus - 1]:
            lowest = bus
    passed = 0
    for detector in range(detector_stops.size):
        while passed < count and buses[(lowest + passed) % count] <= detector_stops[detector]:
            passed += 1
        due[detector] = (lowest + passed - 1) % count


@kernel
def advance(
    thresholds: np.ndarray,
    last_held: np.ndarray | None,
    rule: np.ndarray | None,
    buses: np.ndarray,
    length: int,
    random: np.ndarray,
    clock: np.ndarray,
    steps: int,
    detector_stops: np.ndarray,
    log: np.ndarray,
    due: np.ndarray,
    scratch: np.ndarray,
) -> int:
    count = buses.size
    draws = (count + BUSES_A_DRAW - 1) // BUSES_A_DRAW
    old = scratch[0]
    new = scratch[1]
    bits = scratch[2][: draws * BUSES_A_DRAW]
    own_thresholds = scratch[3][:count]
    hops = 0
    logged = 0
    for index in range(count):
        old[index] = buses[index]
    _next_to_leave(buses, detector_stops, due)
    for now in range(clock[TIME] + 1, clock[TIME] + steps + 1):
        old[count] = old[0]  # the last bus's leader
        if last_held is None:
            _look_up_gaps(old, length, thresholds, own_thresholds)
        else:
            _look_up_ages(old, last_held, now, thresholds, rule, own_thresholds)
        generator.fill(bits, random)
        hops += _hop(old, new, bits, own_thresholds, length)
        for detector in range(detector_stops.size):
            bus = np.uint64(due[detector])
            stop = detector_stops[detector]
            left: Word = (old[bus] == stop) & (new[bus] != stop)
            logged = log_departure(detector, left, now, log, logged)
            next_due = due[detector] - left  # the bus behind, if this one has left
            due[detector] = count - 1 if next_due < 0 else next_due
        old, new = new, old
    for index in range(count):
        buses[index] = old[index]
    clock[TIME] += steps
    clock[HOPS] += hops
    return logged
