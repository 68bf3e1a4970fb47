"""The class of each kind of result, by the name that plans and saved files give it."""

from .coarsening import Coarsening
from .distance_headways import DistanceHeadways
from .fundamental_diagram import FundamentalDiagram
from .relaxation import Relaxation
from .result import Measurement
from .time_headways import TimeHeadways

KINDS: dict[str, type[Measurement]] = {
    kind.name: kind
    for kind in (Coarsening, DistanceHeadways, FundamentalDiagram, Relaxation, TimeHeadways)
}
