"""The paper's models. Each has its parameters, and a method `step` that is its rule.

A `Ring` runs these classes with compiled kernels, which follow the same rules much faster. To
change a rule, override `step` in a subclass: an edit to this file does not reach the kernels.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from .identity import OUR_CLASSES, Model, Stops, has_gap_rule, hop_chances_at


def _hop(bus: np.ndarray, probability: float | np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Parallel updating: all buses try to hop at once, each with the `probability` at its stop."""
    is_free = bus & ~np.roll(bus, -1)  # np.roll(x, -1) looks one stop ahead
    hops = is_free & (rng.random(bus.size) < probability)
    after: np.ndarray = (bus & ~hops) | np.roll(hops, 1)
    return after


@dataclass(frozen=True, eq=False, repr=False)
class BusRoute(Model):
    """The bus-route model of the paper's section II B.

    By default it is the BRMPU, the bus-route model with parallel updating. With
    ``update="random-sequential"`` it is the BRMRSU, the one with random-sequential updating.

    In a parallel step, passengers first arrive at stops that have neither a bus nor passengers.
    Then every bus with a free stop ahead tries to hop onto it, and picks up whoever waits there.
    The method `step` is the rule in NumPy. Under parallel updating, a subclass can override it.

    Parameters
    ----------
    arrival_rate
        λ, the probability per step that passengers arrive at a stop with no bus and no passengers.
        From 0 to ``math.inf``; above 1 it acts as 1.
    alpha, beta
        The probability of a hop onto a stop without passengers (α) and with them (β). Each is from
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

    _allowed_texts: ClassVar = {"update": ("parallel", "random-sequential")}

    def step(self, bus: np.ndarray, waiting: np.ndarray, rng: np.random.Generator) -> Stops:
        """Take one step. Override this method in a subclass to run a rule of your own.

        A `Ring` and all the measurements then call your method in every step. That is a few hundred
        times slower than the compiled kernel, so begin with about 1,000 stops. Your rule must
        update in parallel: each bus stays, or moves to the next stop if that stop was free when the
        step began. Any other move raises a ValueError.

        Keep any other state, such as a clock or the buses' loads, in attributes of `self`, which
        ``ring.model`` shows. Each ring and each sample has its own copy of the model, so the model
        that you gave never changes. Write such a class with an ``__init__``, as below, because
        ``@dataclass(frozen=True)`` forbids changes.

        Inherited parameters, such as `arrival_rate`, are fixed. To change one in mid-run, go on
        with ``ring = ring.copy(new_model)``, which starts the state on `self` afresh.

        Parameters
        ----------
        bus
            For each stop, True if it holds a bus.
        waiting
            What the stops remember, with one entry for each stop. Here it is True where passengers
            wait. It starts as all False, and from then on it is the array that the last step
            returned, of any dtype. So a rule can count passengers in it, after
            ``waiting = waiting.astype(int)``, if it does the counting itself. `Ring.waiting` is a
            copy of it. `Ring.passengers` is True where it is not zero and there is no bus; of a
            structured array, that reads the first field.
        rng
            The ring's random generator. Use no other; a measurement checks this at its start.

        Returns
        -------
        bus, waiting
            The two arrays after the step. They may be the given arrays, changed in place.

        Examples
        --------
        On this route, no passengers wait until it opens:

        >>> class LateOpening(brm.BusRoute):
        ...     def __init__(self, arrival_rate, opening):
        ...         super().__init__(arrival_rate)
        ...         self.opening = opening
        ...         self.clock = 0
        ...
        ...     def step(self, bus, waiting, rng):
        ...         bus, waiting = super().step(bus, waiting, rng)
        ...         self.clock += 1
        ...         if self.clock < self.opening:
        ...             waiting[:] = False
        ...         return bus, waiting
        >>> ring = brm.Ring(LateOpening(arrival_rate=1, opening=50), length=100, seed=1)
        >>> ring.run(10)
        >>> ring.model.clock, int(ring.waiting.sum())
        (10, 0)
        """
        if self.update == "random-sequential":
            return _random_sequential_step(self, bus, waiting, rng)
        arrivals = ~bus & (rng.random(bus.size) < self.arrival_rate)
        waiting = np.maximum(waiting, arrivals)  # like "or", but a count is left as it is
        probability = np.where(np.roll(waiting, -1), self.beta, self.alpha)
        bus = _hop(bus, probability, rng)
        waiting[bus] = False  # a bus picks up whoever waits at its new stop
        return bus, waiting


def _random_sequential_step(
    route: BusRoute, bus: np.ndarray, waiting: np.ndarray, rng: np.random.Generator
) -> Stops:
    """Random-sequential updating: pick a stop at random and update it, L times over."""
    bus = bus.copy()
    waiting = waiting.copy()
    for stop in rng.integers(bus.size, size=bus.size):
        ahead = (stop + 1) % bus.size
        probability = route.beta if waiting[ahead] else route.alpha
        if not bus[stop]:
            waiting[stop] |= rng.random() < route.arrival_rate
        elif not bus[ahead] and rng.random() < probability:
            bus[stop] = False
            bus[ahead] = True
            waiting[ahead] = False
    return bus, waiting


@dataclass(frozen=True, eq=False, repr=False)
class ModelY(Model):
    r"""Model Y, eq. (1): :math:`q = \beta + (\alpha-\beta) e^{-\Lambda T}`.

    q is the hop probability. T ≥ 1 counts the steps since the bus in front left the stop ahead.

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

    def step(self, bus: np.ndarray, waiting: np.ndarray, rng: np.random.Generator) -> Stops:
        """Take one step, as in `BusRoute.step`.

        Here `waiting` counts the steps since a bus left each stop, and starts as zeros.
        """
        waiting = waiting + 1
        time_ahead = np.roll(waiting, -1)  # T
        memory = np.exp(-self.decay_rate * time_ahead)
        probability = self.beta + (self.alpha - self.beta) * memory
        waiting[bus] = 0  # so a stop that its bus leaves now has T = 1 in the next step
        return _hop(bus, probability, rng), waiting


@dataclass(frozen=True, eq=False, repr=False)
class GapModel(Model):
    """Base of the parallel models in which a hop depends only on the gap ahead.

    A subclass defines `hop_probability`, and runs as fast as `ModelZ`. It may be a frozen dataclass
    or have an ordinary ``__init__``. Its attributes are its parameters: they are compared, saved
    and loaded.

    Only dataclass fields named `alpha`, `beta` or `q` (0 to 1) and `arrival_rate` or `decay_rate`
    (0 to ``math.inf``) are range-checked. A subclass has to check its other parameters itself.
    """

    def hop_probability(self, gap: np.ndarray) -> np.ndarray:
        """The probability that a bus hops, as a function of its gap. A subclass defines it.

        A new ring calls it with all the gaps that are possible, and keeps the answers as a table.
        So `gap` does not hold the gaps of the ring's buses, and ``gap.mean()`` is not their mean.
        For a rule that looks at other buses, override `step` instead.

        Parameters
        ----------
        gap
            An array of the numbers of empty stops ahead of a bus, each at least 1. The paper's
            distance Δx is ``gap + 1``.

        Returns
        -------
        numpy.ndarray
            The probability of a hop at each gap, from 0 to 1, in the shape of `gap`. In `ModelZ` it
            is eq. (2).

        Examples
        --------
        >>> import numpy as np
        >>> brm.ModelZ(decay_rate=0.1).hop_probability(np.array([1, 10, 100])).round(3).tolist()
        [0.768, 0.544, 0.5]
        """
        raise NotImplementedError(f"{type(self).__name__} must define hop_probability(self, gap)")

    def step(self, bus: np.ndarray, waiting: np.ndarray, rng: np.random.Generator) -> Stops:
        """Take one step, as in `BusRoute.step`. This rule does not use `waiting`."""
        stops = np.flatnonzero(bus)
        gaps = (np.roll(stops, -1) - stops - 1) % bus.size
        is_free = gaps > 0
        probability = np.zeros(bus.size)
        if is_free.any():
            probability[stops[is_free]] = hop_chances_at(self, gaps[is_free])
        return _hop(bus, probability, rng), waiting


def refuse_an_ignored_gap_rule(model: Model) -> None:
    """Of the library's rules, only that of `GapModel` calls a `hop_probability`."""
    if has_gap_rule(model) and not isinstance(model, GapModel):
        raise TypeError(
            f"{type(model).__name__} defines hop_probability, which the rule of its base class "
            "would ignore; subclass GapModel instead, or override step(self, bus, waiting, rng)"
        )


@dataclass(frozen=True, eq=False, repr=False)
class ModelZ(GapModel):
    r"""Model Z, eq. (2): :math:`q = \beta + (\alpha-\beta) e^{-\Lambda\Delta x/\beta}`.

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

    _allowed_texts: ClassVar = {"distance": ("positions", "empty-sites")}

    def hop_probability(self, gap: np.ndarray) -> np.ndarray:
        if self.decay_rate == 0:  # also where β = 0 would make the exponent 0/0
            return np.full(np.shape(gap), self.alpha)
        distance = np.asarray(gap)
        if self.distance == "positions":
            distance = distance + 1
        with np.errstate(divide="ignore", over="ignore"):
            memory = np.exp(-self.decay_rate * distance / self.beta)
        probability: np.ndarray = self.beta + (self.alpha - self.beta) * memory
        return probability


@dataclass(frozen=True, eq=False, repr=False)
class NaSch(Model):
    """The Nagel-Schreckenberg model with top speed 1 (section II A): all buses try to hop at once.

    Parameters
    ----------
    q
        The probability that a bus hops if the stop ahead is free, from 0 to 1.

    Examples
    --------
    >>> brm.NaSch(q=0.5)
    NaSch(q=0.5)
    """

    q: float = 0.9

    def step(self, bus: np.ndarray, waiting: np.ndarray, rng: np.random.Generator) -> Stops:
        """Take one step, as in `BusRoute.step`. This rule does not use `waiting`."""
        refuse_an_ignored_gap_rule(self)
        return _hop(bus, self.q, rng), waiting


@dataclass(frozen=True, eq=False, repr=False)
class TASEP(Model):
    """The totally asymmetric simple exclusion process (section II A).

    It is `NaSch` with random-sequential updating: a step is L random picks of a stop.

    Parameters
    ----------
    q
        The probability that a picked bus hops if the stop ahead is free, from 0 to 1.

    Examples
    --------
    >>> brm.TASEP(q=0.5)
    TASEP(q=0.5)
    """

    q: float = 0.9

    def step(self, bus: np.ndarray, waiting: np.ndarray, rng: np.random.Generator) -> Stops:
        """Take one step: that of a random-sequential `BusRoute` to which no passengers come."""
        route = BusRoute(arrival_rate=0, alpha=self.q, beta=self.q)
        return _random_sequential_step(route, bus, waiting, rng)


# These have compiled kernels. Leave a class of your own out, so that its `step` is run.
OUR_CLASSES.update([BusRoute, ModelY, GapModel, ModelZ, NaSch, TASEP])
