"""Where version 1.0 had `brmlib.paper.reproduce`. Its manual shows this import."""

from .paper.reproduce import *  # noqa: F403
