"""Each model's `step` is the rule that its kernel runs, and that the tiny rings solve."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pytest

import brmlib as brm
from brmlib.statistics import mean_and_error
from tests.exact import agrees, tiny_ring
from tests.kernels.test_exact_answers import TINY
from tests.reference import is_sequential
from tests.rules import by_its_step
from tests.test_ring import future


def nudged(model):
    if hasattr(model, "q"):
        return replace(model, q=model.q - 0.15)
    return replace(model, beta=model.beta + 0.15)


def pair_fraction(bus):
    """The fraction of the buses that have another right ahead."""
    return (bus & np.roll(bus, -1, axis=-1)).sum(axis=-1) / bus.sum(axis=-1)


def history(model, length, buses, steps, rng):
    bus = rng.permutation(length) < buses
    waiting = np.zeros(length, int if isinstance(model, brm.ModelY) else bool)
    frames = []
    for _ in range(steps):
        bus, waiting = model.step(bus, waiting, rng)
        frames.append(bus)
    return np.array(frames)


@pytest.mark.parametrize("model", TINY, ids=repr)
def test_a_step_matches_the_transition_matrix_of_a_tiny_ring(model):
    length, buses = (5, 2) if isinstance(model, brm.ModelY) else (6, 3)
    rng = np.random.default_rng(1)
    frames = np.array([history(model, length, buses, 450, rng)[50:] for _ in range(16)])
    # The sum of the stops grows by 1 with each hop, modulo L. Six hops in a step are very rare.
    hops = np.diff(frames @ np.arange(length)) % length
    velocity = mean_and_error(hops.mean(axis=1) / buses)
    exact_velocity, exact_gaps = tiny_ring(model, length, buses)
    assert agrees(*velocity, exact_velocity)
    assert agrees(*mean_and_error(pair_fraction(frames).mean(axis=1)), exact_gaps[0])
    assert not agrees(*velocity, tiny_ring(nudged(model), length, buses)[0])


@dataclass(frozen=True)
class ByGap(brm.GapModel):
    beta: float = 0.7

    def hop_probability(self, gap):
        return np.where(gap > 2, self.beta, 0.1)


@pytest.mark.parametrize("model", [*TINY, ByGap()], ids=repr)
def test_a_step_and_its_kernel_agree_in_their_first_steps(model):
    length = 1_000 if is_sequential(model) else 10_000
    buses = 2 * length // 5
    rng = np.random.default_rng(1)

    def by_step():
        frames = history(model, length, buses, 12, rng)
        return [np.mean(frames[1:] != frames[:-1]), pair_fraction(frames[-1])]

    def by_kernel(model):
        frames = brm.space_time(model, 0.4, length, warmup=1, steps=11, seed=rng).to_numpy() == 1
        return [np.mean(frames[1:] != frames[:-1]), pair_fraction(frames[-1])]

    def agree(first, second):
        one, other = mean_and_error(np.transpose(first)), mean_and_error(np.transpose(second))
        return agrees(one.value, np.hypot(one.stderr, other.stderr), other.value)

    steps = [by_step() for _ in range(12)]
    assert agree(steps, [by_kernel(model) for _ in range(12)])
    assert not agree(steps, [by_kernel(nudged(model)) for _ in range(12)])


@pytest.mark.parametrize("density", [0, 0.01, 0.3, 0.55, 1])
@pytest.mark.parametrize(
    "model",
    [
        brm.NaSch(1),
        brm.BusRoute(math.inf, 0, 1),
        brm.BusRoute(0, 1, 0),
        brm.ModelY(math.inf, 0, 1),
        brm.ModelY(0, 1, 0),
        brm.ModelZ(math.inf, 0, 1),
        brm.ModelZ(0, 1, 0),
    ],
    ids=repr,
)
@pytest.mark.filterwarnings("error")
def test_without_randomness_a_step_has_its_kernels_history(model, density):
    kernel, step = (brm.Ring(one, 100, density, seed=1) for one in (model, by_its_step(model)))
    assert future(step) == future(kernel)
