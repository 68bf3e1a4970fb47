"""The kernels' vector loads and stores, unseen by NUMBA_BOUNDSCHECK, stay in their arrays."""

import math

import numpy as np
import pytest

import brmlib as brm
from brmlib.kernels import coins, generator, lanes, multispin, per_bus
from brmlib.kernels.engine import Detectors

GUARD = 512  # bytes on each side, which is eight of the widest registers
MODELS = [brm.BusRoute(0.3, 0.37, 0.81), brm.NaSch(0.7), brm.ModelY(), brm.ModelZ(), brm.TASEP()]


def run_between_guards(model, length, filler, monkeypatch):
    """Whether the guards are intact afterwards, and the history, which they must not influence."""
    guards, seeded = [], generator.seeded

    def guarded(shape, dtype):
        size = math.prod(np.atleast_1d(shape)) * np.dtype(dtype).itemsize
        room = lanes.aligned((GUARD + size + GUARD,), np.uint8)
        for guard in (room[:GUARD], room[GUARD + size :]):
            guard[:] = filler
            guards.append(guard)
        return room[GUARD : GUARD + size].view(dtype).reshape(shape)

    def guarded_generators(seed):
        state = guarded(4 * lanes.BLOCK, np.uint64)
        state[:] = seeded(seed)
        return state

    with monkeypatch.context() as patch:
        patch.setattr(multispin, "aligned", guarded)
        patch.setattr(per_bus, "aligned", guarded)
        patch.setattr(generator, "seeded", guarded_generators)
        ring = brm.Ring(model, length, 0.5, seed=1)
        detectors = Detectors.spaced(4, length)
        ring.run(1)  # Numba has to compile with the real np.empty
        patch.setattr(np, "empty", guarded)
        ring.engine.advance(200, detectors.places)
    assert len(guards) >= 4
    is_intact = all((guard == filler).all() for guard in guards)
    return is_intact, (ring.hops, ring.positions.tolist(), ring.passengers.tolist())


@pytest.mark.parametrize("model", MODELS, ids=repr)
@pytest.mark.parametrize("length", [2, 31, 32, 511, 512, 513, 1_024])
def test_nothing_is_written_or_read_beyond_an_array(model, length, monkeypatch):
    zeros = run_between_guards(model, length, 0x00, monkeypatch)
    ones = run_between_guards(model, length, 0xFF, monkeypatch)
    assert zeros == ones and zeros[0]


def test_the_guards_catch_an_array_that_is_too_short(monkeypatch):
    brm.Ring(brm.BusRoute(), 100).run(1)  # compiled with the true size
    monkeypatch.setattr(coins, "SCRATCH_WORDS", coins.SCRATCH_WORDS - lanes.BLOCK)
    is_intact, _ = run_between_guards(brm.BusRoute(), 100, 0xAA, monkeypatch)
    assert not is_intact
