"""Whole-number counts: from the records of each sample to one table, in little memory."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

LEVELS = ["quantity", "t", "x"]


class Record(NamedTuple):
    """Counts of one quantity at time `t`, for increasing values of `x`."""

    quantity: str
    t: int
    x: Sequence[int] | np.ndarray
    counts: Sequence[int] | np.ndarray

    @classmethod
    def single(cls, quantity: str, t: int, count: int, x: int = 0) -> "Record":
        return cls(quantity, t, [x], [count])

    @classmethod
    def histogram(cls, quantity: str, t: int, counts: np.ndarray) -> "Record":
        """`counts[x]` says how often x was seen. Values that never were are left out."""
        seen = np.flatnonzero(counts)
        return cls(quantity, t, seen, counts[seen])


def add_histograms(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The sum of two histograms. The longer one is overwritten with the result."""
    shorter, longer = sorted([first, second], key=len)
    longer[: shorter.size] += shorter
    return longer


class Labels(NamedTuple):
    """For each count: the rank of its quantity's name in the alphabet, its t and its x."""

    quantity: np.ndarray
    t: np.ndarray
    x: np.ndarray


class Packed:
    """One sample's records, end to end in flat arrays: a `Record` costs a few hundred bytes."""

    def __init__(self, records: Iterable[Record]) -> None:
        self.quantities: list[str] = []
        self.heads = array("q")  # three numbers a record: its quantity, its t and its size
        self.x = array("q")
        self.counts = array("q")
        for quantity, t, x, counts in records:
            if quantity not in self.quantities:
                self.quantities.append(quantity)
            self.heads.extend((self.quantities.index(quantity), t, len(x)))
            self.x.frombytes(np.asarray(x, np.int64).tobytes())
            self.counts.frombytes(np.asarray(counts, np.int64).tobytes())

    def __iter__(self) -> Iterator[Record]:
        start = 0
        for head in range(0, len(self.heads), 3):
            quantity, t, size = self.heads[head : head + 3]
            part = slice(start, start + size)
            yield Record(self.quantities[quantity], t, self.x[part], self.counts[part])
            start += size

    def share_rows(self, other: "Packed") -> None:
        """Keep only one copy of the rows' labels, if `other` has the same."""
        if self.heads == other.heads and self.x == other.x:
            self.heads = other.heads
            self.x = other.x

    def labels(self) -> Labels:
        quantity, t, size = np.asarray(self.heads).reshape(-1, 3).T
        rank = alphabetical_ranks(self.quantities)[quantity]
        return Labels(rank.repeat(size), t.repeat(size), np.asarray(self.x))


def alphabetical_ranks(names: list[str]) -> np.ndarray:
    in_order = sorted(names)
    return np.array([in_order.index(name) for name in names], np.int8)


def tabulate(samples: Sequence[Packed]) -> pd.DataFrame:
    """Put the records of all samples side by side, with 0 where a sample saw nothing."""
    # Samples that share their rows are labelled only once.
    distinct = {id(sample.x): sample for sample in samples}
    index, rows = sorted_index(sorted(samples[0].quantities), _all_labels(distinct.values()))
    ends = np.cumsum([len(sample.x) for sample in distinct.values()])
    rows_of = dict(zip(distinct, np.split(rows, ends[:-1]), strict=True))

    counts = np.zeros((len(samples), len(index)), np.int64)
    for column, sample in zip(counts, samples, strict=True):
        column[rows_of[id(sample.x)]] = sample.counts
    return as_table(counts.T, index)


def _all_labels(samples: Iterable[Packed]) -> Labels:
    of_each = [sample.labels() for sample in samples]
    return Labels(
        np.concatenate([labels.quantity for labels in of_each]),
        np.concatenate([labels.t for labels in of_each]),
        np.concatenate([labels.x for labels in of_each]),
    )


def sorted_index(names: list[str], labels: Labels) -> tuple[pd.MultiIndex, np.ndarray]:
    """The distinct labels in order, and the row of each label among them."""
    times = np.sort(pd.unique(labels.t))
    places = np.sort(pd.unique(labels.x))
    # Each label becomes one number, which sorts as the label does.
    shape = (len(names), max(times.size, 1), max(places.size, 1))
    numbers = np.ravel_multi_index(
        (labels.quantity, times.searchsorted(labels.t), places.searchsorted(labels.x)), shape
    )
    distinct = np.sort(numbers, kind="stable")  # a stable sort is fast on long sorted runs
    distinct = distinct[np.diff(distinct, prepend=-1) > 0]
    codes = np.unravel_index(distinct, shape)
    index = pd.MultiIndex(
        [names, times, places],  # type: ignore[list-item]  # pandas-stubs leaves out arrays
        codes,  # type: ignore[arg-type]
        names=LEVELS,
        verify_integrity=False,
    )
    return index.remove_unused_levels(), distinct.searchsorted(numbers)


def as_table(counts: np.ndarray, index: pd.MultiIndex) -> pd.DataFrame:
    samples = pd.RangeIndex(counts.shape[1], name="sample")
    return pd.DataFrame(counts, index, samples, copy=False)
