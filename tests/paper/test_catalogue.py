from itertools import islice

import numpy as np
import pytest

import brmlib as brm
from brmlib.paper.catalogue import RUNS, SHIPPED, path_of
from brmlib.sampling.counts import Packed, tabulate
from brmlib.sampling.sample import Sample
from tests.marks import AT_THE_PAPERS_SCALE


# P(2), P(3), P(4) and the velocity from an independent scalar program, good to about 0.01.
@pytest.mark.parametrize(
    ("c", "rate", "expected"),
    [
        (0.1, 0.01, [0.355, 0.314, 0.161, 0.500]),
        (0.1, 0.5, [0.042, 0.057, 0.056, 0.475]),
        (0.5, 0.01, [0.397, 0.331, 0.152, 0.641]),
        (0.5, 0.1, [0.282, 0.251, 0.156, 0.454]),
        (0.5, 0.5, [0.110, 0.151, 0.148, 0.330]),
    ],
)
def test_stored_headways_match_an_independent_implementation(c, rate, expected):
    h = brm.stored(f"headways-BRMPU-c{c}-rate{rate}")
    velocity = np.median(h.velocities)  # at c = 0.5 a minority of samples leaves the even branch
    assert [*h.table.probability.loc[2:4], velocity] == pytest.approx(expected, abs=0.01)


def test_stored_sizes_match_an_independent_implementation():
    sizes = brm.stored("kinetics").size.R[[5_000, 10**5, 10**6, 3 * 10**6, 5 * 10**6]]
    assert sizes.tolist() == pytest.approx([49, 117, 264, 399, 513], rel=0.1)


def test_shipped_files_are_the_catalogue_and_under_six_megabytes():
    assert set(SHIPPED.iterdir()) == set(map(path_of, RUNS))
    assert sum(path.stat().st_size for path in SHIPPED.iterdir()) < 6e6


@pytest.mark.slow
def test_every_shipped_run_has_the_catalogues_plan():
    assert [name for name, plan in RUNS.items() if brm.stored(name).plan != plan] == []


def is_cheap(plan):
    """Whether a whole sample is no longer than one of figure 3."""
    (_, length), *_ = plan.recipe.rings()
    is_parallel = getattr(plan.model, "update", "parallel") == "parallel"
    return is_parallel and length * plan.recipe.total_steps() <= 6e8


@pytest.mark.parametrize(
    "name",
    [
        name if is_cheap(plan) else pytest.param(name, marks=AT_THE_PAPERS_SCALE)
        for name, plan in RUNS.items()
    ],
)
@pytest.mark.slow
def test_shipped_run_is_what_todays_code_computes(name):
    shipped = brm.stored(name)
    is_long = name.startswith(("growth", "kinetics-random", "length"))
    records = 2 if "densities" in shipped.settings or is_long else 8
    sample = Sample(shipped.model, shipped.seed, 0)
    first_records = list(islice(shipped.recipe.record(sample), records))
    assert len(first_records) >= 2
    for record in first_records:
        fresh = tabulate([Packed([record])])[0]
        assert shipped.counts[0].loc[fresh.index].tolist() == fresh.tolist()
