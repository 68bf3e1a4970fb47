"""The kernel for BRMPU and NaSch, with one bit per stop, in blocks of 512 stops.

BRMPU is the bus-route model with parallel updating. For the plain version of both rules, see
`step` in models.py.
"""

import numpy as np

from . import coins, generator
from .coins import DIGITS, FIRST_ROUNDS, MORE_ROUNDS, PENDING
from .compiler import inline, kernel
from .engine import HOPS, TIME, Engine, RouteChances, log_departure
from .generator import GeneratorState
from .lanes import (
    BLOCK,
    WIDTH,
    Lanes,
    Word,
    aligned,
    invert,
    load,
    load_aligned,
    spread,
    store,
    union,
)

MARGIN = BLOCK  # extra words at each end of a row, for neighbours where the ring wraps around
ROWS = 5
_ON_RING, _BUSES, _WAITING, _HOPPING, _SLOWLY = range(ROWS)


class Multispin(Engine):
    def __init__(
        self,
        length: int,
        positions: np.ndarray,
        seed: np.random.SeedSequence,
        chances: RouteChances,
    ) -> None:
        super().__init__(length, seed, burst=10**8 // (length + 2_000))
        blocks = length // (64 * BLOCK) + 1
        self._digits = coins.binary_digits(chances)
        self._rows = aligned((ROWS, blocks * BLOCK + 2 * MARGIN), np.uint64)
        self._scratch = aligned((coins.SCRATCH_WORDS,), np.uint64)
        self._pack(_ON_RING, slice(length))
        self._pack(_BUSES, positions)
        self.clock[HOPS] = -positions.sum()

    def advance(self, steps: int, detector_stops: np.ndarray) -> np.ndarray:
        log = np.empty(steps * detector_stops.size, np.int64)
        logged = advance(
            self._rows,
            self.length,
            self._digits,
            self.random,
            self.clock,
            steps,
            detector_stops,
            log,
            self._scratch,
        )
        return log[:logged]

    @property
    def hops(self) -> int:
        """The distance covered. The kernel adds only the laps, which saves counting bits."""
        return int(self.clock[HOPS] + self.positions().sum())

    def positions(self) -> np.ndarray:
        return np.flatnonzero(self._unpack(_BUSES))

    def passengers(self) -> np.ndarray:
        return self._unpack(_WAITING)

    def set_passengers(self, waiting: np.ndarray) -> None:
        self._pack(_WAITING, np.flatnonzero(waiting))

    def _pack(self, row: int, stops: np.ndarray | slice) -> None:
        bits = np.zeros(64 * (self._rows.shape[1] - MARGIN), dtype=bool)
        bits[stops] = True
        self._rows[row, MARGIN:] = np.packbits(bits, bitorder="little").view(np.uint64)

    def _unpack(self, row: int) -> np.ndarray:
        packed = self._rows[row, MARGIN:].view(np.uint8)
        return np.unpackbits(packed, count=self.length, bitorder="little").view(bool)


@inline
def _bit(row: np.ndarray, stop: int) -> Word:
    word = row[np.uint64(MARGIN + (stop >> 6))]
    return (word >> np.uint64(stop & 63)) & np.uint64(1) != 0


@inline
def _copy_bit(row: np.ndarray, source: int, target: int) -> None:
    differs = np.uint64(_bit(row, source) != _bit(row, target))
    row[np.uint64(MARGIN + (target >> 6))] ^= differs << np.uint64(target & 63)


@inline
def _ahead(row: np.ndarray, word: int) -> Lanes:
    return (load(row, word) >> 1) | (load(row, word + 1) << 63)


@inline
def _behind(row: np.ndarray, word: int) -> Lanes:
    return (load(row, word) << 1) | (load(row, word - 1) >> 63)


@inline
def _select(condition: Lanes, where_set: Lanes, elsewhere: Lanes) -> Lanes:
    return elsewhere ^ (condition & (where_set ^ elsewhere))


@inline
def _undecided(rows: np.ndarray, word: int) -> Lanes:
    """The stops that need a toss: those with an unblocked bus, or with no bus or passengers."""
    here = load_aligned(rows[_BUSES], word)
    waiting = load_aligned(rows[_WAITING], word)
    idle = _select(here, _ahead(rows[_BUSES], word), waiting)
    return load_aligned(rows[_ON_RING], word) & invert(idle)


@inline
def _is_idle(rows: np.ndarray, block: int) -> bool:
    for lane in range(0, BLOCK, WIDTH):  # noqa: SIM110 (Numba has no `all`)
        if union(_undecided(rows, block + lane)):
            return False
    return True


@inline
def _toss_batch(
    rows: np.ndarray, block: int, scratch: np.ndarray, first: int, count: int, state: GeneratorState
) -> tuple[int, GeneratorState]:
    """Toss `count` rounds for a block's arrivals, and for its hops at chances α and β.

    Return a word that is nonzero if any stop is still unsettled, and the generators' state.
    """
    pending = spread(0)
    for lane in range(0, BLOCK, WIDTH):
        word = block + lane
        here = load_aligned(rows[_BUSES], word)
        if WIDTH < BLOCK:  # only the widest registers hold all eight generators
            state = generator.resume(scratch, lane)
        settled, won, slow, state = coins.toss(scratch, first, count, here, state)
        if WIDTH < BLOCK:
            generator.suspend(scratch, lane, state)
        wanted = _undecided(rows, word) if first == 0 else load_aligned(scratch, PENDING + lane)
        decided = wanted & settled
        arrivals = decided & won & invert(here)
        hopping = decided & won & here
        slowly = decided & slow & here
        if first > 0:  # add to what the earlier batches decided
            hopping = hopping | load_aligned(rows[_HOPPING], word)
            slowly = slowly | load_aligned(rows[_SLOWLY], word)
        store(rows[_WAITING], word, arrivals | load_aligned(rows[_WAITING], word))
        store(rows[_HOPPING], word, hopping)
        store(rows[_SLOWLY], word, slowly)
        store(scratch, PENDING + lane, wanted ^ decided)
        pending = pending | (wanted ^ decided)
    return union(pending), state


@inline
def _toss_block(
    rows: np.ndarray, block: int, scratch: np.ndarray, state: GeneratorState
) -> GeneratorState:
    """Toss until every stop of the block is settled. An idle block draws no random numbers."""
    if _is_idle(rows, block):
        for word in range(block, block + BLOCK, WIDTH):
            store(rows[_HOPPING], word, spread(0))
            store(rows[_SLOWLY], word, spread(0))
        return state
    pending, state = _toss_batch(rows, block, scratch, 0, FIRST_ROUNDS, state)
    done = FIRST_ROUNDS
    while pending and done < DIGITS:
        pending, state = _toss_batch(rows, block, scratch, done, MORE_ROUNDS, state)
        done += MORE_ROUNDS
    return state


@inline
def _choose_tosses(rows: np.ndarray, end: int) -> None:
    """Keep each bus's β toss if passengers wait at the stop ahead, and its α toss otherwise."""
    for word in range(MARGIN, end, WIDTH):
        fast = load_aligned(rows[_HOPPING], word)
        slow = load_aligned(rows[_SLOWLY], word)
        store(rows[_HOPPING], word, _select(_ahead(rows[_WAITING], word), slow, fast))


@inline
def _move_and_pick_up(rows: np.ndarray, end: int) -> None:
    for word in range(MARGIN, end, WIDTH):
        stayed = load_aligned(rows[_BUSES], word) ^ load_aligned(rows[_HOPPING], word)
        here = stayed | _behind(rows[_HOPPING], word)
        store(rows[_BUSES], word, here)
        store(rows[_WAITING], word, load_aligned(rows[_WAITING], word) & invert(here))


@kernel
def advance(
    rows: np.ndarray,
    length: int,
    digits: np.ndarray,
    random: np.ndarray,
    clock: np.ndarray,
    steps: int,
    detector_stops: np.ndarray,
    log: np.ndarray,
    scratch: np.ndarray,
) -> int:
    hopping = rows[_HOPPING]
    end = hopping.size - MARGIN
    logged = 0
    laps = 0
    coins.prepare(digits, scratch)
    for word in range(random.size):
        scratch[word] = random[word]
    state = generator.resume(scratch, 0)
    for now in range(clock[TIME] + 1, clock[TIME] + steps + 1):
        # Each _copy_bit copies an end stop into the margin, where the ring wraps around.
        _copy_bit(rows[_BUSES], 0, length)
        for block in range(MARGIN, end, BLOCK):
            state = _toss_block(rows, block, scratch, state)
        _copy_bit(rows[_WAITING], 0, length)
        _choose_tosses(rows, end)
        _copy_bit(hopping, length - 1, -1)
        laps += _bit(hopping, -1)
        _move_and_pick_up(rows, end)
        for detector in range(detector_stops.size):
            left = _bit(hopping, detector_stops[detector])
            logged = log_departure(detector, left, now, log, logged)
    if WIDTH == BLOCK:
        generator.suspend(scratch, 0, state)
    for word in range(random.size):
        random[word] = scratch[word]
    clock[TIME] += steps
    clock[HOPS] += laps * length
    return logged
