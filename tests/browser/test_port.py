"""The JavaScript port against brmlib."""

from itertools import product

import numpy as np
import pytest
from exact import agrees

import brmlib as brm
from brmlib.statistics import mean_and_error

from .conftest import ROOT

SAMPLE = """([name, parameters, length, warmup, steps, samples]) =>
  Array.from({ length: samples }, (_, seed) => {
    const ring = new (brmModels().Ring)(name, parameters, length, seed);
    const counts = new Float64Array(10);
    while (ring.time < warmup) ring.step();
    const before = ring.hops;
    while (ring.time < warmup + steps) ring.step(counts);
    const seen = counts.reduce((a, b) => a + b);
    const velocity = (ring.hops - before) / steps / ring.buses.length;
    return [...counts.slice(2).map((n) => n / seen), velocity];
  })"""
MODELS = {
    "BRMPU": brm.BusRoute,
    "Y": brm.ModelY,
    "Z": brm.ModelZ,
    "NaSch": lambda _, q, __: brm.NaSch(q),
}


@pytest.fixture
def port(page):
    for script in ("models", "theory"):
        page.add_script_tag(path=ROOT / "book" / "_static" / "explorer" / f"{script}.js")
    return page


def test_formulas_are_brmlibs(port):
    tau, chances = np.arange(1, 201), [(0.9, 0.5), (1, 1), (0.05, 1), (1, 0.05)]
    formulas = {
        "twoCluster": brm.theory.two_cluster_headways,
        "meanField": brm.theory.mean_field_headways,
    }
    for c, rate, (alpha, beta) in product([0.02, 0.5, 0.98], [0, 0.001, 0.1, 5], chances):
        parameters = dict(density=c, decay_rate=rate, alpha=alpha, beta=beta)
        for name, formula in formulas.items():
            found = port.evaluate(f"p => brmTheory().{name}(200, p)", parameters)
            for scale, normalize in ((1, False), (found["sum"], True)):
                expected = formula(tau, **parameters, normalize=normalize)
                assert np.abs(np.divide(found["probability"], scale) - expected).max() < 1e-10
        found = port.evaluate(f"brmTheory().nasch(200, {c}, {alpha}).probability")
        assert np.abs(found - brm.theory.nasch_headways(tau, c, alpha)).max() < 1e-10


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize(
    ("c", "rate", "alpha", "beta"),
    [(0.1, 0.01, 0.9, 0.5), (0.5, 0.3, 0.95, 0.3), (0.3, 0.1, 0.4, 0.8)],
)
def test_models_are_brmlibs(port, name, c, rate, alpha, beta):
    parameters = dict(density=c, arrival_rate=rate, decay_rate=rate, alpha=alpha, beta=beta)
    found = port.evaluate(SAMPLE, [name, parameters, 300, 5_000, 10_000, 16])
    value, error = mean_and_error(np.transpose(found))

    def matches(alpha):
        h = brm.time_headways(MODELS[name](rate, alpha, beta), c, 300, 5_000, 10_000, 16, seed=1)
        expected = [
            *h.table.reindex(range(2, 9), fill_value=0).to_numpy(),
            h.tail(8),
            (h.velocity, h.velocity_stderr),
        ]
        mean, stderr = np.transpose(expected)
        return agrees(value, np.hypot(error, stderr), mean)

    assert matches(alpha) and not matches(alpha - 0.05)
