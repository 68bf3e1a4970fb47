"""One independent run: its rings, their seeds, and what it reports."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..identity import Model
from ..kernels.engine import NO_DETECTORS, Detectors
from ..ring import Ring, unchecked_ring
from .counts import Packed, add_histograms

Tick = Callable[[int], None]  # told the steps just taken; it cancels the sample by raising


class Halves(NamedTuple):
    """A ring's hops in each half of the measured steps, which show whether it drifts."""

    end: int  # the time at which the later half ended
    early: int
    late: int


class Outcome(NamedTuple):
    """A finished sample: its counts, and as a diagnostic the halves of each ring."""

    counts: Packed
    halves: list[Halves]


class Sample:
    """One independent run, which makes and runs a recipe's rings, with seeds set by `index`."""

    def __init__(self, model: Model, seed: int, index: int, tick: Tick | None = None) -> None:
        self._model = model
        self._seed = seed
        self._index = index
        self._tick = tick
        self.halves: list[Halves] = []

    def seed(self, *key: int) -> np.random.SeedSequence:
        """The seed for one ring. A sample with several rings gives each a different `key`."""
        return np.random.SeedSequence(self._seed, spawn_key=(self._index, *key))

    def ring(self, density: float, length: int, start: str, *key: int) -> Ring:
        self.tick()
        return unchecked_ring(self._model, length, density, self.seed(*key), start)

    def tick(self, steps: int = 0) -> None:
        """Report progress. The callback raises if the sample has been cancelled."""
        if self._tick:
            self._tick(steps)

    def run(self, ring: Ring, steps: int, detectors: Detectors = NO_DETECTORS) -> np.ndarray:
        """Run `ring`, and return how often `detectors` saw each time headway."""
        seen = np.zeros(0, np.int64)
        time = ring.time
        for headways in ring.bursts(steps, detectors):
            seen = add_histograms(seen, np.bincount(headways))
            self.tick(ring.time - time)
            time = ring.time
        return seen

    def run_in_halves(
        self, ring: Ring, steps: int, detectors: Detectors = NO_DETECTORS
    ) -> np.ndarray:
        """Like `run`, but also record the hops in each half of the steps, in `halves`."""
        at_start = ring.hops
        seen_early = self.run(ring, steps // 2, detectors)
        at_middle = ring.hops
        seen_late = self.run(ring, steps - steps // 2, detectors)
        self.note_halves(ring, at_start, at_middle)
        return add_histograms(seen_early, seen_late)

    def note_halves(self, ring: Ring, at_start: int, at_middle: int) -> None:
        """Record the hops in each half of the run just ended, from the totals at two times."""
        self.halves.append(Halves(ring.time, at_middle - at_start, ring.hops - at_middle))
