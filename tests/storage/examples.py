"""A small result of each kind. The files in tests/format1 were made by these calls."""

import math

import brmlib as brm

SMALL = dict(length=60, samples=3, seed=2**100)
STEADY = dict(SMALL, warmup=10_000)
MEASURE = {
    "time_headways": lambda: brm.time_headways(brm.BusRoute(), 0.2, steps=300, **STEADY),
    "distance_headways": lambda: brm.distance_headways(brm.ModelY(math.inf), steps=300, **STEADY),
    "fundamental_diagram": lambda: brm.fundamental_diagram(brm.TASEP(), [0.1, 1], **STEADY),
    "relaxation": lambda: brm.relaxation(brm.ModelZ(), times=[50, 100], **SMALL),
    "coarsening": lambda: brm.coarsening(brm.NaSch(), times=[0, 10], **SMALL),
}
