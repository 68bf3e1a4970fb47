"""All the claims in one table."""

import pandas as pd

from ..catalogue import Folder
from . import estimates, kinetics, models
from .evidence import StoredRuns

# Readers cite rows by number, so a new claim goes at the end.
_GROUPS = (
    models.limits,
    models.few_passengers,
    models.many_passengers,
    estimates.accuracy,
    estimates.clusters,
    kinetics.growth,
    kinetics.updating,
    kinetics.condensation,
    models.range_of_z,
)


def scorecard(folder: Folder = None) -> pd.DataFrame:
    """Test the paper's claims against the stored runs and about ten seconds of new simulation.

    The scorecard is not in the paper. Chapter 6 of the book discusses it, and the appendix has its
    rules.

    Parameters
    ----------
    folder
        A folder that ``brm reproduce --all`` filled, to judge from your own runs. None uses the
        runs that ship with brmlib.

    Returns
    -------
    pandas.DataFrame
        One row for each claim, numbered from 1. A row has the `claim`, `where` it is made, the
        `quantity` that tests it, what was `measured`, the `criterion`, and the `verdict`:
        reproduced, partly, not reproduced, or inconclusive if statistical noise leaves all its
        cases undecided. Its `kind` says whether the paper has reported, conjectured, implied or
        assumed the claim; an assumed claim is not scored, and its verdict is "assumption". Its
        `note` gives any choice of ours that the verdict depends on.

    Examples
    --------
    >>> brm.scorecard()[["claim", "verdict"]]  # doctest: +SKIP
    """
    stored_runs = StoredRuns(folder)
    rows = [row for group in _GROUPS for row in group(stored_runs)]
    return pd.DataFrame(rows, index=pd.RangeIndex(1, len(rows) + 1))
