"""The history of one ring: stop by stop, or bus by bus."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from .._helpers import checks
from .._helpers.checks import Seed
from .._helpers.machine import fits_in_memory
from ..identity import Model
from ..ring import Ring

BUS = 1
PASSENGERS = 2


def space_time(
    model: Model,
    density: float | None = None,
    length: int = 500,
    warmup: int = 0,
    steps: int = 500,
    seed: Seed = None,
    *,
    every: int = 1,
    start: str | Iterable[int] = "random",
) -> pd.DataFrame:
    """Take snapshots of every stop of one ring. `plot_space_time` draws them.

    Parameters
    ----------
    model
        The rules, such as ``BusRoute()``.
    density
        c, the buses per stop, from 0 to 1. None means 0.1, or what a list in `start` implies.
    length
        L, the number of stops, from 2 to 10⁷.
    warmup, steps
        Steps before the first snapshot (0 to 10¹¹), and steps to follow after it (1 to 10¹¹).
    seed
        Anything that NumPy takes as a seed. None draws a fresh one.
    every
        Steps between two snapshots, from 1 to 10¹¹. Snapshots × `length` may be up to 10⁹.
    start
        ``"random"``, ``"even"``, ``"jam"`` or a list of different stops from 0 to L − 1.

    Returns
    -------
    pandas.DataFrame
        A row for each time `t` and a column for each `stop`: 1 is a bus, 2 is waiting passengers,
        and 0 is neither. ``attrs["seed"]`` is the seed that repeats the history.

    Examples
    --------
    >>> brm.space_time(brm.NaSch(q=1), density=0.4, length=5, steps=2, start="jam").to_numpy()
    array([[1, 1, 0, 0, 0],
           [1, 0, 1, 0, 0],
           [0, 1, 0, 1, 0]], dtype=int8)
    """
    times = _times(warmup, steps, every)
    stops = pd.RangeIndex(checks.length("length", length), name="stop")
    frames = _empty_table(times, stops, np.int8, what="length")
    ring = Ring(model, length, density, seed, start)
    for frame, t in zip(frames, times, strict=True):
        ring.run(t - ring.time)
        frame[:] = stop_codes(ring)
    return _history(frames, times, stops, ring)


def stop_codes(ring: Ring) -> np.ndarray:
    """One row of a `space_time` history."""
    codes = np.where(ring.passengers, PASSENGERS, 0)
    codes[ring.positions] = BUS
    return codes


def trajectories(
    model: Model,
    density: float | None = None,
    length: int = 500,
    warmup: int = 0,
    steps: int = 500,
    seed: Seed = None,
    *,
    every: int = 1,
    start: str | Iterable[int] = "random",
) -> pd.DataFrame:
    """Follow each bus through the history that `space_time` shows for the same arguments.

    Parameters
    ----------
    model
        The rules, such as ``BusRoute()``.
    density
        c, the buses per stop, from 0 to 1. None means 0.1, or what a list in `start` implies.
    length
        L, the number of stops, from 2 to 10⁷.
    warmup, steps
        Steps before the first snapshot (0 to 10¹¹), and steps to follow after it (1 to 10¹¹).
    seed
        Anything that NumPy takes as a seed. None draws a fresh one.
    every
        Steps between two snapshots, from 1 to 10¹¹. Snapshots × buses may be up to 10⁹.
    start
        ``"random"``, ``"even"``, ``"jam"`` or a list of different stops from 0 to L − 1.

    Returns
    -------
    pandas.DataFrame
        A row for each time `t` and a column for each `bus`, numbered in the order of the starting
        stops. A value is the starting stop plus the hops so far, so it never wraps; modulo `length`
        it is the bus's stop. ``attrs["seed"]`` is the seed that repeats the history.

    Examples
    --------
    >>> brm.trajectories(brm.NaSch(q=1), length=5, steps=3, start=[2, 3]).to_numpy().T
    array([[2, 2, 3, 4],
           [3, 4, 5, 6]])
    """
    times = _times(warmup, steps, every)
    ring = Ring(model, length, density, seed, start)
    starting_stops = ring.positions
    buses = pd.RangeIndex(starting_stops.size, name="bus")
    frames = _empty_table(times, buses, np.int64, what="the number of buses")
    for frame, t in zip(frames, times, strict=True):
        ring.run(t - ring.time)
        frame[:] = _unwrapped(ring, starting_stops)
    return _history(frames, times, buses, ring)


def _unwrapped(ring: Ring, starting_stops: np.ndarray) -> np.ndarray:
    """Each bus's starting stop plus its hops so far, in the order of `starting_stops`.

    Buses never overtake, so the total number of hops from the last stop to stop 0 tells which of
    the sorted positions belongs to which bus.
    """
    stops = ring.positions
    if stops.size == 0:
        return stops
    crossings = (starting_stops.sum() + ring.hops - stops.sum()) // ring.length
    laps, places = np.divmod(np.arange(stops.size) + crossings, stops.size)
    unwrapped: np.ndarray = stops[places] + laps * ring.length
    return unwrapped


def _times(warmup: int, steps: int, every: int) -> pd.RangeIndex:
    warmup = checks.time("warmup", warmup)
    end = warmup + checks.duration("steps", steps)
    return pd.RangeIndex(warmup, end + 1, checks.duration("every", every), name="t")


def _empty_table(
    times: pd.Index, columns: pd.Index, dtype: type[np.integer], what: str
) -> np.ndarray:
    """An unfilled array for a history. `what` names the number of columns in a size error."""
    size = f"{what} × (steps / every + 1)"
    cells = len(times) * len(columns)
    checks.at_most(size, cells, checks.MAX_HISTORY)
    fits_in_memory(size, cells * np.dtype(dtype).itemsize)
    return np.empty((len(times), len(columns)), dtype)


def _history(frames: np.ndarray, times: pd.Index, columns: pd.Index, ring: Ring) -> pd.DataFrame:
    history = pd.DataFrame(frames, times, columns, copy=False)
    history.attrs["seed"] = ring.seed
    return history
