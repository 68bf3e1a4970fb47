"""Eight SFC64 generators side by side. Each lane's stream is that of `numpy.random.SFC64`."""

import numpy as np

from .compiler import inline
from .lanes import BLOCK, WIDTH, Lanes, load, store

GeneratorState = tuple[Lanes, Lanes, Lanes, Lanes]


def words_of(seed: np.random.SeedSequence) -> np.ndarray:
    """The four state words of one generator."""
    return np.array(np.random.SFC64(seed).state["state"]["state"], dtype=np.uint64)


def seeded(seed: np.random.SeedSequence) -> np.ndarray:
    """The state words of all the generators, as four runs of eight."""
    return np.column_stack([words_of(child) for child in seed.spawn(BLOCK)]).flatten()


@inline
def resume(saved: np.ndarray, lane: int) -> GeneratorState:
    """The state of one register's generators, from `lane` on."""
    a = load(saved, lane)
    b = load(saved, BLOCK + lane)
    c = load(saved, 2 * BLOCK + lane)
    counter = load(saved, 3 * BLOCK + lane)
    return a, b, c, counter


@inline
def suspend(saved: np.ndarray, lane: int, state: GeneratorState) -> None:
    for word in range(4):
        store(saved, word * BLOCK + lane, state[word])


@inline
def draw(state: GeneratorState) -> tuple[Lanes, GeneratorState]:
    """A register of random bits and the next state."""
    a, b, c, counter = state
    bits = a + b + counter
    next_a = b ^ (b >> 11)
    next_b = c + (c << 3)
    rotated_c = (c << 24) | (c >> 40)
    return bits, (next_a, next_b, rotated_c + bits, counter + 1)


@inline
def fill(buffer: np.ndarray, saved: np.ndarray) -> None:
    """Randomise a buffer of 32-bit or 64-bit words. It must be a multiple of 64 bytes long."""
    per_word = 2 if buffer.itemsize == 4 else 1
    for lane in range(0, BLOCK, WIDTH):
        state = resume(saved, lane)
        for start in range(lane * per_word, buffer.size, BLOCK * per_word):
            bits, state = draw(state)
            store(buffer, start, bits)
        suspend(saved, lane, state)
