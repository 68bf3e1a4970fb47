"""The five sliders, for JupyterLab and the built book alike."""

from typing import NamedTuple


class Slider(NamedTuple):
    """A slider whose notches are its `values`. Any number in their range can be typed."""

    symbol: str
    meaning: str
    values: tuple[float, ...]

    @property
    def complaint(self) -> str:
        return f"{self.symbol} must be a number from {self.values[0]:g} to {self.values[-1]:g}"


# λ and Λ have the same notches, so that equal values sit at the same place. Above 1, λ acts as 1.
_RATES = (
    *(0, 0.001, 0.0015, 0.002, 0.003, 0.005, 0.007),
    *(0.01, 0.015, 0.02, 0.03, 0.05, 0.07),
    *(0.1, 0.15, 0.2, 0.3, 0.5, 0.7),
    *(1, 1.5, 2, 3, 5),
)
_CHANCES = tuple(step / 20 for step in range(1, 21))
_DENSITIES = tuple(step / 50 for step in range(1, 50))

SLIDERS = {
    "arrival_rate": Slider("λ", "arrivals", _RATES),
    "decay_rate": Slider("Λ", "decay", _RATES),
    "alpha": Slider("α", "free hop", _CHANCES),
    "beta": Slider("β", "pick-up hop", _CHANCES),
    "density": Slider("c", "density", _DENSITIES),
}
SINGLE_VALUED = ("alpha", "beta")  # a figure can show several values of each of the others

# The ring that is shown moving
RING_LENGTH = 300
RING_STEPS = 1_500
RING_LONGEST_BAR = 15  # in its histogram, all longer headways share one more bar
RING_SLIDERS = {  # NaSch takes α as its q
    "BRMPU": ("arrival_rate", "alpha", "beta", "density"),
    "Y": ("decay_rate", "alpha", "beta", "density"),
    "Z": ("decay_rate", "alpha", "beta", "density"),
    "NaSch": ("alpha", "density"),
}
