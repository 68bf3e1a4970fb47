"""The calls that left the folders in tests/format1/checkpoints, under version 1.1.0."""

from functools import partial

import numpy as np

import brmlib as brm


class Shy(brm.GapModel):
    def __init__(self):
        self.chances = np.array([0, 0.3, 0.9])

    def hop_probability(self, gap):
        return self.chances[np.minimum(gap, 2)]


SIZE = dict(length=60, samples=3, workers=1)
STEADY = dict(SIZE, warmup=10_000)  # that version's default
CALLS = {
    "time_headways": partial(brm.time_headways, brm.BusRoute(), steps=300, seed=1, **STEADY),
    "distance_headways": partial(brm.distance_headways, brm.ModelY(), steps=300, seed=1, **STEADY),
    "fundamental_diagram": partial(brm.fundamental_diagram, brm.TASEP(), [0.1, 0.5], **STEADY),
    "relaxation": partial(brm.relaxation, brm.ModelZ(), times=[50, 100], seed=1, **SIZE),
    "coarsening": partial(brm.coarsening, brm.NaSch(), times=[0, 10], **SIZE),
    "a user's model": partial(brm.time_headways, Shy(), steps=300, **STEADY),
}
REPRODUCED = "headways-BRMPU-c0.5-rate0.5"  # `brm reproduce` was stopped after two samples of it
