"""Rules that a student might write, each as a model with its own `step`."""

from dataclasses import dataclass, fields

import numpy as np

import brmlib as brm


def by_its_step(model):
    """The same model, run by its NumPy `step` and not by its kernel."""
    kind = type(model)
    in_numpy = type(f"{kind.__name__}InNumPy", (kind,), {"step": kind.step})
    return in_numpy(*(getattr(model, field.name) for field in fields(model)))


def moved(bus, may_hop):
    hops = bus & ~np.roll(bus, -1) & may_hop
    return (bus & ~hops) | np.roll(hops, 1)


@dataclass(frozen=True)
class Holding(brm.BusRoute):
    longest: int = 20  # a bus waits while more stops than this are empty behind it

    def step(self, bus, waiting, rng):
        waiting |= ~bus & (rng.random(bus.size) < self.arrival_rate)
        probability = np.where(np.roll(waiting, -1), self.beta, self.alpha)
        stops = np.flatnonzero(bus)
        behind = (stops - np.roll(stops, 1) - 1) % bus.size
        probability[stops[behind > self.longest]] = 0
        bus = moved(bus, rng.random(bus.size) < probability)
        return bus, waiting & ~bus


@dataclass(frozen=True)
class Counting(brm.BusRoute):
    """A bus is slowed only by at least `crowd` passengers."""

    crowd: int = 3

    def step(self, bus, waiting, rng):
        waiting = waiting.astype(int)
        waiting += ~bus & (rng.random(bus.size) < self.arrival_rate)
        probability = np.where(np.roll(waiting, -1) >= self.crowd, self.beta, self.alpha)
        # 32-bit draws, of which a generator can keep half a word back
        bus = moved(bus, rng.random(bus.size, np.float32) < probability)
        waiting[bus] = 0
        return bus, waiting


@dataclass(frozen=True)
class Limited(brm.BusRoute):
    """Each stop has its `queue`, and the `load` of the bus that is there. All alight at stop 0."""

    capacity: int = 5

    def step(self, bus, waiting, rng):
        if waiting.dtype == bool:
            waiting = np.zeros(bus.size, [("queue", int), ("load", int)])
        waiting["queue"] += rng.random(bus.size) < self.arrival_rate
        after = moved(bus, rng.random(bus.size) < self.alpha)
        load = np.where(bus, waiting["load"], np.roll(waiting["load"], 1)) * after
        load[0] = 0
        boarding = np.minimum(waiting["queue"], self.capacity - load) * after
        boarding[0] = 0
        waiting["queue"] -= boarding
        waiting["load"] = load + boarding
        return after, waiting
