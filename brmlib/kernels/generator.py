"""Eight SFC64 generators side by side. Each lane's stream is that of `numpy.random.SFC64`."""

import numpy as np

from .compiler import inline
from .lanes import WIDTH, Lanes, load, store

State = tuple[Lanes, Lanes, Lanes, Lanes]


def seeded(seed: np.random.SeedSequence) -> np.ndarray:
    """The four state words of each generator, as four runs of eight."""
    states = [np.random.SFC64(child).state["state"]["state"] for child in seed.spawn(WIDTH)]
    return np.array(states, dtype=np.uint64).T.flatten()


@inline
def resume(saved: np.ndarray) -> State:
    return load(saved, 0), load(saved, WIDTH), load(saved, 2 * WIDTH), load(saved, 3 * WIDTH)


@inline
def suspend(saved: np.ndarray, state: State) -> None:
    for word in range(4):
        store(saved, word * WIDTH, state[word])


@inline
def draw(state: State) -> tuple[Lanes, State]:
    """512 random bits and the next state."""
    a, b, c, counter = state
    bits = a + b + counter
    return bits, (b ^ (b >> 11), c + (c << 3), ((c << 24) | (c >> 40)) + bits, counter + 1)


@inline
def fill(buffer: np.ndarray, saved: np.ndarray) -> None:
    """Fill a buffer, whose size is a multiple of 64 bytes, with random bits."""
    state = resume(saved)
    for start in range(0, buffer.size, 8 * WIDTH // buffer.itemsize):
        bits, state = draw(state)
        store(buffer, start, bits)
    suspend(saved, state)
