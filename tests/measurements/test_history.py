import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import brmlib as brm
from tests.test_ring import chance, models, seeded


@seeded
@given(models, chance, st.integers(2, 80), st.integers(0, 200), st.integers(1, 60))
def test_trajectories_are_the_buses_of_space_time(model, density, length, warmup, every):
    call = dict(density=density, length=length, seed=1)
    paths = brm.trajectories(model, warmup=warmup, steps=120, every=every, **call)
    frames = brm.space_time(model, warmup=warmup, steps=120, every=every, **call)
    assert paths.index.equals(frames.index) and paths.attrs == frames.attrs
    ring = brm.Ring(model, **call)
    start = ring.positions
    for (t, path), frame in zip(paths.iterrows(), frames.to_numpy(), strict=True):
        ring.run(t - ring.time)
        assert sorted(path % length) == np.flatnonzero(frame == 1).tolist()
        assert path.sum() == start.sum() + ring.hops and (path >= start).all()
        assert (np.diff([*path, *(path[:1] + length)]) > 0).all()


@pytest.mark.parametrize("model", [brm.BusRoute(0.1), brm.ModelY(), brm.ModelZ()], ids=repr)
def test_a_bus_moves_when_its_stop_empties(model):
    paths = brm.trajectories(model, length=20, steps=300, seed=1, start=[19, 3, 4]).to_numpy()
    frames = brm.space_time(model, length=20, steps=300, seed=1, start=[19, 3, 4]).to_numpy()
    emptied = np.take_along_axis(frames[1:], paths[:-1] % 20, axis=1) != 1
    assert paths[0].tolist() == [3, 4, 19] and (np.diff(paths, axis=0) == emptied).all()
