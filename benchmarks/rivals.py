"""The implementations that brmlib is timed against."""

import ctypes
import os
import subprocess
import tempfile
from functools import cache
from pathlib import Path
from typing import Protocol

import numba
import numpy as np
from numpy.typing import ArrayLike

import brmlib as brm
from brmlib.kernels.generator import words_of

BUILDS = (
    "-O2",
    "-O3",
    "-O2 -march=native",
    "-O2 -march=native -funroll-loops",
    "-O3 -march=native",
    "-O3 -march=native -funroll-loops",
)
OLDEST = 4096  # at the benchmark's rate of 0.01, nothing changes after this many steps


class Runner(Protocol):
    """What they share with a `Ring`."""

    @property
    def hops(self) -> int: ...

    def run(self, steps: int) -> None: ...


@cache
def _compiled(flags: str) -> ctypes.CDLL:
    source = Path(__file__).with_name("scalar.c")
    with tempfile.TemporaryDirectory() as folder:
        library = Path(folder) / "scalar.so"
        compiler = [os.environ.get("CC", "cc"), *flags.split(), "-shared", "-fPIC"]
        subprocess.run([*compiler, source, "-o", library], check=True)
        return ctypes.CDLL(str(library))


def _fixed(probability: ArrayLike) -> np.ndarray:
    """As a fraction of 2³²."""
    scaled = np.asarray(probability, float) * 2.0**32
    return np.array(np.minimum(scaled, 2**32 - 1), np.uint32)


class ScalarC:
    """The loops of scalar.c, started from the buses of a brmlib ring."""

    def __init__(self, ring: brm.Ring, flags: str) -> None:
        self.flags = flags
        self.model = ring.model
        self.length = ring.length
        self.x = np.append(ring.positions, 0).astype(np.int32)
        self.time = OLDEST
        self.hops = 0
        self.known = np.full(ring.length, self.time, np.int32)
        self.random = words_of(np.random.SeedSequence(1))

    def run(self, steps: int) -> None:
        model = self.model
        age = np.arange(OLDEST + 1)
        ring = [self.x, self.x.size - 1, self.length]
        clock = [self.known, self.time, steps]
        if isinstance(model, brm.BusRoute):
            chance = _fixed(1 - (1 - model.arrival_rate) ** age)
            odds = [ctypes.c_uint32(int(_fixed(p))) for p in (model.alpha, model.beta)]
            self._call("bus_route", *ring, *clock, chance, OLDEST, self.random, *odds)
        elif isinstance(model, brm.ModelY):
            memory = np.exp(-model.decay_rate * age)
            chance = _fixed(model.beta + (model.alpha - model.beta) * memory)
            self._call("model_y", *ring, *clock, chance, OLDEST, self.random)
        else:
            assert isinstance(model, brm.ModelZ)
            chance = _fixed(np.append(0, model.hop_probability(np.arange(1, self.length))))
            self._call("model_z", *ring, steps, chance, self.random)
        self.time += steps

    def _call(self, name: str, *arguments: object) -> None:
        function = getattr(_compiled(self.flags), name)
        function.restype = ctypes.c_int64
        self.hops += function(*(a.ctypes if isinstance(a, np.ndarray) else a for a in arguments))


class VectorisedNumPy:
    """BRMPU as whole-array operations over the stops."""

    def __init__(self, ring: brm.Ring) -> None:
        assert isinstance(ring.model, brm.BusRoute)
        self.rules = ring.model.arrival_rate, ring.model.alpha, ring.model.beta
        self.bus = np.isin(np.arange(ring.length), ring.positions)
        self.waiting = ring.passengers
        self.random = np.random.default_rng(1)
        self.hops = 0

    def run(self, steps: int) -> None:
        arrival, alpha, beta = self.rules
        bus = self.bus
        waiting = self.waiting
        for _ in range(steps):
            coin = self.random.random(bus.size)  # a stop needs it for a hop or for an arrival
            waiting |= ~bus & (coin < arrival)
            chance = np.where(np.roll(waiting, -1), beta, alpha)
            hop = bus & ~np.roll(bus, -1) & (coin < chance)
            bus ^= hop | np.roll(hop, 1)
            waiting &= ~bus
            self.hops += int(np.count_nonzero(hop))


class PlainNumba(VectorisedNumPy):
    """BRMPU as the loop over stops that one would write first."""

    def run(self, steps: int) -> None:
        self.hops += _plain_loop(self.bus, self.waiting, *self.rules, steps, self.random)


@numba.njit
def _plain_loop(
    bus: np.ndarray,
    waiting: np.ndarray,
    arrival: float,
    alpha: float,
    beta: float,
    steps: int,
    random: np.random.Generator,
) -> int:
    hops = 0
    length = bus.size
    for _ in range(steps):
        for stop in range(length):
            if not bus[stop] and not waiting[stop] and random.random() < arrival:
                waiting[stop] = True
        before = bus.copy()
        for stop in range(length):
            ahead = stop + 1 if stop + 1 < length else 0
            free = before[stop] and not before[ahead]
            if free and random.random() < (beta if waiting[ahead] else alpha):
                bus[stop] = False
                bus[ahead] = True
                waiting[ahead] = False
                hops += 1
    return hops
