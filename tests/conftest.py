import signal
from functools import cache

import matplotlib
import pytest

from book.builder import page_data
from brmlib.paper import scales
from brmlib.paper.figures import runs
from brmlib.sampling import ensemble
from tests import small_runs

matplotlib.use("agg")


@pytest.fixture
def own_runs(monkeypatch):
    """For a test that changes the scales: its runs are kept apart from the usual ones."""
    monkeypatch.setattr(runs, "simulated", cache(runs.simulated.__wrapped__))


@pytest.fixture
def small_scale(monkeypatch, own_runs):
    """A quick scale that is quicker still, for tests that draw a great many figures."""
    headways = scales.QUICK_HEADWAYS._replace(**small_runs.HEADWAYS)
    growth = scales.QUICK_GROWTH._replace(**small_runs.GROWTH)
    monkeypatch.setattr(scales, "QUICK_HEADWAYS", headways)
    monkeypatch.setattr(scales, "QUICK_GROWTH", growth)
    return page_data.quick_sizes()


@pytest.fixture(scope="module")
def shared_simulations():
    """A plan is simulated only once. Do not use it where a user's class may change."""
    outcomes = {}
    run = ensemble.run

    def once(plan, *rest):
        if repr(plan) not in outcomes:
            outcomes[repr(plan)] = run(plan, *rest)
        return outcomes[repr(plan)]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ensemble, "run", once)
        yield


@pytest.fixture
def ctrl_c():
    """A background job starts with Ctrl-C ignored, and would pass that on to its children."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)
