"""The kernel for BRMRSU and TASEP, in which a step is L updates of randomly picked stops.

BRMRSU is the bus-route model with random-sequential updating. For the plain version of both rules,
see `step` in models.py.
"""

import math

import numpy as np

from . import generator
from .compiler import inline, kernel
from .engine import HOPS, TIME, Engine, RouteChances, log_departure
from .lanes import Word

# A stop's states. They change in a cycle: vacant, passengers waiting, bus, vacant again.
_VACANT = 0
_WAITING = 1
_BUS = 2
_MOST_PICKS_AT_ONCE = 512


class Sequential(Engine):
    def __init__(
        self,
        length: int,
        positions: np.ndarray,
        seed: np.random.SeedSequence,
        chances: RouteChances,
    ) -> None:
        super().__init__(length, seed, burst=2 * 10**6 // (length + 50))
        self._contents = np.full(length, _VACANT, np.uint8)
        self._contents[positions] = _BUS
        of_a_change = np.zeros((3, 3))  # by what the stop and the next one hold
        of_a_change[_VACANT] = chances.arrival
        of_a_change[_BUS, _VACANT] = chances.alpha
        of_a_change[_BUS, _WAITING] = chances.beta
        self._thresholds = np.rint(of_a_change * 2**32).astype(np.uint64)

    def __setstate__(self, attributes: dict[str, np.ndarray]) -> None:
        """For a ring pickled before version 1.4, which holds its engine. 1.2 said `_stops`."""
        vars(self).update(attributes)
        if "_stops" in attributes:
            self._contents = attributes["_stops"]

    def advance(self, steps: int, detector_stops: np.ndarray) -> np.ndarray:
        detector_at = np.full(self.length, -1, np.int8)
        detector_at[detector_stops] = np.arange(detector_stops.size)
        log = np.empty(steps * self.length if detector_stops.size else 0, np.int64)
        batch = min(_MOST_PICKS_AT_ONCE, 16 * math.ceil(self.length / 16))
        places = np.empty(batch, np.uint64)
        coins = np.empty(batch, np.uint32)
        logged = _advance(
            self._contents,
            self._thresholds,
            self.random,
            self.clock,
            steps,
            detector_at,
            log,
            places,
            coins,
        )
        return log[:logged]

    def set_passengers(self, waiting: np.ndarray) -> None:
        self._contents[self.passengers()] = _VACANT
        self._contents[waiting] = _WAITING

    def positions(self) -> np.ndarray:
        return np.flatnonzero(self._contents == _BUS)

    def passengers(self) -> np.ndarray:
        return np.asarray(self._contents == _WAITING)


@inline
def _stop_at(fraction: Word, length: Word) -> Word:
    """floor(length × a 64-bit fraction), in halves so that nothing overflows."""
    half = np.uint64(32)
    high = fraction >> half
    low = np.uint64(np.uint32(fraction))
    return (high * length + (low * length >> half)) >> half


@kernel
def _advance(
    contents: np.ndarray,
    thresholds: np.ndarray,
    random: np.ndarray,
    clock: np.ndarray,
    steps: int,
    detector_at: np.ndarray,
    log: np.ndarray,
    places: np.ndarray,
    coins: np.ndarray,
) -> int:
    length = np.uint64(contents.size)
    batch = places.size
    hops = 0
    logged = 0
    for now in range(clock[TIME] + 1, clock[TIME] + steps + 1):
        for done in range(0, contents.size, batch):
            generator.fill(places, random)
            generator.fill(coins, random)
            for pick in range(min(batch, contents.size - done)):
                stop = _stop_at(places[pick], length)
                ahead = stop + np.uint64(1)
                if ahead == length:
                    ahead = np.uint64(0)
                here = contents[stop]
                there = contents[ahead]
                # Arithmetic replaces branches, which the processor would mispredict.
                changes = coins[pick] < thresholds[here, there]
                hop = changes & (here == _BUS)
                contents[stop] = here + changes - 3 * hop  # vacant to waiting, or bus to vacant
                contents[ahead] = max(there, _BUS * hop)
                hops += hop
                if detector_at[stop] >= 0:
                    logged = log_departure(detector_at[stop], hop, now, log, logged)
    clock[TIME] += steps
    clock[HOPS] += hops
    return logged
