"""From counts to the tables that results show, and from those to the points of a plot."""

import numpy as np
import pandas as pd

from ..plotting.panels import Points
from ..statistics import mean_and_error, ratio_and_error


def x_of(counts: pd.DataFrame) -> np.ndarray:
    """The value that each row of a histogram counts."""
    return counts.index.get_level_values("x").to_numpy()


def distribution(counts: pd.DataFrame, first: int, name: str) -> pd.DataFrame:
    """The `probability` and `stderr` of every value from `first` to the largest one seen."""
    seen = x_of(counts)
    by_sample = counts.to_numpy()
    probability, stderr = ratio_and_error(by_sample, by_sample.sum(axis=0))
    table = pd.DataFrame({"probability": probability, "stderr": stderr}, index=seen)
    every_value = pd.RangeIndex(min(first, seen[0]), seen[-1] + 1, name=name)
    return table.reindex(every_value, fill_value=0)


def bulk_limits(table: pd.DataFrame) -> tuple[float, float]:
    """Limits for a `distribution`'s axis, which a few very long values do not stretch."""
    most = np.cumsum(table["probability"].to_numpy()).searchsorted(0.95)
    return 0, max(1.5 * table.index[int(most)], 10)


def not_shown(table: pd.DataFrame, end: float, counted: str, total: str) -> str:
    """A note on the part of a `distribution` above `end`, or "" if there is none.

    `counted` names its values, such as "headways", and `total` what they add up to.
    """
    values = table.index.to_numpy()
    if values[-1] <= end:
        return ""
    probabilities = table["probability"].to_numpy()
    by_number = _percentage(probabilities, values > end)
    by_size = _percentage(probabilities * values, values > end)
    return f"Not shown: {by_number} of {counted},\nup to {values[-1]:,}; {by_size} of {total}"


def _percentage(weights: np.ndarray, chosen: np.ndarray) -> str:
    percent = 100 * weights[chosen].sum() / weights.sum()
    to_two_digits = float(f"{percent:.2g}")
    return f"{to_two_digits:g}%"


def means(index: pd.Index, **by_sample: np.ndarray) -> pd.DataFrame:
    """For each keyword, a column of means over the samples, and one of their errors."""
    table = pd.DataFrame(index=index)
    for name, values in by_sample.items():
        mean, stderr = mean_and_error(values)
        table[name] = mean
        table[f"{name}_stderr"] = stderr
    return table


def points(table: pd.DataFrame, values: str, errors: str) -> Points:
    """The points to plot: the columns `values` and `errors` of `table`, against its index."""
    return Points(table.index.to_numpy(), table[values].to_numpy(), table[errors].to_numpy())
