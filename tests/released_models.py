"""The classes and calls behind tests/format1/1.4.0, which that version wrote."""

from dataclasses import dataclass
from functools import partial

import numpy as np

import brmlib as brm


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
SIZE = dict(length=60, samples=2, seed=1)
STEADY = dict(SIZE, warmup=10_000)  # that version's default
CALLS = {
    "time_headways": partial(brm.time_headways, MODELS["field"], steps=300, **STEADY),
    "distance_headways": partial(brm.distance_headways, MODELS["Y"], steps=300, **STEADY),
    "fundamental_diagram": partial(brm.fundamental_diagram, MODELS["TASEP"], [0.1, 0.5], **STEADY),
    "relaxation": partial(brm.relaxation, MODELS["Z"], times=[50, 100], **SIZE),
    "coarsening": partial(brm.coarsening, MODELS["BRMPU"], times=[0, 10], **SIZE),
}
