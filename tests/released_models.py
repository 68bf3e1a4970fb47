"""The classes and calls in the folders of tests/format1 that are named for a version.

Pickles name this module, so it cannot move.
"""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

import brmlib as brm

WRITTEN = Path(__file__).parent / "format1"


@dataclass(frozen=True)
class Staircase(brm.GapModel):
    step: int
    label: str

    def hop_probability(self, gap):
        return np.where(gap >= self.step, 0.9, 0.5)


class Parked(brm.BusRoute):
    """Version 1.4.0 ignored this method, and ran the bus route's kernel."""

    def step(self, bus, waiting, rng):
        return bus, waiting


@dataclass(frozen=True)
class Hooked(brm.NaSch):
    """Up to version 1.5.0, a subclass of NaSch ran by its hop_probability."""

    def hop_probability(self, gap):
        return np.where(gap >= 3, self.q, 0.5)


@dataclass(frozen=True)
class Namesakes(brm.GapModel):
    """Up to version 1.5.0, fields with these names were converted like settings."""

    length: float = 1e3
    tau: float = 2.0
    density: float = 1

    def hop_probability(self, gap):
        return np.minimum(gap / self.tau, 0.9)


class Loaded(brm.BusRoute):
    """A rule with a structured array, as version 1.5.0 taught, and with state on `self`."""

    def __init__(self, arrival_rate):
        super().__init__(arrival_rate)
        self.clock = 0

    def step(self, bus, waiting, rng):
        waiting = waiting.astype([("queue", int), ("timer", int)])
        self.clock += 1
        waiting["queue"] += rng.random(bus.size) < self.arrival_rate
        waiting["timer"] += 1
        is_slow = np.roll(waiting["queue"] + waiting["timer"], -1) > self.clock % 20
        hops = bus & ~np.roll(bus, -1) & (rng.random(bus.size) < np.where(is_slow, 0.5, 0.9))
        bus = (bus & ~hops) | np.roll(hops, 1)
        waiting[bus] = 0
        return bus, waiting


MODELS = {
    "BRMPU": brm.BusRoute(0.1),
    "BRMRSU": brm.BusRoute(0.1, update="random-sequential"),
    "Y": brm.ModelY(0.1),
    "Z": brm.ModelZ(0.1),
    "NaSch": brm.NaSch(),
    "TASEP": brm.TASEP(),
    "field": Staircase(3, "a,=1+1,b"),
    "method": Parked(0.1),
}
FEW = dict(samples=2, seed=1)
SIZE = dict(FEW, length=60)
STEADY = dict(SIZE, warmup=10_000)  # that version's default
CALLS = {
    "time_headways": partial(brm.time_headways, MODELS["field"], steps=300, **STEADY),
    "distance_headways": partial(brm.distance_headways, MODELS["Y"], steps=300, **STEADY),
    "fundamental_diagram": partial(brm.fundamental_diagram, MODELS["TASEP"], [0.1, 0.5], **STEADY),
    "relaxation": partial(brm.relaxation, MODELS["Z"], times=[50, 100], **SIZE),
    "coarsening": partial(brm.coarsening, MODELS["BRMPU"], times=[0, 10], **SIZE),
}
# What version 1.5.0 wrote as well. Version 1.1.0 wrote the checkpoint of "namesakes" too.
MORE_MODELS = {"hooked": Hooked(), "step": Loaded(0.1)}
MORE_CALLS = {
    "hooked": partial(brm.time_headways, Hooked(), steps=300, **STEADY),
    "namesakes": partial(brm.time_headways, Namesakes(), steps=300, **STEADY),
}
# What version 2.0.0 wrote, with the start and the warm-up that it found by itself.
SEARCHING_CALLS = {
    "time_headways": partial(brm.time_headways, brm.BusRoute(), 0.1, 1_000, steps=3_000, **FEW),
    "distance_headways": partial(brm.distance_headways, MODELS["Y"], steps=300, **SIZE),
    "fundamental_diagram": partial(brm.fundamental_diagram, MODELS["NaSch"], [0.1, 0.5], **SIZE),
}
# That version chose a random start here, and later versions the jam.
TWO_STATES = partial(brm.time_headways, brm.ModelZ(), 0.434, 500, steps=300, **FEW)
