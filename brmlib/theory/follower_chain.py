"""One bus behind its leader at a given mean velocity. The symbols are those of chapter 8."""

import math

import numpy as np

from .laws import ConvergenceError, geometric, mean, resized, tilted
from .lindley import Stationary, stationary

_FEWEST_STATES = 48
_MOST_STATES = 1536
_MOST_ROUNDS = 60
_NEVER_CLEAR = 1e-3  # a stop that is clear less often than this counts as always busy
_NEGLIGIBLE = 1e-8


class Tries:
    """The law of w, the tries that a hop takes, onto a stop that is `clear` or `busy` at first."""

    def __init__(self, arrival: float, alpha: float, beta: float) -> None:
        self.no_arrival = 1 - arrival
        ends = 1 - self.no_arrival * (1 - alpha)  # chance that an arrival or a hop ends a spell
        spell = geometric(ends)
        busy = geometric(beta if arrival else ends)
        # Passengers that end the spell are there for the try of the same step.
        interrupted = np.convolve(spell, busy)[1:]
        self.busy = resized(busy, interrupted.size)
        self.clear = resized(spell, interrupted.size)
        self.clear += arrival / ends * (interrupted - self.clear)
        self.first_speed = float(self.speeds(np.array(0)))
        self.last_speed = float(self.speeds(np.array(math.inf)))

    def speeds(self, m: np.ndarray) -> np.ndarray:
        """1 / E[w | m], where the stop has had m earlier chances to gain passengers."""
        tries = mean(self.busy) + self.no_arrival**m * mean(self.clear - self.busy)
        return np.asarray(1 / tries)

    def added_to(self, law: np.ndarray, clear_part: np.ndarray) -> np.ndarray:
        """The law of x + w, given the `law` of x and the part of that law with a clear stop."""
        busy_part = np.maximum(law - clear_part, 0)
        total = np.convolve(clear_part, self.clear) + np.convolve(busy_part, self.busy)
        return np.asarray(total[: law.size])


class Chain:
    """The stationary law of the lag m, and the dwell law S of mean 1/`velocity` that suits it.

    Lags up to `top` are kept one by one; beyond, the chance of passengers hardly changes. With
    `cut`, the chain stops where its drift turns positive: that is the metastable even flow.
    Starting from a chain of `similar` velocity saves rounds.
    """

    def __init__(
        self, tries: Tries, velocity: float, *, cut: bool = False, similar: "Chain | None" = None
    ) -> None:
        self.tries = tries
        self.velocity = velocity
        self.cut = cut
        self.dwell = geometric(velocity)
        if similar and abs(similar.velocity / velocity - 1) < 0.05:
            self.dwell = tilted(resized(similar.dwell, self.dwell.size), 1 / velocity)
        self._choose_top()
        self._settle()

    @property
    def density(self) -> float:
        """c = E[s] / E[τ], with τ = s + m + w."""
        clear_share = self.lag.states @ self._clear
        w = mean(self.tries.busy) + clear_share * mean(self.tries.clear - self.tries.busy)
        return float(1 / (1 + self.velocity * (self.lag.mean() + w)))

    @property
    def at_the_top(self) -> float:
        """The chance of the longest lag that is kept."""
        return float(self.lag.states[-1])

    def headways(self, longest: int) -> np.ndarray:
        """The law of τ = max(e, s) + w, up to `longest`."""
        size = longest + 1
        e = self._delays(size)
        s = resized(self.dwell, size)
        blocked = s * np.append(0, np.cumsum(e)[:-1])  # s > e
        free = e * np.cumsum(s)
        free_and_clear = e * np.convolve(self.dwell, self._still_clear(size))[:size]
        return self.tries.added_to(blocked + free, blocked + free_and_clear)

    def _choose_top(self) -> None:
        """Double the number of lags that are kept, until longer ones would change nothing."""
        lags = np.arange(_MOST_STATES + 1)
        clear = self.tries.no_arrival**lags
        too_slow = self.tries.speeds(lags) <= self.velocity
        is_an_end = too_slow if self.cut else (clear < _NEVER_CLEAR) & (lags >= _FEWEST_STATES)
        end = max(int(is_an_end.argmax()), 1) if is_an_end.any() else math.inf
        self.top = _FEWEST_STATES
        while self.top <= _MOST_STATES:
            self.top = int(min(self.top, end))
            self._clear = clear[: self.top + 1].copy()
            if self.top == end:
                if not self.cut:
                    self._clear[self.top] = 0  # so that the tail drifts as the longest lags do
                self.lag = self._lag()
                return
            if self.cut or not too_slow[self.top]:
                self.lag = self._lag()
                if self._error_at_the_top() < _NEGLIGIBLE:
                    return
            self.top *= 2
        raise ConvergenceError("the gaps between buses are too long")

    def _error_at_the_top(self) -> float:
        if self.cut:
            return self.at_the_top
        clear = float(self._clear[self.top])
        spread = abs(self.tries.first_speed - self.tries.last_speed)
        return self.at_the_top * clear * (1 - clear) * spread

    def _settle(self) -> None:
        """Replace the leader's dwell law by the follower's, until the two are the same."""
        earlier = np.zeros(self.dwell.size)
        for done in range(_MOST_ROUNDS):
            change = self._own_dwell() - self.dwell
            if np.abs(change).sum() < 1e-9:
                return
            # The changes shrink geometrically, so every third round adds up all that are to come.
            shrink = change @ earlier / (earlier @ earlier) if done % 3 == 2 else 0
            ahead = np.maximum(self.dwell + change / (1 - min(shrink, 0.9)), 0)
            self.dwell = tilted(ahead, 1 / self.velocity)
            self.lag = self._lag()
            earlier = change
        raise ConvergenceError("the dwell times do not settle")

    def _still_clear(self, size: int) -> np.ndarray:
        return self._clear[np.minimum(np.arange(size), self.top)]

    def _lag(self) -> Stationary:
        """Solve m' = max(m + w − s, 0)."""
        ups = (self.tries.clear, self.tries.busy)
        return stationary(ups, self._clear, self.dwell, capped=self.cut)

    def _delays(self, size: int) -> np.ndarray:
        """The law of e = m + w."""
        m = self.lag.with_its_tail(size)
        return self.tries.added_to(m, m * self._still_clear(size))

    def _own_dwell(self) -> np.ndarray:
        """The law of w + b, where b = max(s − e, 0) is the time spent blocked.

        Down a line of buses b' = max(b + w − e, 0), a walk like that of m. Solving it does in one
        go what passing S from bus to bus does in hundreds of rounds.
        """
        size = self.dwell.size
        top = min(self.tries.clear.size // 4, _MOST_STATES)
        e = self._delays(size + top)
        longer = 1 - e.sum()
        unblocked = e @ np.cumsum(resized(self.dwell, e.size)) + longer
        e[-1] += max(longer, 0)
        clear = np.ones(size + top)  # a blocked bus finds its stop just vacated
        clear[0] -= self.lag.states @ (1 - self._clear) / unblocked
        ups = (self.tries.clear, self.tries.busy)
        b = stationary(ups, clear[: top + 1], e).with_its_tail(size)
        return tilted(self.tries.added_to(b, b * clear[:size]), 1 / self.velocity)
