"""Holds the style that version 1.0 called "brmlib.figures.book". It is now "brmlib.book"."""
