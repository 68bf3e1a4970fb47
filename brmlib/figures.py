"""Keeps version 1.0's `plt.style.use("brmlib.figures.book")` working. It is now "brmlib.book"."""

import sys

import brmlib

sys.modules[__name__] = brmlib  # matplotlib looks for book.mplstyle in this module's folder
