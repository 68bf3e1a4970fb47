"""Bus-route and Nagel-Schreckenberg models: a companion to Chowdhury and Desai (2000)."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import theory
from ._version import __version__
from .catalogue import stored
from .claims import scorecard
from .measurements.flow import FundamentalDiagram, Relaxation, fundamental_diagram, relaxation
from .measurements.headways import (
    DistanceHeadways,
    TimeHeadways,
    distance,
    distance_headways,
    time_headways,
)
from .measurements.history import space_time
from .measurements.kinetics import Coarsening, coarsening
from .models import TASEP, BusRoute, GapModel, ModelY, ModelZ, NaSch
from .ring import Ring
from .statistics import Estimate
from .storage import load, save

if TYPE_CHECKING:
    from .explorers import explore
    from .figures import figure, figure_data
    from .figures.drawing import plot_space_time

__all__ = [
    "TASEP",
    "BusRoute",
    "Coarsening",
    "DistanceHeadways",
    "Estimate",
    "FundamentalDiagram",
    "GapModel",
    "ModelY",
    "ModelZ",
    "NaSch",
    "Relaxation",
    "Ring",
    "TimeHeadways",
    "__version__",
    "coarsening",
    "distance",
    "distance_headways",
    "explore",
    "figure",
    "figure_data",
    "fundamental_diagram",
    "load",
    "plot_space_time",
    "relaxation",
    "save",
    "scorecard",
    "space_time",
    "stored",
    "theory",
    "time_headways",
]

# Imported on first use, so that `import brmlib` loads no plotting or widget code.
_LAZY = {
    "explore": ".explorers",
    "figure": ".figures",
    "figure_data": ".figures",
    "plot_space_time": ".figures.drawing",
}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_LAZY[name], __name__), name)


def __dir__() -> list[str]:
    return __all__
