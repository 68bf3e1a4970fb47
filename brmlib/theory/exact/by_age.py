"""Model Y: the follower hops with chance q(T), onto a stop that was vacated T steps ago.

Its lag is e, the age of the stop that it has just hopped onto, and starts at 1.
"""

import math

import numpy as np

from .pair import NEGLIGIBLE, LagDistribution, Pair

LONGEST_DWELL = 45  # times the mean; a longer one is negligible


class AgePair(Pair):
    """The age has the law π(e+1) / π(e) = q(e+1) (1 − q(e)) / (q(e) (1 − v)).

    So the tilt is −ln(1 − v).
    """

    def log_steps(self) -> np.ndarray:
        q = self.chances.hop[1:]
        next_q = np.append(q[1:], q[-1])
        steps: np.ndarray = np.log(next_q / q) + np.log(self.chances.miss[1:])
        return steps

    def velocity(self, tilt: float) -> float:
        return -math.expm1(-max(tilt, 0))

    def mean_gap(self, tilt: float, mean_lag: float) -> float:
        """v ⟨e⟩, where the weights count e from 1."""
        return self.velocity(tilt) * (mean_lag + 1)

    def headways(self, state: LagDistribution, longest: int) -> np.ndarray:
        """τ = s + e′, where the leader dwells for s steps and the follower hops at the age e′.

        Its first try is at the age max(e − s, 0) + 1. `trying[s]` is the chance of that dwell and
        of a try at the present age.
        """
        v = self.velocity(state.tilt)
        s = np.arange(1, min(longest, math.ceil(LONGEST_DWELL / v)) + 1)
        dwell = v * np.exp(-state.tilt * (s - 1))
        pi = np.append(0, state.law(longest + s.size))  # by e
        still_to_come = np.cumsum(pi[::-1])[::-1]
        ages = np.arange(longest + 1).clip(max=self.chances.hop.size - 1)
        q = self.chances.hop[ages]
        miss = self.chances.miss[ages]

        law = np.zeros(longest + s.size + 1)
        trying = dwell * np.cumsum(pi)[s]
        for age in range(1, longest):
            ends = slice(age + 1, age + 1 + s.size)  # age + s
            law[ends] += trying * q[age]
            trying = trying * miss[age] + dwell * pi[ends]
            if still_to_come[age] < NEGLIGIBLE and trying.max() < NEGLIGIBLE:
                break
        return law[: longest + 1]
