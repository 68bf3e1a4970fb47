"""Keeps working the old import paths that released manuals and notebooks show."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "brmlib.catalogue": "brmlib.paper.catalogue",
    "brmlib.reproduce": "brmlib.paper.reproduce",
    "brmlib.figures": "brmlib",  # for plt.style.use("brmlib.figures.book"), now "brmlib.book"
}


class _Redirect(MetaPathFinder, Loader):
    """An import hook that returns the moved module when its old path is imported."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


def install() -> None:
    sys.meta_path.append(_Redirect())
