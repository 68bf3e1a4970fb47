"""The five models. Each is an immutable set of parameters; a `Ring` runs it."""

import warnings
from dataclasses import dataclass

import numpy as np

from . import checks
from .identity import Model, check_defaults, has_gap_rule, misspelt_rule


@dataclass(frozen=True, eq=False, repr=False)
class GapModel(Model):
    """Base of the parallel models in which a hop depends only on the gap ahead.

    A subclass defines `hop_probability`. It may be a frozen dataclass or have an ordinary
    ``__init__``. Its attributes are its parameters: they are compared, saved and loaded.

    Only dataclass fields named `alpha`, `beta` or `q` (0 to 1) and `arrival_rate` or `decay_rate`
    (0 to ``math.inf``) are range-checked. A subclass has to check its other parameters itself.
    """

    def hop_probability(self, gap: np.ndarray) -> np.ndarray:
        """The chance that a bus hops, for a whole array of gaps. A subclass must define it.

        Parameters
        ----------
        gap
            An array of the numbers of empty stops ahead of a bus, each at least 1. The paper's
            distance Δx is ``gap + 1``.

        Returns
        -------
        numpy.ndarray
            The chance of a hop at each gap, from 0 to 1, in the shape of `gap`. In `ModelZ` it is
            eq. (2).

        Examples
        --------
        >>> import numpy as np
        >>> brm.ModelZ(decay_rate=0.1).hop_probability(np.array([1, 10, 100])).round(3).tolist()
        [0.768, 0.544, 0.5]
        """
        message = f"{type(self).__name__} must define hop_probability(self, gap)"
        near_miss = misspelt_rule(self)
        if near_miss:
            message += f"; is {near_miss} a misspelling of it?"
        raise NotImplementedError(message)


@dataclass(frozen=True, eq=False, repr=False)
class BusRoute(Model):
    """The bus-route model of the paper's section 2.2.

    By default it is the BRMPU, the bus-route model with parallel updating. With
    ``update="random-sequential"`` it is the BRMRSU, the one with random-sequential updating.

    In a parallel step, passengers first arrive at stops that have neither a bus nor passengers.
    Then every bus with a free stop ahead tries to hop onto it, and picks up whoever waits there.
    For the rule in plain code, see the NumPy function ``step`` in the book's chapter 2, and
    ``tests/reference.py``.

    Parameters
    ----------
    arrival_rate
        λ, the chance per step that passengers arrive at a stop with no bus and no passengers.
        From 0 to ``math.inf``; above 1 it acts as 1.
    alpha, beta
        The chance of a hop onto a stop without passengers (α) and with them (β). Each is from
        0 to 1, and β may exceed α.
    update
        ``"parallel"``, or ``"random-sequential"``, where a step is L random picks of a stop.

    Examples
    --------
    >>> brm.BusRoute(arrival_rate=0.1)
    BusRoute(arrival_rate=0.1, alpha=0.9, beta=0.5, update='parallel')
    """

    arrival_rate: float = 0.01
    alpha: float = 0.9
    beta: float = 0.5
    update: str = "parallel"

    def __post_init__(self) -> None:
        super().__post_init__()
        update = checks.choice("update", self.update, ("parallel", "random-sequential"))
        object.__setattr__(self, "update", update)


@dataclass(frozen=True, eq=False, repr=False)
class ModelY(Model):
    r"""Model Y, eq. (1): a bus hops with chance :math:`\beta + (\alpha-\beta) e^{-\Lambda T}`.

    T ≥ 1 counts the steps since the bus in front left the stop ahead.

    Parameters
    ----------
    decay_rate
        Λ, the rate at which the hop probability fades from α to β, from 0 to ``math.inf``.
    alpha, beta
        The hop probability for short T (α) and for long T (β), each from 0 to 1.

    Examples
    --------
    >>> brm.ModelY(decay_rate=0.1)
    ModelY(decay_rate=0.1, alpha=0.9, beta=0.5)
    """

    decay_rate: float = 0.01
    alpha: float = 0.9
    beta: float = 0.5


@dataclass(frozen=True, eq=False, repr=False)
class ModelZ(GapModel):
    r"""Model Z, eq. (2): the chance is :math:`\beta + (\alpha-\beta) e^{-\Lambda\Delta x/\beta}`.

    Parameters
    ----------
    decay_rate
        Λ, the rate at which the hop probability fades from α to β, from 0 to ``math.inf``.
    alpha, beta
        The hop probability for short Δx (α) and for long Δx (β), each from 0 to 1.
    distance
        How Δx, the distance to the bus ahead, is counted: as the difference of the two buses'
        ``"positions"``, or as the ``"empty-sites"`` between them, which is one less.

    Examples
    --------
    >>> brm.ModelZ(decay_rate=0.1)
    ModelZ(decay_rate=0.1, alpha=0.9, beta=0.5, distance='positions')
    """

    decay_rate: float = 0.01
    alpha: float = 0.9
    beta: float = 0.5
    distance: str = "positions"

    def __post_init__(self) -> None:
        super().__post_init__()
        distance = checks.choice("distance", self.distance, ("positions", "empty-sites"))
        object.__setattr__(self, "distance", distance)

    def hop_probability(self, gap: np.ndarray) -> np.ndarray:
        if self.decay_rate == 0:  # also where β = 0 would make the exponent 0/0
            return np.full(np.shape(gap), self.alpha)
        distance = np.asarray(gap)
        if self.distance == "positions":
            distance = distance + 1
        with np.errstate(divide="ignore", over="ignore"):
            memory = np.exp(-self.decay_rate * distance / self.beta)
        chance: np.ndarray = self.beta + (self.alpha - self.beta) * memory
        return chance


@dataclass(frozen=True, eq=False, repr=False)
class NaSch(Model):
    """The Nagel-Schreckenberg model with top speed 1 (section 2.1): all buses try to hop at once.

    Parameters
    ----------
    q
        The chance that a bus hops if the stop ahead is free, from 0 to 1.

    Examples
    --------
    >>> brm.NaSch(q=0.5)
    NaSch(q=0.5)
    """

    q: float = 0.9


@dataclass(frozen=True, eq=False, repr=False)
class TASEP(Model):
    """The totally asymmetric simple exclusion process (section 2.1).

    It is `NaSch` with random-sequential updating: a step is L random picks of a stop.

    Parameters
    ----------
    q
        The chance that a picked bus hops if the stop ahead is free, from 0 to 1.

    Examples
    --------
    >>> brm.TASEP(q=0.5)
    TASEP(q=0.5)
    """

    q: float = 0.9


def never_hops(model: object) -> bool:
    """Whether one of the five models has parameters under which no bus can ever move."""
    if type(model) is NaSch or type(model) is TASEP:
        return model.q == 0
    if type(model) is BusRoute:
        return model.alpha == 0 and 0 in (model.beta, model.arrival_rate)
    if type(model) is ModelY or type(model) is ModelZ:
        return model.alpha == 0 and 0 in (model.beta, model.decay_rate)
    return False


def check_model(model: object) -> Model:
    """Return `model`, or raise an error if it is not a model that a `Ring` can run."""
    if not isinstance(model, Model):
        raise TypeError(
            "model must be a BusRoute(...), ModelY(...), ModelZ(...), NaSch(...) or TASEP(...); "
            f"got {model!r}"
        )
    if has_gap_rule(model) and isinstance(model, BusRoute | ModelY | TASEP):
        raise TypeError(
            f"{type(model).__name__} defines hop_probability, but its base class's hops do not "
            "depend on the gap alone and would ignore it; subclass GapModel instead"
        )
    check_defaults(model)
    near_miss = misspelt_rule(model)
    if near_miss and isinstance(model, BusRoute | ModelY | ModelZ | NaSch | TASEP):
        warnings.warn(
            f"{type(model).__name__} runs with its base class's rule, and not with {near_miss}; "
            "is that a misspelling of hop_probability?",
            stacklevel=2,
        )
    return model
