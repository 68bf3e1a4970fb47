"""A model's hop chances as a table, out to where they have settled."""

import math
from typing import NamedTuple

import numpy as np

from ..._helpers import checks
from ...identity import Model, hop_chances_at
from ...models import ModelY, ModelZ
from ..laws import E_FOLDS, ConvergenceError

LONGEST_TABLE = 2**20
TINY = 1e-300  # stands in for a chance of 0, so that every logarithm exists
USUAL_TABLE = 2**16
_SETTLED = 1e-14  # a chance that stays within this share of its limit has reached it


class HopTable(NamedTuple):
    """The chances of a `hop` and of a `miss`, at each gap or age from 0 on.

    Beyond the end of the table, both keep their last value.
    The misses are not worked out as 1 − hop, which would lose their digits near 1.
    """

    hop: np.ndarray
    miss: np.ndarray
    unreached_limit: float | None = None  # the hop chance's limit, if the table ends too soon


def _table(hop: np.ndarray, miss: np.ndarray, unreached_limit: float | None = None) -> HopTable:
    """A table from chances that start at gap or age 1. At 0, a bus is in the way."""
    if hop[-1] == 0:
        raise ValueError("the hop probability at a long gap must be above 0; got 0, so no hops")
    return HopTable(np.append(0, hop.clip(TINY)), np.append(1, miss.clip(TINY)), unreached_limit)


def constant(q: float) -> HopTable:
    return _table(np.array([q]), np.array([1 - q]))


def fading(model: ModelY | ModelZ, mean_gap: float) -> HopTable:
    """Equation (1) or (2)."""
    alpha, beta, rate = model.alpha, model.beta, model.decay_rate
    if rate == 0:
        return constant(alpha)
    if alpha == beta or beta == 0 or rate == math.inf:
        return constant(beta)
    offset = 0
    if isinstance(model, ModelZ):
        rate /= beta
        offset = 1 if model.distance == "positions" else 0
    if beta < 1:
        size = (E_FOLDS - math.log(min(beta, 1 - beta))) / rate
    else:  # the misses go on shrinking, so the table has to reach well past the gaps that occur
        size = E_FOLDS / rate + 2 * mean_gap
    n = np.arange(1, math.ceil(min(size, LONGEST_TABLE)) + 2)
    with np.errstate(over="ignore"):
        exponent = -rate * (n + offset)
    kept = np.exp(exponent)
    faded = -np.expm1(exponent)
    return _table(
        hop=alpha * kept + beta * faded,
        miss=(1 - alpha) * kept + (1 - beta) * faded,
        unreached_limit=beta if beta == 1 or size > LONGEST_TABLE else None,
    )


def of_a_users_rule(model: Model) -> HopTable:
    """The table of a user's gap rule. Gaps out to the longest ring test that it has settled."""
    for size in (USUAL_TABLE, LONGEST_TABLE):
        beyond = np.geomspace(size, checks.MAX_LENGTH, 1_000).astype(np.int64)
        hop = hop_chances_at(model, np.append(np.arange(1, size), beyond)).astype(float)
        is_off = np.abs(hop - hop[-1]) > _SETTLED * hop[-1]
        settled_from = np.flatnonzero(is_off).max(initial=-1) + 1
        if settled_from < size // 2:
            hop = np.append(hop[:settled_from], hop[-1])
            return _table(hop, 1 - hop)
    raise ConvergenceError(
        f"hop_probability does not settle with the gap: it still changes beyond a gap of "
        f"{LONGEST_TABLE // 2:,}. Make it constant from some gap on"
    )
