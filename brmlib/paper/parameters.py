"""The paper's own values."""

from ..identity import Model
from ..models import BusRoute, ModelY, ModelZ

ALPHA = 0.9
BETA = 0.5
LOW_DENSITY = 0.1
HIGH_DENSITY = 0.5
DENSITIES = (LOW_DENSITY, HIGH_DENSITY)
SMALL_RATE = 0.01  # λ and Λ in figures 1 and 6–9
LARGE_RATES = (0.5, 1.0)  # figure 3
THEORY_RATES = (SMALL_RATE, 0.1, 0.5)  # figures 4 and 5

HEADWAY_LENGTH = 10_000
HEADWAY_STEPS = 50_000
HEADWAY_SAMPLES = 100
KINETICS_LENGTH = 100_000
SNAPSHOT_TIMES = (5_000, 100_000, 1_000_000, 3_000_000, 5_000_000)  # figures 6 and 9
GROWTH_OFFSET = 55  # R0 of eq. (17)
GROWTH_AMPLITUDE = 0.2  # A of eq. (17)

LONGEST_COMPARED = 200  # ours: in a distance to a formula, all longer headways share one bin

MODELS: dict[str, type[BusRoute | ModelY | ModelZ]] = {"BRMPU": BusRoute, "Y": ModelY, "Z": ModelZ}


def model(name: str, rate: float, alpha: float = ALPHA, beta: float = BETA) -> Model:
    """BRMPU, Y or Z at λ or Λ = `rate`."""
    return MODELS[name](rate, alpha, beta)
