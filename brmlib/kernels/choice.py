"""Which model runs on which engine."""

import numpy as np

from ..identity import CERTAIN, Model, has_own_step, hop_chances
from ..models import TASEP, BusRoute, GapModel, ModelY, NaSch, refuse_an_ignored_gap_rule
from .engine import Engine, RouteChances, State
from .multispin import Multispin
from .own_step import StepEngine
from .per_bus import AgeEngine, GapEngine
from .sequential import Sequential


def engine_for(
    model: Model, length: int, positions: np.ndarray, seed: np.random.SeedSequence
) -> Engine:
    """An engine that runs `model` from buses at `positions` and no passengers."""
    if has_own_step(model):
        return StepEngine(length, positions, seed, model)
    refuse_an_ignored_gap_rule(model)
    if isinstance(model, GapModel):
        chances = hop_chances(model, length - positions.size)
        return GapEngine(length, positions, seed, np.rint(chances * CERTAIN).astype(np.uint32))
    return _engine_by_class(model, length, positions, seed)


def engine_for_saved_state(state: State, model: Model, seed: np.random.SeedSequence) -> Engine:
    """A new engine of the kind that wrote `state`, even if the model's class has changed since."""
    length = state["passengers"].size
    positions = np.sort(state["buses"])
    if "waiting" in state:
        return StepEngine(length, positions, seed, model)
    if "thresholds" in state:
        return GapEngine(length, positions, seed, state["thresholds"])
    return _engine_by_class(model, length, positions, seed)


def _engine_by_class(
    model: Model, length: int, positions: np.ndarray, seed: np.random.SeedSequence
) -> Engine:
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
