"""A value with its standard error, which is a pair and can also be used as a number."""

import math
import operator
import warnings
from collections.abc import Callable
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

ROUNDING = 1e-14  # an error below this share of its value comes from the arithmetic
_MOST_DECIMALS = 12  # smaller errors are printed with an exponent
_DIGITS_OF_A_FLOAT = 16
_NO_ARITHMETIC = (
    "two Estimates cannot be combined, because their errors may be correlated; "
    "calculate with their .value and .stderr"
)
_TWO_MEANINGS = (
    "NumPy reads an Estimate as two numbers, its value and its error, and may mix them. For the "
    "values alone, give it [e.value for e in estimates], or e.value for one. For two columns, "
    "give it [tuple(e) for e in estimates], or use pandas.DataFrame(estimates)"
)
_KEEPS_THE_ERROR: dict[object, Callable[[float, "Estimate"], object]] = {
    np.add: operator.add,
    np.subtract: operator.sub,
    np.multiply: operator.mul,
    np.divide: operator.truediv,
}


class _Pair(NamedTuple):
    value: float
    stderr: float


# The operators return Any because each gives an Estimate, a tuple or an array, by its operand.
class Estimate(_Pair):
    """A measured `value` and its standard error, `stderr`.

    It formats, converts and compares as its value does. Adding a number to it, or multiplying or
    dividing it by one, gives a new Estimate with the right error. Arithmetic between two
    Estimates raises a TypeError, since their errors may be correlated.

    In arithmetic with a NumPy array, in a ufunc such as ``np.sqrt``, and as a parameter of brmlib's
    functions, it acts as its value, and its error is dropped. With pandas, take its `value`.

    It is also the pair ``(value, stderr)``, so a list of them makes a table of two columns. For
    that reason ``np.mean`` of such a list would mix values with errors, and NumPy's conversion of
    an Estimate gives a warning: take each `value` first.

    Examples
    --------
    >>> wait = brm.Estimate(17.55, 0.12)
    >>> print(wait, 30 * wait, f"{wait:.0f}", wait < 20, sep="; ")
    17.55 ± 0.12; 526.5 ± 3.6; 18; True
    >>> value, stderr = wait
    """

    __slots__ = ()
    __hash__ = _Pair.__hash__

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> np.ndarray:  # noqa: FBT001
        warnings.warn(_TWO_MEANINGS, stacklevel=2)
        return np.array(tuple(self), dtype)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        first = inputs[0]
        is_operator = method == "__call__" and ufunc in _KEEPS_THE_ERROR and not options
        if is_operator and isinstance(first, np.integer | np.floating):  # as in np.float64(2) * e
            return _KEEPS_THE_ERROR[ufunc](float(first), self)
        values = [one.value if isinstance(one, Estimate) else one for one in inputs]
        return getattr(ufunc, method)(*values, **options)

    def __str__(self) -> str:
        if not ROUNDING * abs(self.value) < self.stderr < math.inf:
            return f"{self.value:.4g}"
        first_place = -math.floor(math.log10(self.stderr))  # of the error's first digit
        is_small = first_place >= 4  # a small error gets one digit, and any other gets two
        decimals = first_place if is_small else max(0, first_place + 1)
        if decimals <= _MOST_DECIMALS:
            return f"{self.value:.{decimals}f} ± {self.stderr:.{decimals}f}"
        exponent = math.floor(math.log10(max(self.stderr, abs(self.value))))
        digits = min(decimals + exponent, _DIGITS_OF_A_FLOAT)
        return f"{self.value:.{digits}e} ± {self.stderr:.0e}"

    def __format__(self, specification: str) -> str:
        return format(self.value, specification) if specification else str(self)

    def __float__(self) -> float:
        return float(self.value)

    def __int__(self) -> int:
        return int(self.value)

    def __round__(self, digits: int | None = None) -> float:
        return round(self.value, digits)

    def __neg__(self) -> "Estimate":
        return Estimate(-self.value, self.stderr)

    def __abs__(self) -> "Estimate":
        return Estimate(abs(self.value), self.stderr)

    def __add__(self, other: object) -> Any:
        if isinstance(other, Real):
            return Estimate(self.value + float(other), self.stderr)
        return self._arithmetic_as_a_pair("__add__", other)

    def __radd__(self, other: object) -> Any:
        if isinstance(other, Real):
            return self + other
        return self._arithmetic_as_a_pair("__radd__", other)

    def __sub__(self, other: object) -> Any:
        if isinstance(other, Real):
            return self + -float(other)
        return self._arithmetic_as_a_pair("__sub__", other)

    def __rsub__(self, other: object) -> Any:
        if isinstance(other, Real):
            return -self + other
        return self._arithmetic_as_a_pair("__rsub__", other)

    def __mul__(self, other: object) -> Any:
        if isinstance(other, Real):
            factor = float(other)
            return Estimate(self.value * factor, self.stderr * abs(factor))
        return self._arithmetic_as_a_pair("__mul__", other)

    __rmul__ = __mul__

    def __truediv__(self, other: object) -> Any:
        if isinstance(other, Real):
            divisor = float(other)
            return Estimate(self.value / divisor, self.stderr / abs(divisor))
        return self._arithmetic_as_a_pair("__truediv__", other)

    def __rtruediv__(self, other: object) -> Any:
        if isinstance(other, Real):  # to first order, the relative error stays as it is
            quotient = float(other) / self.value
            return Estimate(quotient, self.stderr * abs(quotient / self.value))
        return self._arithmetic_as_a_pair("__rtruediv__", other)

    def __eq__(self, other: object) -> Any:
        return self._compared("__eq__", other)

    def __ne__(self, other: object) -> Any:
        return self._compared("__ne__", other)

    def __lt__(self, other: object) -> Any:
        return self._compared("__lt__", other)

    def __le__(self, other: object) -> Any:
        return self._compared("__le__", other)

    def __gt__(self, other: object) -> Any:
        return self._compared("__gt__", other)

    def __ge__(self, other: object) -> Any:
        return self._compared("__ge__", other)

    def _compared(self, method: str, other: object) -> Any:
        if isinstance(other, Real):
            return getattr(float(self.value), method)(float(other))
        return self._as_a_pair(method, other)

    def _arithmetic_as_a_pair(self, method: str, other: object) -> Any:
        if isinstance(other, Estimate):
            raise TypeError(_NO_ARITHMETIC)
        return self._as_a_pair(method, other)

    def _as_a_pair(self, method: str, other: object) -> Any:
        """Beside another tuple it is a pair. An array takes over, and calls `__array_ufunc__`."""
        if isinstance(other, tuple) and hasattr(tuple, method):
            return getattr(tuple(self), method)(other)
        return NotImplemented
