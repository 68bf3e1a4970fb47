"""Headways and flux on an infinite ring, from formulas. Nothing here simulates."""

from .estimates import mean_field_headways, nasch_flux, nasch_headways, two_cluster_headways
from .follower import follower_headways, follower_velocity
from .lindley import ConvergenceError

__all__ = [
    "ConvergenceError",
    "follower_headways",
    "follower_velocity",
    "mean_field_headways",
    "nasch_flux",
    "nasch_headways",
    "two_cluster_headways",
]
