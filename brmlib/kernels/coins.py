"""Exact probabilities from fair coins, for a whole register of stops at once.

Each stop tosses a coin a round, and takes the binary digit of the first round with heads. That
round is the k-th with chance 2^-k, so the digit is 1 with exactly the probability that the digits
spell.
"""

import numpy as np

from . import generator
from .compiler import inline
from .engine import RouteChances
from .generator import GeneratorState
from .lanes import BLOCK, WIDTH, Lanes, Word, invert, load_aligned, spread, store

DIGITS = 64
FIRST_ROUNDS = 12  # these rounds settle all but one stop in 4,096
MORE_ROUNDS = 2
# The columns of `digits`
_ALPHA = 0
_BETA = 1
_ARRIVAL = 2
# A kernel's `scratch` array starts with the generators' state. The offsets of its other parts:
PENDING = 4 * BLOCK  # the stops of a block that are not settled yet
_MASKS = 5 * BLOCK  # four registers: no stop, those with a bus, those without, and all
_SLOW_FLIPS = 9 * BLOCK  # a register for each round
_WHICH_MASK = _SLOW_FLIPS + DIGITS * BLOCK  # a word for each round
SCRATCH_WORDS = _WHICH_MASK + DIGITS


def binary_digits(chances: RouteChances) -> np.ndarray:
    """The binary digits of α, β and λ: a row per digit, each a word of all ones or all zeros."""
    ones = 2**DIGITS - 1
    digits = np.zeros((DIGITS, len(chances)), np.uint64)
    for column, chance in enumerate(chances):
        fraction = min(int(chance * 2**DIGITS), ones)
        for row, digit in enumerate(f"{fraction:0{DIGITS}b}"):
            if digit == "1":
                digits[row, column] = ones
    return digits


@inline
def _flips(digits: np.ndarray, k: int, column: int) -> Word:
    """Whether digit `k` differs from the one before it, or from 1 where a batch begins."""
    begins_a_batch = k == 0 or (k >= FIRST_ROUNDS and k % MORE_ROUNDS == 0)
    before = ~np.uint64(0) if begins_a_batch else digits[k - 1, column]
    return digits[k, column] ^ before


@inline
def prepare(digits: np.ndarray, scratch: np.ndarray) -> None:
    """Store in `scratch` each round's digit flip for β, and its choice of mask for α and λ."""
    for k in range(DIGITS):
        store(scratch, _SLOW_FLIPS + k * WIDTH, spread(_flips(digits, k, _BETA)))
        mask = 0
        if _flips(digits, k, _ALPHA):
            mask += 1
        if _flips(digits, k, _ARRIVAL):
            mask += 2
        scratch[_WHICH_MASK + k] = _MASKS + mask * WIDTH
    store(scratch, _MASKS, spread(0))
    store(scratch, _MASKS + 3 * WIDTH, invert(spread(0)))


@inline
def toss(
    scratch: np.ndarray, first: int, count: int, buses: Lanes, state: GeneratorState
) -> tuple[Lanes, Lanes, Lanes, GeneratorState]:
    """A batch of `count` rounds: the stops that it `settled`, and their results `won` and `slow`.

    `won` has chance α under `buses` and λ elsewhere, and `slow` has chance β. They share their
    coins, which is safe because a stop uses only one of them.

    Going backwards lets earlier rounds simply overwrite later ones. A result is held as "equals
    this round's digit", so that overwriting is an OR and moving on is an XOR.
    """
    store(scratch, _MASKS + WIDTH, buses)
    store(scratch, _MASKS + 2 * WIDTH, invert(buses))
    settled = won = slow = spread(0)
    for back in range(count):
        k = first + count - 1 - back
        heads, state = generator.draw(state)
        settled = settled | heads
        won = (won | heads) ^ load_aligned(scratch, scratch[np.uint64(_WHICH_MASK + k)])
        slow = (slow | heads) ^ load_aligned(scratch, _SLOW_FLIPS + k * WIDTH)
    return settled, won, slow, state
