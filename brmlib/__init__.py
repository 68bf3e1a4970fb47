"""Bus-route and Nagel-Schreckenberg models: a companion to Chowdhury and Desai (2000).

The paper's models are in models.py, and its formulas in theory/estimates.py: read those
two files first. The rest makes them fast, keeps results and draws the book.
"""

import lazy_loader

# The public names are listed in __init__.pyi, and each is imported when it is first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
