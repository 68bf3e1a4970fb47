"""Which model runs on which engine."""

import numpy as np

from ..identity import Model, has_gap_rule, hop_chances
from ..models import TASEP, BusRoute, ModelY, NaSch
from .compiler import check_settings
from .engine import Engine, RouteChances
from .multispin import Multispin
from .per_bus import AgeEngine, GapEngine
from .sequential import Sequential


def engine_for(
    model: Model, length: int, positions: np.ndarray, seed: np.random.SeedSequence
) -> Engine:
    """An engine that runs `model` from buses at `positions` and no passengers."""
    check_settings()
    if has_gap_rule(model):
        return GapEngine(length, positions, seed, hop_chances(model, length - positions.size))
    match model:
        case BusRoute():
            chances = RouteChances(model.alpha, model.beta, arrival=min(model.arrival_rate, 1))
            if model.update == "parallel":
                return Multispin(length, positions, seed, chances)
            return Sequential(length, positions, seed, chances)
        case NaSch():
            return Multispin(length, positions, seed, RouteChances(model.q, model.q, arrival=0))
        case TASEP():
            return Sequential(length, positions, seed, RouteChances(model.q, model.q, arrival=0))
        case ModelY():
            return AgeEngine(length, positions, seed, model)
    raise TypeError(f"model {model!r} has no engine")
