"""What to run: a recipe says what one sample does, and a plan adds the model and the seed."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import ClassVar

from .._helpers import checks
from .._helpers.checks import Seed
from .._helpers.machine import fits_in_memory
from ..identity import Model, alike, has_own_step, snapshot
from ..identity.rule import rule_digest
from ..model_checks import check_model
from ..ring import bus_count
from .counts import Packed, Record
from .randomness import first_steps
from .sample import Outcome, Sample, Tick

FAIR_ROUNDING = 0.01  # the relative error in a density that needs no warning
# Peak memory use, while the samples' counts are merged into one table
_BYTES_PER_COUNT = 18
_BYTES_PER_ROW = 110


@dataclass(frozen=True)
class Recipe(ABC):
    """The settings of one kind of measurement, as fields, and what a sample does with them."""

    name: ClassVar[str]
    grows_with: ClassVar[str] = "samples"  # the setting to name if the counts exceed memory

    def __post_init__(self) -> None:
        checks.fields_by_name(self)

    @abstractmethod
    def record(self, sample: Sample) -> Iterator[Record]:
        """Run one sample, and yield its counts as they are taken."""

    @abstractmethod
    def rings(self) -> list[tuple[float, int]]:
        """The density and the length of each ring that a sample runs."""

    @abstractmethod
    def total_steps(self) -> int:
        """The steps of one sample."""

    def rounding(self) -> str | None:
        """A warning if rounding to whole buses changes a density too much, or else None."""
        missed = []
        for density, length in self.rings():
            simulated = bus_count(density, length) / length
            if abs(simulated - density) > FAIR_ROUNDING * density * (1 + 1e-9):
                missed.append(f"{density:g} is simulated as {simulated:.4g}")
        if not missed:
            return None
        return "a ring holds a whole number of buses, so the density " + ", and ".join(missed)

    def longest_gap(self) -> int:
        """The longest gap that any of the rings has room for."""
        return max(length - bus_count(density, length) for density, length in self.rings())

    def measured_steps(self) -> int:
        """The steps of each ring that `Sample.run_in_halves` watches for a drift, if any."""
        return 0

    def rows(self) -> int | None:
        """The rows of counts, or None for a histogram, whose rows depend on what is seen."""
        return None

    def most_rows(self) -> int:
        """An upper bound on the rows, to detect damaged files.

        No headway in a histogram is longer than the run, and no gap longer than the ring.
        """
        return self.rows() or max(self.total_steps(), self.longest_gap()) + 2

    def check_size(self, samples: int) -> None:  # noqa: B027 (most recipes have no such limit)
        """Refuse so many `samples` that their counts would pass a limit."""


@dataclass(frozen=True, eq=False)
class Plan:
    """Everything that determines a measurement."""

    model: Model
    recipe: Recipe
    samples: int
    seed: int
    rule: str | None = None  # the digest of a user's hop_probability, as it was at the start

    @classmethod
    def checked(cls, model: Model, recipe: Recipe, samples: int, seed: Seed) -> "Plan":
        """A plan whose parameters are all in range. Without a seed it draws one."""
        model = snapshot(check_model(model, recipe.longest_gap()))
        samples = checks.samples("samples", samples)
        for density, length in recipe.rings():
            if bus_count(density, length) == 0:
                raise ValueError(
                    f"density must be from 1/length to 1; got {density}, which leaves no buses "
                    f"on a ring of length {length}"
                )
        recipe.check_size(samples)
        rule = rule_digest(model, recipe.longest_gap())
        return cls(model, recipe, samples, checks.seed("seed", seed), rule)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Plan):
            return NotImplemented
        return (
            self.recipe == other.recipe
            and self.samples == other.samples
            and self.seed == other.seed
            and alike(self.model, other.model)  # last, as it is the slowest
        )

    @property
    def settings(self) -> dict[str, object]:
        return asdict(self.recipe)

    def rule_signature(self) -> object:
        """What a user's rule does in this process, to compare with another process."""
        if has_own_step(self.model):
            return first_steps(self.model, *self.recipe.rings()[0])
        return rule_digest(self.model, self.recipe.longest_gap())

    def rule_has_changed(self) -> bool:
        """Whether a user's hop chances have changed since the plan was made, as after an edit."""
        if self.rule is None:
            return False
        try:
            return rule_digest(self.model, self.recipe.longest_gap()) != self.rule
        except Exception:  # the user's rule ran before, so a failure means that it changed
            return True

    def run_sample(self, index: int, tick: Tick | None = None) -> Outcome:
        sample = Sample(self.model, self.seed, index, tick)
        counts = Packed(self.recipe.record(sample))
        return Outcome(counts, sample.halves)

    def check_room(self, rows: int) -> None:
        """Refuse a table of `rows` that this computer cannot hold."""
        size = rows * (_BYTES_PER_ROW + _BYTES_PER_COUNT * self.samples)
        fits_in_memory(self.recipe.grows_with, size)
