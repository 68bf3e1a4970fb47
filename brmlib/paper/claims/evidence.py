"""What the claims are judged on: the stored runs, and small ones that are made afresh."""

from functools import cache, partial
from typing import TypedDict, TypeVar

import numpy as np

from ...measurements.distance import distance, noise_floor
from ...measurements.relaxation import Relaxation
from ...measurements.result import Measurement
from ...measurements.sides import Distribution
from ...measurements.time_headways import TimeHeadways
from ...statistics import mean_and_error
from ..catalogue import GAP_LENGTHS, GAP_SETTLED, Folder, steady_name, stored
from ..parameters import LONGEST_COMPARED, THEORY_RATES
from .verdicts import Cases, NoisyDistance, ratio

_Kind = TypeVar("_Kind", bound=Measurement)

COMPARED_TAU = np.arange(1, LONGEST_COMPARED + 1)


class _Sizes(TypedDict):
    length: int
    steps: int
    samples: int
    seed: int
    progress: bool


FRESH = _Sizes(length=5_000, steps=40_000, samples=8, seed=1, progress=False)


def distance_with_noise(first: Distribution, second: Distribution) -> NoisyDistance:
    found = distance(first, second)
    return NoisyDistance(found.value, found.stderr, noise_floor(first, second))


class StoredRuns:
    """The stored runs, or their copies in a `folder`. Each is loaded once."""

    def __init__(self, folder: Folder) -> None:
        self._load = cache(partial(stored, folder=folder))

    def get(self, kind: type[_Kind], name: str) -> _Kind:
        return kind.expect(self._load(name))

    def headways(self, model: str, density: float, rate: float) -> TimeHeadways:
        """In the steady state, which is where a general claim about headways is judged."""
        return self.get(TimeHeadways, steady_name(model, density, rate))

    def shares_kept(self, density: float) -> Cases:
        """At each rate, the longest gap's share of a long ring over its share of a short one."""
        cases = {}
        for rate in THEORY_RATES:
            shares = []
            for length in GAP_LENGTHS[density]:
                run = self.get(Relaxation, f"gap-c{density}-rate{rate}-L{length}")
                gaps = run.longest_gaps.loc[GAP_SETTLED:].mean()  # over time, in each sample
                shares.append(mean_and_error(gaps / length).single())
            short, long = shares
            cases[f"λ = {rate} ({long:.1%} over {short:.1%})"] = ratio(long, short)
        return cases
