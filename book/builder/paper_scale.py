"""What the page needs for a run at the paper's scale. It is loaded only when a reader asks."""

import zlib

import numpy as np
import pandas as pd

from brmlib.paper import scales
from brmlib.paper.catalogue import CASES, name_of, stored
from brmlib.paper.figures.nine import FIGURES
from brmlib.paper.scales import KINETICS, HeadwayRun, Run

from . import page_data
from .page_data import Data


def data() -> Data:
    samples = max(scales.PAPER_HEADWAYS.samples, scales.PAPER_GROWTH.samples)
    runs: list[Run] = [KINETICS, *(HeadwayRun(*case) for case in CASES)]
    return {
        "seeds": [page_data.seeds(index) for index in range(samples)],
        "stored": [_stored_run(run, name) for run in runs if (name := name_of(run.plan()))],
        "layouts": _layouts_that_differ(),
    }


def _layouts_that_differ() -> dict[int, Data]:
    """The paper-scale layouts that differ from the quick ones, which the page already has."""
    found = {}
    for number, definition in FIGURES.items():
        layouts = page_data.layouts(definition, "paper")
        if layouts != page_data.layouts(definition, "quick"):
            found[number] = layouts
    return found


def _stored_run(run: Run, name: str) -> Data:
    return {
        "name": name,
        "run": page_data.run_data(run),
        "sizes": run.sizes("paper")._asdict(),
        "checksums": checksums(stored(name).counts),
    }


def checksums(counts: pd.DataFrame) -> list[list[int]]:
    """For each sample and each time, the CRC-32 of its counts, as checksum.js has it.

    The text has "x:count," for every count that is not 0, in the order of the table's rows.
    """
    by_time = []
    for _, at_one_time in counts.groupby(level="t"):
        x = at_one_time.index.get_level_values("x").to_numpy()
        by_time.append([_checksum(x, column) for column in at_one_time.to_numpy().T])
    return [list(of_one_sample) for of_one_sample in zip(*by_time, strict=True)]


def _checksum(x: np.ndarray, counts: np.ndarray) -> int:
    pairs = zip(x.tolist(), counts.tolist(), strict=True)
    text = "".join(f"{value}:{count}," for value, count in pairs if count)
    return zlib.crc32(text.encode())
