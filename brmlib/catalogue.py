"""Where version 1.0 had `brmlib.paper.catalogue`. Its manual shows this import."""

from .paper.catalogue import *  # noqa: F403
