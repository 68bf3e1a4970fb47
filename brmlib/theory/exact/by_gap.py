"""Z, NaSch and any `GapModel`: the follower hops with chance u(n), at n empty stops ahead."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import expit

from .pair import NEGLIGIBLE, LagDistribution, Pair

ALWAYS_ALLOWED = 2_000  # a τ up to which no curve is refused
_MOST_WORK = 2e9  # in chances updated, which is some ten seconds
_TRIM_EVERY = 8  # steps


class GapPair(Pair):
    """The gap has the law π(n+1) / π(n) = v (1 − u(n)) / ((1 − v) u(n+1)).

    So the tilt is ln(v / (1 − v)).
    """

    def log_steps(self) -> np.ndarray:
        u = self.chances.hop
        next_u = np.append(u[1:], u[-1])
        steps: np.ndarray = np.log(self.chances.miss) - np.log(next_u)
        return steps

    def velocity(self, tilt: float) -> float:
        return float(expit(tilt))

    def mean_gap(self, tilt: float, mean_lag: float) -> float:
        return mean_lag

    def headways(self, state: LagDistribution, longest: int) -> np.ndarray:
        """Start as the leader leaves a stop, and step the pair on until the follower leaves it.

        `chance[k, h]` is the probability that the follower is k stops short of that stop and the
        leader has made h more hops, so that the gap is k + h.
        """
        v = expit(state.tilt)
        stays = expit(-state.tilt)
        chance = _without_thin_end(self._gap_after_a_departure(state, longest))[:, None]
        _check_work(len(chance), longest, v)
        # u(k + h), as a table with the same rows and columns.
        gaps = np.arange(len(chance) + longest + 1).clip(max=self.chances.hop.size - 1)
        hop = sliding_window_view(self.chances.hop[gaps], longest + 1)
        miss = sliding_window_view(self.chances.miss[gaps], longest + 1)

        law = np.zeros(longest + 1)
        fewest_hops = 0  # the h of the first column
        for tau in range(1, longest + 1):
            rows, columns = chance.shape
            part = (slice(rows), slice(fewest_hops, fewest_hops + columns))
            hopped = chance * hop[part]
            law[tau] = hopped[0].sum()  # from k = 0, a hop leaves the stop
            followed = chance * miss[part]
            followed[:-1] += hopped[1:]
            chance = np.zeros((rows, columns + 1))
            np.multiply(followed, stays, out=chance[:, :-1])
            chance[:, 1:] += followed * v
            if tau % _TRIM_EVERY == 0:
                # Followers that are further back cannot leave the stop by `longest`.
                chance = _without_thin_end(chance[: longest - tau])
                kept = np.flatnonzero(chance.sum(axis=0) > NEGLIGIBLE)
                if kept.size == 0:
                    break
                chance = chance[:, kept[0] : kept[-1] + 1]
                fewest_hops += kept[0]
        return law

    def _gap_after_a_departure(self, state: LagDistribution, longest: int) -> np.ndarray:
        """The law of the gap g just after the leader hops: π(g−1) (1 − u(g−1)) + π(g) u(g)."""
        pi = state.law(longest + 1)
        gaps = np.arange(pi.size).clip(max=self.chances.hop.size - 1)
        after: np.ndarray = pi * self.chances.hop[gaps]
        after[1:] += (pi * self.chances.miss[gaps])[:-1]
        return after


def _without_thin_end(chance: np.ndarray) -> np.ndarray:
    """`chance` without its last rows, where their probability is negligible."""
    by_row = chance.reshape(len(chance), math.prod(chance.shape[1:])).sum(axis=1)
    return chance[: np.flatnonzero(by_row > NEGLIGIBLE).max(initial=0) + 1]


def _check_work(rows: int, longest: int, v: float) -> None:
    steps = min(longest, 2 * (rows + 50) / v)  # by then every follower has left
    columns = 1 + 16 * math.sqrt(steps * v * (1 - v))  # the spread of the leader's hops
    if longest > ALWAYS_ALLOWED and steps * rows * columns > _MOST_WORK:
        raise ValueError(
            f"tau must be at most {ALWAYS_ALLOWED:,} where headways have as long a tail as here; "
            f"got {longest:,}"
        )
