"""Pilot rings: a few rings from one start, watched to see when they stop changing."""

from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

from ..identity import Model, has_own_step
from ..ring import Ring
from ..statistics import mean_and_error
from .sample import Sample, Tick
from .waiting import as_completed

RINGS = 4
MOMENTS = 32  # the readings of a ring in one window of time
SEED = 0  # the pilots' own, so that what they find is the same in every call
# Two windows agree if their velocities and spacings differ by no more than these fractions,
_TOLERANCES = np.array([0.005, 0.05])
_ERRORS = 2.5  # or by no more than this many standard errors.
_ONE_STATE = 0.01  # rings whose velocities differ by no more than this fraction are in one state


class Window(NamedTuple):
    """Readings from the time `end` / 2 to `end`, with the axes (quantity, ring, moment).

    The quantities are the velocity, and the spacing Σ (gap + 1)² / L, which sets the mean wait.
    """

    end: int
    readings: np.ndarray

    @property
    def means(self) -> np.ndarray:
        means: np.ndarray = self.readings.mean(axis=(1, 2))
        return means

    @property
    def noise(self) -> np.ndarray:
        """The standard errors of `means`, from neighbouring moments, so that no trend counts."""
        variance = (np.diff(self.readings) ** 2).mean(axis=(1, 2)) / 2
        return np.asarray(np.sqrt(variance / (RINGS * MOMENTS)))

    @property
    def scatter(self) -> np.ndarray:
        """The standard errors of `means` between the rings. These include slow fluctuations."""
        return mean_and_error(self.readings.mean(axis=2)).stderr

    def _allowance(self, other: "Window") -> np.ndarray:
        tolerances = _TOLERANCES[: len(self.readings)] * other.means
        return np.asarray(np.maximum(tolerances, _ERRORS * np.hypot(self.noise, other.noise)))

    def agrees_with(self, other: "Window") -> bool:
        return bool((np.abs(self.means - other.means) <= self._allowance(other)).all())

    def surely_agrees_with(self, other: "Window") -> bool:
        """A stricter test. Rings that scatter widely can have equal means by chance."""
        scatter = np.hypot(self.scatter, other.scatter)
        return self.agrees_with(other) and bool((scatter <= self._allowance(other)).all())

    def may_agree_with(self, other: "Window") -> bool:
        """A looser test, which lets the means differ as much as the rings do."""
        scatter = np.hypot(self.scatter, other.scatter)
        allowance = np.maximum(self._allowance(other), _ERRORS * scatter)
        return bool((np.abs(self.means - other.means) <= allowance).all())


def are_in_one_state(*windows: Window) -> bool:
    """Whether the rings' velocities are close, or vary no more between rings than in time.

    The second test is Gelman and Rubin's comparison of Markov chains.
    """
    velocities = np.concatenate([window.readings[0] for window in windows])
    means = velocities.mean(axis=1)
    are_close = np.ptp(means) <= _ONE_STATE * means.max()
    return bool(are_close or means.var(ddof=1) <= velocities.var(axis=1, ddof=1).mean())


def schedule(model: Model, density: float, length: int) -> list[int]:
    """The times at which the pilots' windows end, each twice the one before.

    The budget counts the engine's bursts, so it suits the model's speed without asking a clock.
    Every number here is frozen, since the times decide what a seed gives.
    """
    burst = Sample(model, SEED, 0).ring(density, length, "jam").engine.burst
    bursts, earliest = (3_000, 2_000) if has_own_step(model) else (210, 10_000)
    usual = bursts * burst
    to_prove_a_jam = min(8 * length, 10 * usual)  # a long ring gets up to ten times the usual
    ample = max(64 * length**1.5, 32 * earliest)  # a short ring has long settled by then
    budget = min(max(usual, to_prove_a_jam), ample)
    a_few_laps = max(4 * length, earliest)
    room_for_three_windows = int(budget) // 4
    times = [min(a_few_laps, room_for_three_windows)]
    while 2 * times[-1] <= budget:
        times.append(2 * times[-1])
    return times


class Pilots:
    """The rings of one start. All starts have the same seeds, so they differ less by chance."""

    def __init__(self, model: Model, density: float, length: int, start: str, tick: Tick) -> None:
        samples = [Sample(model, SEED, index, tick) for index in range(RINGS)]
        self._rings = {sample: sample.ring(density, length, start) for sample in samples}

    def watch(self, end: int, pool: Executor) -> np.ndarray:
        """Run on to the time `end`, and return the readings of a `Window`."""
        futures = [pool.submit(_watch, sample, ring, end) for sample, ring in self._rings.items()]
        for future in as_completed(futures):
            future.result()  # so that an error ends the search at once
        return np.stack([future.result() for future in futures], axis=1)


def _watch(sample: Sample, ring: Ring, end: int) -> np.ndarray:
    sample.run(ring, end // 2 - ring.time)
    readings = []
    for moment in np.linspace(ring.time, end, MOMENTS + 1, dtype=int)[1:].tolist():
        steps = moment - ring.time
        hops_before = ring.hops
        sample.run(ring, steps)
        distances = ring.gaps + 1.0
        velocity = (ring.hops - hops_before) / (steps * distances.size)
        readings.append((velocity, (distances**2).sum() / ring.length))
    return np.transpose(readings)
