"""The ranges, presets and run sizes of the explorers, for JupyterLab and the built book alike."""

from dataclasses import dataclass, field
from typing import Any

from . import paper
from .paper import HIGH_DENSITY, LOW_DENSITY, SMALL_RATE


@dataclass(frozen=True)
class Slider:
    label: str
    values: tuple[float, ...]
    default: float


@dataclass(frozen=True)
class Explorer:
    sliders: tuple[str, ...]
    sizes: dict[str, Any]
    presets: dict[str, dict[str, Any]]  # each is laid over the defaults
    choices: dict[str, tuple[str, ...]] = field(default_factory=dict)
    tied: bool = False  # whether Λ follows λ at first


_DECADE = (1, 1.5, 2, 3, 5, 7)
_RATES = (0, *(round(digit * 10.0**power, 4) for power in (-3, -2, -1) for digit in _DECADE), 1)
_CHANCES = tuple(step / 20 for step in range(1, 21))

SLIDERS = {
    "arrival_rate": Slider("λ, arrivals", _RATES, SMALL_RATE),
    "decay_rate": Slider("Λ, decay", (*_RATES, 1.5, 2, 3, 5), SMALL_RATE),
    "alpha": Slider("α, free hop", _CHANCES, paper.ALPHA),
    "beta": Slider("β, pick-up hop", _CHANCES, paper.BETA),
    "density": Slider("c, density", tuple(step / 50 for step in range(1, 50)), LOW_DENSITY),
}

_BUS_ROUTE = ("arrival_rate", "alpha", "beta", "density")
MODEL_SLIDERS = {  # NaSch takes α as its q
    "BRMPU": _BUS_ROUTE,
    "Y": ("decay_rate", *_BUS_ROUTE[1:]),
    "Z": ("decay_rate", *_BUS_ROUTE[1:]),
    "NaSch": ("alpha", "density"),
}


def _at(density: float, rate: float = SMALL_RATE) -> dict[str, Any]:
    return {"density": density, "arrival_rate": rate, "decay_rate": rate}


def _figures(**rates: float) -> dict[str, dict[str, Any]]:
    return {
        f"Figure {name.removeprefix('figure_')}, c = {c}": _at(c, rate)
        for name, rate in rates.items()
        for c in paper.DENSITIES
    }


_HEADWAY_SIZES = {"length": 2_000, "warmup": 10_000, "steps": 30_000}
_THEORY_PRESETS = {
    f"Figures {panels}, λ = {rate}": _at(c, rate)
    for panels, c in (("4a and 5b", LOW_DENSITY), ("4b and 5a", HIGH_DENSITY))
    for rate in paper.THEORY_RATES
}

EXPLORERS = {
    "models": Explorer(
        tuple(SLIDERS),
        {"length": 300, "steps": 1_500},
        {
            "Bunching, as in figures 6–9": _at(LOW_DENSITY),
            "Even flow, as in figure 5a": _at(HIGH_DENSITY),
            "No passengers": _at(LOW_DENSITY, 0),
            "Passengers everywhere": _at(LOW_DENSITY, 1),
        },
        {"model": tuple(MODEL_SLIDERS)},
    ),
    "extended": Explorer(
        tuple(SLIDERS),
        _HEADWAY_SIZES,
        _figures(figure_1=SMALL_RATE, figure_2=0, figure_3a=0.5, figure_3b=1),
        tied=True,
    ),
    "analytical": Explorer(tuple(SLIDERS), _HEADWAY_SIZES, _THEORY_PRESETS, tied=True),
    "kinetics": Explorer(
        _BUS_ROUTE,
        {"length": 20_000, "times": (1_000, 3_000, 10_000, 30_000, 100_000), "samples": 4},
        {
            "Figures 6–9": _at(LOW_DENSITY),
            "Coarsening stalls": _at(LOW_DENSITY, 0.2),
            "No passengers": _at(LOW_DENSITY, 0),
        },
    ),
    "follower": Explorer(
        _BUS_ROUTE, _HEADWAY_SIZES, _THEORY_PRESETS, {"branch": ("stable", "even")}
    ),
}


def defaults(name: str) -> dict[str, Any]:
    """Where the controls of an explorer start."""
    explorer = EXPLORERS[name]
    chosen = {key: options[0] for key, options in explorer.choices.items()}
    return chosen | {key: SLIDERS[key].default for key in explorer.sliders}
