"""An array that is only a copy of a ring's state, and says so if it is written into."""

import warnings
from typing import Any

import numpy as np


class _Copy(np.ndarray):
    advice = ""  # an array that is made from this one has none, and is written into freely

    def _warn(self) -> None:
        if self.advice:
            warnings.warn(f"this changes a copy, and not the ring; {self.advice}", stacklevel=3)

    def __setitem__(self, key: Any, value: Any) -> None:
        self._warn()
        super().__setitem__(key, value)

    def fill(self, value: object) -> None:
        self._warn()
        super().fill(value)

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: Any = False) -> Any:  # noqa: FBT002
        """The result of a calculation is a plain array or number."""
        plain = np.asarray(array)
        return plain[()] if return_scalar else plain

    def __repr__(self) -> str:
        return repr(np.asarray(self))


def as_a_copy(array: np.ndarray, advice: str) -> np.ndarray:
    """`advice` says how to change the ring itself."""
    copy = array.view(_Copy)
    copy.advice = advice
    return copy
