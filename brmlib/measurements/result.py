"""What all measurements share: how one is run, compared, drawn and summed up."""

import html
import platform
import warnings
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numba
import numpy as np
import pandas as pd

from .._helpers.checks import Seed
from .._version import __version__
from ..identity import Model, has_own_step, short_name, snapshot
from ..plotting.panels import AxesSettings, Points
from ..sampling import ensemble
from ..sampling.checkpoint import Checkpoint, with_kept_seed
from ..sampling.counts import tabulate
from ..sampling.ensemble import Execution
from ..sampling.plan import Plan, Recipe
from ..sampling.randomness import check_randomness
from ..sampling.sample import Outcome
from . import steady
from .warmup import Search, with_warmup

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Measurement(ABC):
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

    recipe_type: ClassVar[type[Recipe]]
    name: ClassVar[str]

    def __init_subclass__(cls) -> None:
        cls.name = cls.recipe_type.name

    def __init__(
        self,
        plan: Plan,
        counts: pd.DataFrame,
        versions: dict[str, str] | None = None,
        drift: str | None = None,
    ) -> None:
        self.plan = plan
        self.recipe = plan.recipe
        self.settings = plan.settings
        self.samples = plan.samples
        self.seed = plan.seed
        self.counts = counts
        self.versions = versions or _versions()
        # Why the run or its pilots were not steady, if so. The counts alone do not tell.
        self.drift = drift

    @classmethod
    def measure(
        cls,
        model: Model,
        recipe: Recipe,
        samples: int,
        seed: Seed,
        execution: Execution,
        search: Search | None = None,
    ) -> Self:
        # Shared by all measuring functions: check the arguments, run the samples, warn if unsteady.
        plan = Plan.checked(model, recipe, samples, seed)
        if recipe.rounding():
            warnings.warn(f"{recipe.rounding()}; use a longer ring", stacklevel=3)
        folder = execution.folder(plan.model)
        if has_own_step(plan.model):
            check_randomness(plan.model, *recipe.rings()[0])
        reports: list[str] = []
        if search and search.warmup is None:
            plan.check_room(recipe.rows() or 0)  # before the search, which can take long
            plan, reports = with_warmup(plan, search, execution)
        if folder and seed is None:
            plan = with_kept_seed(plan, folder)
        disk = Checkpoint.within(folder, plan) if folder else None
        result = cls.assemble(plan, ensemble.run(plan, execution, disk))
        sign = result.unsteady
        if reports:
            result.drift = steady.ALSO.join([*reports, sign] if sign else reports)
        if search and sign:
            reports.append(steady.with_advice(sign, plan, warmup_was_found=search.warmup is None))
        if reports:
            message = f"{short_name(plan.model)}: {steady.ALSO.join(reports)}"
            warnings.warn(message, steady.SteadyStateWarning, stacklevel=3)
        return result

    @classmethod
    def assemble(cls, plan: Plan, outcomes: Sequence[Outcome]) -> Self:
        counts = tabulate([outcome.counts for outcome in outcomes])
        return cls(plan, counts, drift=steady.first_drift(plan.recipe, outcomes))

    @classmethod
    def expect(cls, result: "Measurement") -> Self:
        # Check that a loaded result, which could be of any kind, is of this class.
        if not isinstance(result, cls):
            raise ValueError(f"a result of {cls.name} is needed; got {result!r}")
        return result

    @property
    def model(self) -> Model:
        # A copy, so that changing it cannot change what this result says.
        self.warn_of_a_changed_rule("this result")
        return snapshot(self.plan.model)

    def warn_of_a_changed_rule(self, subject: str) -> None:
        if self.plan.rule_has_changed():
            warnings.warn(
                f"{subject} was measured with another hop_probability than "
                f"{type(self.plan.model).__name__} has now; its counts are sound, "
                "but its model will not repeat them",
                stacklevel=3,
            )

    @property
    def unsteady(self) -> str | None:
        """Why this may not be the steady state, or None if neither run nor pilots show a reason."""
        return self.drift

    def plot(self, ax: "Axes | None" = None, **style: Any) -> "Axes":
        """Draw the result with its standard errors.

        On linear axes a distribution is shown only as far as its bulk, and a note on the plot says
        what lies beyond.

        Parameters
        ----------
        ax
            The matplotlib Axes to draw on; None makes a new pyplot figure. Labels, limits and
            logarithmic scales that `ax` already has are kept.
        **style
            Keywords for matplotlib, such as `color` and `label`. The default label names the model,
            its rate, any other parameter that is not the default, and the density.

        Returns
        -------
        matplotlib.axes.Axes
            The Axes that was drawn on. Pass it to another result's `plot` to compare the two.

        Examples
        --------
        >>> from matplotlib.figure import Figure
        >>> h = brm.time_headways(brm.NaSch(q=1), 0.25, 100, 10, 100, samples=2, start="even")
        >>> h.plot(Figure().subplots(), color="black").get_xlabel()
        'time headway τ (steps)'
        """
        from ..plotting.users_axes import add_curve  # matplotlib is slow to load

        measured = self._as_measured()
        points, settings = measured._plotted()  # noqa: SLF001
        return add_curve(ax, points, settings, style, self._labels(), measured._describe_beyond)  # noqa: SLF001

    def _as_measured(self) -> Self:
        """This result with fresh tables, since a user may have edited the ones that it keeps."""
        return type(self)(self.plan, self.counts, self.versions, self.drift)

    def _labels(self) -> list[str]:
        """The default label, and a longer one in case another curve has that already."""
        (density, length), *other_rings = self.recipe.rings()
        label = short_name(self.plan.model)
        if not other_rings:
            label += f", c = {density:g}"
        return [label, f"{label}, L = {length:,}"]

    @abstractmethod
    def _plotted(self) -> tuple[Points, AxesSettings]:
        """The points that `plot` draws, and the labels, limits and scales of its axes."""

    def _describe_beyond(self, end: float) -> str:
        """In words, what a plot that ends at `end` leaves out."""
        return ""

    @abstractmethod
    def _findings(self) -> dict[str, object]:
        """A few numbers that sum the result up."""

    def _counted(self, quantity: str) -> pd.DataFrame:
        """The counts of one quantity, indexed by (t, x)."""
        return pd.DataFrame(self.counts.loc[quantity])

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Measurement):
            return NotImplemented
        return self.plan == other.plan and self.counts.equals(other.counts)

    def __repr__(self) -> str:
        what = f"{type(self).__name__} of {self.plan.model}"
        return f"<{what}: {self.samples} samples, seed {self.seed}>"

    def _repr_html_(self) -> str:
        run = [f"{name} {_briefly(value)}" for name, value in self.settings.items()]
        run += [f"{self.samples} samples", f"seed {self.seed}"]
        findings = self._as_measured()._findings()  # noqa: SLF001
        lines = {"model": self.plan.model, "run": ", ".join(run), **findings}
        if self.recipe.rounding():
            lines["rounded"] = self.recipe.rounding()
        if self.unsteady:
            lines["not steady"] = self.unsteady
        items = (f"<li>{name}: {html.escape(str(value))}</li>" for name, value in lines.items())
        return f"<b>{type(self).__name__}</b><ul>{''.join(items)}</ul>"


def _briefly(setting: object) -> str:
    if isinstance(setting, tuple):
        return f"{len(setting)} from {setting[0]:,} to {setting[-1]:,}"
    return str(setting)


def _versions() -> dict[str, str]:
    return {
        "brmlib": __version__,
        "numba": numba.__version__,
        "numpy": np.__version__,
        "python": platform.python_version(),
    }
