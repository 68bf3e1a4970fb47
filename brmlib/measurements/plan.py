"""A plan says what to run; a measurement holds the whole-number counts that came out."""

import platform
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numba
import numpy as np
import pandas as pd

from .._version import __version__
from ..checks import MAX_COUNTS, at_most, check
from ..kernels.engine import NO_DETECTORS, Detectors
from ..models import Model, check_model
from ..ring import Ring, bursts, bus_count

DETECTORS = 32  # all stops are alike, and neighbouring detectors would only repeat each other


class Record(NamedTuple):
    """Counts of one quantity at time `t`, for increasing values of `x`."""

    quantity: str
    t: int
    x: Any
    counts: Any


@dataclass(frozen=True)
class Sample:
    """One of a plan's independent runs. It calls `tick` with the steps of each burst."""

    plan: "Plan"
    index: int
    tick: Callable[[int], None] = lambda steps: None

    def records(self) -> Iterator[Record]:
        """Run the sample, yielding its counts as they are taken."""
        return self.plan.kind.record(self, **self.plan.settings)

    def ring(self, density: float, length: int, start: str, *key: int) -> Ring:
        seed = np.random.SeedSequence(self.plan.seed, spawn_key=(self.index, *key))
        return Ring(self.plan.model, length, density, seed, start)

    def run(self, ring: Ring, steps: int, detectors: Detectors = NO_DETECTORS) -> np.ndarray:
        """Run `ring`; return how often `detectors` saw each time headway."""
        seen, time = np.zeros(0, np.int64), ring.time
        for headways in bursts(ring, steps, detectors):
            seen = tally(seen, headways)
            self.tick(ring.time - time)
            time = ring.time
        return seen


def tally(histogram: np.ndarray, values: np.ndarray) -> np.ndarray:
    """`histogram` with `values` counted in, grown if they need it."""
    grown = np.bincount(values, minlength=histogram.size)
    grown[: histogram.size] += histogram
    return grown


@dataclass(frozen=True)
class Plan:
    """Everything that determines a measurement."""

    kind: type["Measurement"]
    model: Model
    settings: dict[str, Any]
    samples: int
    seed: int

    @classmethod
    def checked(
        cls, kind: type["Measurement"], model: Model, samples: int, seed: Any, **settings: Any
    ) -> "Plan":
        """A plan whose parameters are all in range. Without a seed it draws one."""
        settings = {name: check(name, value) for name, value in settings.items()}
        seed = check("seed", np.random.SeedSequence().entropy if seed is None else seed)
        plan = cls(kind, check_model(model), settings, check("samples", samples), seed)
        for density in plan.densities:
            if bus_count(density, settings["length"]) == 0:
                raise ValueError(
                    f"density must be from 1/length to 1; got {density}, which leaves no buses "
                    f"on a ring of length {settings['length']}"
                )
        kind.check(plan)
        return plan

    def assemble(self, done: dict[int, list[Record]]) -> "Measurement":
        """The measurement, from the records of every sample by its index."""
        return self.kind(self, tabulate([done[index] for index in range(self.samples)]))

    @property
    def densities(self) -> tuple[float, ...]:
        return self.settings.get("densities") or (self.settings["density"],)

    @property
    def steps_per_sample(self) -> int:
        if "times" in self.settings:
            return self.settings["times"][-1]
        return (self.settings["warmup"] + self.settings["steps"]) * len(self.densities)


class Measurement:
    """Base of all results. Two are equal when their plans and all their counts are.

    Attributes
    ----------
    model, settings, samples, seed
        What was run.
    counts : DataFrame
        The raw counts, indexed by (quantity, t, x), with one column per sample.
    versions : dict
        The software that ran it.
    """

    name: ClassVar[str]

    def __init__(
        self, plan: Plan, counts: pd.DataFrame, versions: dict[str, str] | None = None
    ) -> None:
        self.plan, self.counts = plan, counts
        self.model, self.settings = plan.model, plan.settings
        self.samples, self.seed = plan.samples, plan.seed
        self.versions = versions or {
            "brmlib": __version__,
            "numba": numba.__version__,
            "numpy": np.__version__,
            "python": platform.python_version(),
        }

    @staticmethod
    def record(sample: Sample, *args: Any, **settings: Any) -> Iterator[Record]:
        raise NotImplementedError

    @staticmethod
    def check(plan: Plan) -> None:
        rows = len(plan.settings.get("times", plan.densities))
        at_most("samples × the number of times or densities", plan.samples * rows, MAX_COUNTS)

    def _counted(self, quantity: str) -> np.ndarray:
        return self.counts.loc[quantity].to_numpy()

    @property
    def _buses(self) -> int:
        return bus_count(self.settings["density"], self.settings["length"])

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Measurement):
            return NotImplemented
        return self.plan == other.plan and self.counts.equals(other.counts)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self.model}: {self.samples} samples, seed {self.seed}>"


def tabulate(samples: list[list[Record]]) -> pd.DataFrame:
    """Put the records of all samples side by side, with 0 where a sample saw nothing."""
    keys, blocks = [], []
    for records in sorted(zip(*samples, strict=True), key=lambda same: same[0][:2]):
        x = np.unique(np.concatenate([record.x for record in records])).astype(np.int64)
        block = np.zeros((x.size, len(records)), np.int64)
        for column, record in enumerate(records):
            block[np.searchsorted(x, record.x), column] = record.counts
        quantity, t = records[0][:2]
        keys.append((np.array([quantity], object).repeat(x.size), np.full(x.size, t), x))
        blocks.append(block)
    levels = [np.concatenate(level) for level in zip(*keys, strict=True)]
    index = pd.MultiIndex.from_arrays(levels, names=["quantity", "t", "x"])
    return pd.DataFrame(np.concatenate(blocks), index=index).rename_axis(columns="sample")
