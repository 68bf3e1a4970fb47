"""The rules, written out literally. `coin(p)` is true with probability p.

A state is a tuple with one entry per stop: BUS, or else whether passengers wait there (for model Y,
the number of steps since a bus left).
"""

import math

import brmlib as brm

BUS = "bus"


def is_sequential(model):
    return isinstance(model, brm.TASEP) or getattr(model, "update", "") == "random-sequential"


def hop_chance(model, stops, here):
    ahead = stops[(here + 1) % len(stops)]
    if ahead == BUS:
        return 0
    if isinstance(model, brm.NaSch | brm.TASEP):
        return model.q
    if isinstance(model, brm.BusRoute):
        return model.beta if ahead else model.alpha
    if isinstance(model, brm.ModelY):
        exponent = model.decay_rate * ahead
    else:
        to_leader = (stops[here + 1 :] + stops[: here + 1]).index(BUS) + 1
        exponent = model.decay_rate * (to_leader - (model.distance == "empty-sites")) / model.beta
    return model.beta + (model.alpha - model.beta) * math.exp(-exponent)


def unattended(model, stop, coin):
    """What becomes of a stop without a bus."""
    if isinstance(model, brm.ModelY):
        return min(stop + 1, math.ceil(16 / model.decay_rate))  # older makes no difference
    return int(stop or coin(getattr(model, "arrival_rate", 0)))


def move(stops, movers):
    after = list(stops)
    for here in movers:
        after[here], after[(here + 1) % len(stops)] = 0, BUS
    return tuple(after), len(movers)


def parallel_step(model, stops, coin):
    stops = [stop if stop == BUS else unattended(model, stop, coin) for stop in stops]
    buses = [here for here, stop in enumerate(stops) if stop == BUS]
    return move(stops, [here for here in buses if coin(hop_chance(model, stops, here))])


def sequential_pick(model, stops, coin):
    here = next(here for here in range(len(stops)) if coin(1 / (len(stops) - here)))
    if stops[here] == BUS:
        return move(stops, [here] if coin(hop_chance(model, stops, here)) else [])
    return (*stops[:here], unattended(model, stops[here], coin), *stops[here + 1 :]), 0


def state_of(ring):
    stops = ring.passengers.astype(int).tolist()
    for here in ring.positions:
        stops[here] = BUS
    return tuple(stops)
