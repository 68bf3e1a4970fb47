"""The kinds of curve against τ. Tests hold each equal to its function in the page's scripts."""

from abc import abstractmethod
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ... import theory
from ...identity import Model
from ...measurements.time_headways import TimeHeadways
from ...plotting.panels import Points
from .. import parameters
from ..scales import HeadwayRun, Run
from .axes import BULK, BULK_SEARCH
from .definition import HeadwaySource, NoCurve, Results, Source

BRANCHES_DIFFER = 1e-6  # two branches are distinct if their velocities differ by more


def _bulk(probabilities: np.ndarray) -> int:
    """The τ at which `probabilities`, from τ = 1, add up to `BULK`; or else their last τ + 1."""
    return int(np.cumsum(probabilities).searchsorted(BULK)) + 1


@dataclass(frozen=True)
class Simulated(HeadwaySource):
    run: HeadwayRun

    def runs(self) -> list[Run]:
        return [self.run]

    def distribution(self, results: Results) -> TimeHeadways:
        return TimeHeadways.expect(results[self.run])

    def bulk(self, results: Results) -> int:
        table = self.distribution(results).table
        return _bulk(table["probability"].to_numpy())

    def points(self, results: Results, longest: int) -> Points:
        tau = np.arange(1, longest + 1)
        table = self.distribution(results).table.reindex(tau, fill_value=0)
        return Points(tau, table["probability"].to_numpy(), table["stderr"].to_numpy())


class Formula(HeadwaySource):
    @abstractmethod
    def probabilities(self, tau: np.ndarray) -> np.ndarray: ...

    def normalized(self, tau: np.ndarray) -> np.ndarray:
        return self.probabilities(tau)

    def distribution(self, results: Results) -> np.ndarray:
        return self.normalized(np.arange(1, parameters.LONGEST_COMPARED + 1))

    def bulk(self, results: Results) -> int:
        for end in BULK_SEARCH:
            found = _bulk(self.normalized(np.arange(1, end + 1)))
            if found <= end:
                break
        return found

    def points(self, results: Results, longest: int) -> Points:
        tau = np.arange(1, longest + 1)
        return Points(tau, self.probabilities(tau))


@dataclass(frozen=True)
class NaSchFormula(Formula):
    density: float
    q: float

    def probabilities(self, tau: np.ndarray) -> np.ndarray:
        return theory.nasch_headways(tau, self.density, self.q)


@dataclass(frozen=True)
class PapersEstimate(Formula):
    """Equation (3), in the `approximation` "2-cluster" or "mean field"."""

    approximation: str
    density: float
    rate: float
    alpha: float
    beta: float

    def probabilities(self, tau: np.ndarray, *, normalize: bool = False) -> np.ndarray:
        is_two_cluster = self.approximation == "2-cluster"
        formula = theory.two_cluster_headways if is_two_cluster else theory.mean_field_headways
        return formula(tau, self.density, self.rate, self.alpha, self.beta, normalize)

    def normalized(self, tau: np.ndarray) -> np.ndarray:
        return self.probabilities(tau, normalize=True)


@dataclass(frozen=True)
class ExactSolution(Source):
    """The exact headways of model "Y" or "Z". Its `bulk` is 0, so it never changes the axes."""

    model: str
    density: float
    rate: float
    alpha: float
    beta: float
    branch: str

    def is_worth_drawing(self) -> bool:
        """The even branch is drawn only where it exists and differs from the stable branch."""
        if self.branch == "stable":
            return True
        try:
            stable = theory.exact_velocity(self._model(), self.density)
            even = theory.exact_velocity(self._model(), self.density, "even")
        except theory.ConvergenceError:
            return False
        return even - stable > BRANCHES_DIFFER

    def points(self, results: Results, longest: int) -> Points:
        return _exact_points(self._model(), self.density, self.branch, longest)

    def _model(self) -> Model:
        return parameters.model(self.model, self.rate, self.alpha, self.beta)


@lru_cache(maxsize=64)  # JupyterLab asks again with every sample that comes in
def _exact_points(model: Model, density: float, branch: str, longest: int) -> Points:
    tau = np.arange(1, longest + 1)
    try:
        return Points(tau, theory.exact_headways(tau, model, density, branch))
    except theory.ConvergenceError as error:
        raise NoCurve(error.reason) from None


@dataclass(frozen=True)
class FollowerTheory(Formula):
    density: float
    rate: float
    alpha: float
    beta: float
    branch: str

    def probabilities(self, tau: np.ndarray) -> np.ndarray:
        return theory.follower_headways(
            tau, self.density, self.rate, self.alpha, self.beta, self.branch
        )
