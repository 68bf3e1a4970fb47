"""How large the runs behind a figure are: at the paper's scale, or quick enough for a slider."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import ClassVar, NamedTuple

from ..measurements.coarsening import Coarsening, CoarseningRecipe
from ..measurements.result import Measurement
from ..measurements.time_headways import TimeHeadways, TimeHeadwaysRecipe
from ..sampling.counts import Packed, Record
from ..sampling.plan import Plan
from ..sampling.sample import Outcome
from . import parameters
from .parameters import ALPHA, BETA, LOW_DENSITY, SMALL_RATE

SEED = 1
SNAPSHOTS = {  # the times at which G is drawn
    "paper": parameters.SNAPSHOT_TIMES,
    "quick": (5_000, 20_000, 50_000, 100_000, 300_000),
}
_QUICK_TIMES = (1_000, 2_000, 5_000, 10_000, 20_000, 50_000, 100_000, 200_000, 300_000)
_PAPER_TIMES = (*_QUICK_TIMES, 500_000, 700_000, *range(1_000_000, 5_000_001, 500_000))


class HeadwaySizes(NamedTuple):
    samples: int
    length: int
    warmup: int
    steps: int


class GrowthSizes(NamedTuple):
    samples: int
    length: int
    times: tuple[int, ...]
    max_distance: int


class Warmup(NamedTuple):
    """A warm-up of `steps`, which is enough if c ≥ `density` or if λ or Λ ≥ `rate`."""

    density: float
    rate: float
    steps: int


QUICK_HEADWAYS = HeadwaySizes(samples=8, length=2_000, warmup=30_000, steps=20_000)
QUICK_GROWTH = GrowthSizes(samples=12, length=20_000, times=_QUICK_TIMES, max_distance=2_500)
PAPER_HEADWAYS = HeadwaySizes(
    samples=parameters.HEADWAY_SAMPLES,
    length=parameters.HEADWAY_LENGTH,
    warmup=10**6,
    steps=parameters.HEADWAY_STEPS,
)
# Read off the relaxation runs; the book's appendix shows the evidence.
SHORTER_WARMUPS = (Warmup(0.5, 0.5, steps=10**4), Warmup(0.3, 0.1, steps=10**5))
PAPER_GROWTH = GrowthSizes(
    samples=32, length=parameters.KINETICS_LENGTH, times=_PAPER_TIMES, max_distance=8_000
)
STORED_DISTANCE = 1_600  # enough at the paper's parameters; others can give far larger clusters


@dataclass(frozen=True)
class Run(ABC):
    """A simulation that a figure needs, at any scale."""

    kind: ClassVar[type[Measurement]]

    model: str
    density: float
    rate: float
    alpha: float = ALPHA
    beta: float = BETA
    start: str = "random"

    @abstractmethod
    def sizes(self, scale: str) -> HeadwaySizes | GrowthSizes: ...

    @abstractmethod
    def recipe(self, scale: str) -> TimeHeadwaysRecipe | CoarseningRecipe: ...

    def plan(self, scale: str = "paper", seed: int = SEED) -> Plan:
        model = parameters.model(self.model, self.rate, self.alpha, self.beta)
        return Plan.checked(model, self.recipe(scale), self.sizes(scale).samples, seed)

    def preview(self, plan: Plan, records: list[Record]) -> Measurement | None:
        """What the `records` of an unfinished sample already show, if anything."""
        return None


class HeadwayRun(Run):
    kind = TimeHeadways

    def sizes(self, scale: str) -> HeadwaySizes:
        if scale == "quick":
            return QUICK_HEADWAYS
        for warmup in SHORTER_WARMUPS:
            if self.density >= warmup.density or self.rate >= warmup.rate:
                return PAPER_HEADWAYS._replace(warmup=warmup.steps)
        return PAPER_HEADWAYS

    def recipe(self, scale: str) -> TimeHeadwaysRecipe:
        sizes = self.sizes(scale)
        return TimeHeadwaysRecipe(self.density, sizes.length, self.start, sizes.warmup, sizes.steps)


class GrowthRun(Run):
    kind = Coarsening

    def sizes(self, scale: str) -> GrowthSizes:
        if scale == "quick":
            return QUICK_GROWTH
        if self == KINETICS:
            return PAPER_GROWTH._replace(max_distance=STORED_DISTANCE)
        return PAPER_GROWTH

    def recipe(self, scale: str) -> CoarseningRecipe:
        _, length, times, max_distance = self.sizes(scale)
        return CoarseningRecipe(max_distance, self.density, length, self.start, times)

    def preview(self, plan: Plan, records: list[Record]) -> Coarsening | None:
        if not records:
            return None
        assert isinstance(plan.recipe, CoarseningRecipe)
        so_far = replace(plan.recipe, times=tuple(record.t for record in records))
        outcome = Outcome(Packed(records), halves=[])
        return Coarsening.assemble(replace(plan, recipe=so_far, samples=1), [outcome])


KINETICS = GrowthRun("BRMPU", LOW_DENSITY, SMALL_RATE)
