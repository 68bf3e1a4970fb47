"""Velocity, flux and the longest gap against density."""

from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from .._helpers import checks
from .._helpers.checks import Seed
from .._helpers.files import PathLike
from ..identity import Model
from ..plotting.panels import AxesSettings, Points
from ..ring import bus_count
from ..sampling.counts import Record
from ..sampling.ensemble import Execution
from ..sampling.plan import Recipe
from ..sampling.sample import Sample
from ..statistics import Estimate
from . import tables
from .result import Measurement
from .warmup import Search


@dataclass(frozen=True)
class FundamentalDiagramRecipe(Recipe):
    name = "fundamental_diagram"
    grows_with = "samples × the number of densities"

    densities: tuple[float, ...]
    length: int
    start: str
    warmup: int
    steps: int

    def record(self, sample: Sample) -> Iterator[Record]:
        for position, density in enumerate(self.densities):
            ring = sample.ring(density, self.length, self.start, position)
            sample.run(ring, self.warmup)
            hops_before = ring.hops
            sample.run_in_halves(ring, self.steps)
            yield Record.single("hops", ring.time, ring.hops - hops_before, x=position)
            yield Record.single("longest_gap", ring.time, ring.gaps.max(), x=position)

    def rings(self) -> list[tuple[float, int]]:
        return [(density, self.length) for density in self.densities]

    def total_steps(self) -> int:
        return (self.warmup + self.steps) * len(self.densities)

    def measured_steps(self) -> int:
        return self.steps

    def rows(self) -> int:
        return 2 * len(self.densities)

    def check_size(self, samples: int) -> None:
        checks.at_most(self.grows_with, samples * len(self.densities), checks.MAX_COUNTS)


class FundamentalDiagram(Measurement):
    """The result of `fundamental_diagram`."""

    recipe_type = FundamentalDiagramRecipe
    recipe: FundamentalDiagramRecipe

    @cached_property
    def table(self) -> pd.DataFrame:
        """`velocity`, `flux` and the final `longest_gap` by `density`, each with its `_stderr`.

        A ring holds a whole number of buses, so the last column has the `simulated_density`.
        """
        recipe = self.recipe
        buses = np.array([bus_count(density, recipe.length) for density in recipe.densities])
        hops_per_step = self._counted("hops").to_numpy() / recipe.steps
        table = tables.means(
            pd.Index(recipe.densities, name="density"),
            velocity=hops_per_step / buses[:, None],
            flux=hops_per_step / recipe.length,
            longest_gap=self._counted("longest_gap").to_numpy(),
        )
        return table.assign(simulated_density=buses / recipe.length)

    def _plotted(self) -> tuple[Points, AxesSettings]:
        settings = AxesSettings(xlabel="density c", ylabel="flux (departures per stop and step)")
        as_simulated = self.table.set_index("simulated_density")
        return tables.points(as_simulated, "flux", "flux_stderr"), settings

    def _findings(self) -> dict[str, object]:
        best = self.table.iloc[self.table["flux"].argmax()]
        flux = Estimate(best["flux"], best["flux_stderr"])
        return {"largest flux": f"{flux}, at density {best['simulated_density']:.4g}"}


def fundamental_diagram(
    model: Model,
    densities: Iterable[float] = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9),
    length: int = 10_000,
    warmup: int | None = None,
    steps: int = 10_000,
    samples: int = 8,
    seed: Seed = None,
    *,
    start: str | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool = True,
    checkpoint: PathLike | None = None,
) -> FundamentalDiagram:
    """Measure the velocity v and the flux J = cv, the paper's current, against the density c.

    Parameters
    ----------
    model
        The rules, such as ``BusRoute()``.
    densities
        1 to 10⁵ values of c, the buses per stop, each up to 1 and enough for one bus. They are
        sorted, and repeats are dropped. `samples` × their number may be up to 10⁸.
    length
        L, the number of stops, from 2 to 10⁷.
    warmup, steps
        At each density, steps to discard (0 to 10¹¹), and then steps to measure (1 to 10¹¹). With
        ``warmup=None``, pilot rings find when the velocity has settled, as in `time_headways`, and
        all densities get the longest warm-up that any needs. The longest gap may still be growing.
    samples
        Independent runs, from 1 to 10⁵. Standard errors need at least two, and are NaN with one.
    seed
        Fixes the result, whatever the workers or executor. It may be anything that NumPy takes
        as a seed, or None; the result's `seed` is the whole number that repeats it.
    start
        How the buses are placed: ``"random"``, ``"even"`` (equal gaps) or ``"jam"`` (nose to tail).
        None means a jam if any density needs one, and ``"random"`` if `warmup` is given.
    workers, executor, progress, checkpoint
        How the samples are run and kept; see `time_headways`.

    Returns
    -------
    FundamentalDiagram
        Its `table` is indexed by `density`. The columns are `velocity`, `flux` and the final
        `longest_gap`, each with an error such as `flux_stderr`, and `simulated_density`, which is
        round(cL) / L. ``plot()`` draws the flux.

    Examples
    --------
    >>> f = brm.fundamental_diagram(brm.NaSch(q=1), densities=[0.2, 0.5, 0.9], length=100)
    >>> f.table.flux.round(9).tolist()
    [0.2, 0.5, 0.1]
    """
    densities = checks.densities("densities", densities)
    search = Search(start, warmup, only_velocity=True)
    recipe = FundamentalDiagramRecipe(densities, length, *search.so_far(), steps)
    how = Execution(workers=workers, executor=executor, progress=progress, checkpoint=checkpoint)
    return FundamentalDiagram.measure(model, recipe, samples, seed, how, search)
