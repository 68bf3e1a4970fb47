"""BRMPU and NaSch with one bit per stop, 512 stops at a time."""

import numpy as np

from . import generator
from .compiler import inline, kernel
from .engine import Engine, note
from .generator import State
from .lanes import WIDTH, Lanes, count_bits, invert, load, spread, store, total, union

_MARGIN = WIDTH  # spare words at each end of a row, for the neighbours across the ring's seam
_DIGITS = 64
_FIRST_ROUNDS, _MORE_ROUNDS = 12, 2  # twelve rounds settle all but one stop in 4,096


class Multispin(Engine):
    def __init__(
        self,
        length: int,
        positions: np.ndarray,
        seed: np.random.SeedSequence,
        alpha: float,
        beta: float,
        arrival: float,
    ) -> None:
        super().__init__(length, seed, burst=10**8 // (length + 2_000))
        self._digits = np.stack([_binary_digits(p) for p in (alpha, beta, arrival)], axis=1)
        self._rows = _aligned_rows(5, WIDTH * (length // 512 + 1) + 2 * _MARGIN)
        for row, stops in enumerate((np.arange(length), positions)):
            bits = np.zeros(64 * (self._rows.shape[1] - _MARGIN), dtype=bool)
            bits[stops] = True
            self._rows[row, _MARGIN:] = np.packbits(bits, bitorder="little").view(np.uint64)

    def advance(self, steps: int, stops: np.ndarray) -> np.ndarray:
        return _advance(
            *self._rows, self.length, self._digits, self._random, self.clock, steps, stops
        )

    def positions(self) -> np.ndarray:
        return np.flatnonzero(self._unpack(1))

    def passengers(self) -> np.ndarray:
        return self._unpack(2)

    def _unpack(self, row: int) -> np.ndarray:
        packed = self._rows[row, _MARGIN:].view(np.uint8)
        return np.unpackbits(packed, count=self.length, bitorder="little").view(bool)


def _binary_digits(probability: float) -> np.ndarray:
    """The digits after the binary point, each as a word of all ones or all zeros."""
    ones = 2**_DIGITS - 1
    fraction = min(int(probability * 2**_DIGITS), ones)
    return np.array([ones * int(digit) for digit in f"{fraction:0{_DIGITS}b}"], dtype=np.uint64)


def _aligned_rows(rows: int, words: int) -> np.ndarray:
    """Zeros that start on a cache line, so that a block of lanes never straddles two."""
    spare = np.zeros(rows * words + WIDTH, dtype=np.uint64)
    return spare[-spare.ctypes.data % 64 // 8 :][: rows * words].reshape(rows, words)


@inline
def _bit(row: np.ndarray, stop: int) -> bool:
    return (row[np.uint64(_MARGIN + (stop >> 6))] >> np.uint64(stop & 63)) & np.uint64(1) != 0


@inline
def _copy_bit(row: np.ndarray, source: int, target: int) -> None:
    differs = np.uint64(_bit(row, source) != _bit(row, target))
    row[_MARGIN + (target >> 6)] ^= differs << np.uint64(target & 63)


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
def _rounds(
    digits: np.ndarray, first: int, count: int, state: State
) -> tuple[Lanes, Lanes, Lanes, Lanes, State]:
    """Toss a coin per stop and round; a stop takes the digit of the first round with heads.

    That round is the k-th with chance 2^-k, so the digit is 1 with exactly the probability that
    the digits spell. Going backwards lets earlier rounds simply overwrite later ones.
    """
    settled = fast = slow = arrive = spread(0)
    for back in range(count):
        k = np.uint64(first + count - 1 - back)
        heads, state = generator.draw(state)
        settled = settled | heads
        fast = _select(heads, spread(digits[k, 0]), fast)
        slow = _select(heads, spread(digits[k, 1]), slow)
        arrive = _select(heads, spread(digits[k, 2]), arrive)
    return settled, fast, slow, arrive, state


@inline
def _toss(wanted: Lanes, digits: np.ndarray, state: State) -> tuple[Lanes, Lanes, Lanes, State]:
    """Bits that are 1 with chance α, β and λ at the `wanted` stops.

    The three share their coins, which is safe because a stop uses only one of them.
    """
    if not union(wanted):
        return wanted, wanted, wanted, state
    settled, fast, slow, arrive, state = _rounds(digits, 0, _FIRST_ROUNDS, state)
    pending, done = wanted & invert(settled), _FIRST_ROUNDS
    while union(pending) and done < _DIGITS:
        settled, late_fast, late_slow, late_arrive, state = _rounds(
            digits, done, _MORE_ROUNDS, state
        )
        fast = fast | (pending & late_fast)
        slow = slow | (pending & late_slow)
        arrive = arrive | (pending & late_arrive)
        pending, done = pending & invert(settled), done + _MORE_ROUNDS
    return fast, slow, arrive, state


@kernel
def _advance(
    on_ring: np.ndarray,
    buses: np.ndarray,
    waiting: np.ndarray,
    hopping: np.ndarray,
    hopping_slowly: np.ndarray,
    length: int,
    digits: np.ndarray,
    random: np.ndarray,
    clock: np.ndarray,
    steps: int,
    stops: np.ndarray,
) -> np.ndarray:
    log, logged = np.empty(steps * stops.size, np.int64), 0
    state, hops, end = generator.resume(random), spread(0), buses.size - _MARGIN
    for now in range(clock[0] + 1, clock[0] + steps + 1):
        # Passengers arrive, and each free bus tosses for both kinds of stop.
        _copy_bit(buses, 0, length)
        for word in range(_MARGIN, end, WIDTH):
            real, here = load(on_ring, word), load(buses, word)
            free = real & here & invert(_ahead(buses, word))
            vacant = real & invert(here | load(waiting, word))
            fast, slow, arrive, state = _toss(free | vacant, digits, state)
            store(waiting, word, load(waiting, word) | (vacant & arrive))
            store(hopping, word, free & fast)
            store(hopping_slowly, word, free & slow)
        # The stop ahead decides which toss counts.
        _copy_bit(waiting, 0, length)
        for word in range(_MARGIN, end, WIDTH):
            hop = _select(_ahead(waiting, word), load(hopping_slowly, word), load(hopping, word))
            store(hopping, word, hop)
            hops = hops + count_bits(hop)
        # The buses move and pick up.
        _copy_bit(hopping, length - 1, -1)
        for word in range(_MARGIN, end, WIDTH):
            here = (load(buses, word) ^ load(hopping, word)) | _behind(hopping, word)
            store(buses, word, here)
            store(waiting, word, load(waiting, word) & invert(here))
        for which in range(stops.size):
            logged = note(which, _bit(hopping, stops[which]), now, log, logged)
    generator.suspend(random, state)
    clock[0] += steps
    clock[1] += total(hops)
    return log[:logged]
