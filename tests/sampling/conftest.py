import time

import pytest

from brmlib.sampling import ensemble
from brmlib.sampling.plan import Plan


@pytest.fixture
def runs(monkeypatch):
    """The samples that get run. It interrupts the third one, once."""
    indices, finish = [], Plan.run_sample

    def spy(plan, index, tick):
        indices.append(index)
        if len(indices) == 3:
            time.sleep(0.3)  # so that the first two have been written
            raise KeyboardInterrupt
        return finish(plan, index, tick)

    monkeypatch.setattr(Plan, "run_sample", spy)
    monkeypatch.setattr(ensemble, "cores", lambda: 1)
    return indices
