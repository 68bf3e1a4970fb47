"""A number with its standard error."""

import math
from collections.abc import Iterator
from numbers import Real

ROUNDING = 1e-14  # an error below this share of its value comes from the arithmetic
_MOST_DECIMALS = 12  # smaller errors are printed with an exponent
_DIGITS_OF_A_FLOAT = 16


class _Inexact(float):
    """A float that was measured, and the result of arithmetic between two Estimates.

    If a + b were a plain float, it would pass for exact, and a + b + c would show c's error alone.
    """

    __slots__ = ()
    # NumPy's scalars then leave the arithmetic to us, and its arrays do not.
    __array_priority__ = -1

    def _result(self, value: float, other: float, derivative: float) -> "_Inexact":
        """The result of an operation with `other`, and its `derivative` by this number."""
        return _Inexact(value)

    def __add__(self, other: float) -> "_Inexact":
        if not isinstance(other, Real):
            return NotImplemented
        return self._result(float(self) + float(other), other, 1)

    def __sub__(self, other: float) -> "_Inexact":
        if not isinstance(other, Real):
            return NotImplemented
        return self._result(float(self) - float(other), other, 1)

    def __rsub__(self, other: float) -> "_Inexact":
        return -self + other

    def __mul__(self, other: float) -> "_Inexact":
        if not isinstance(other, Real):
            return NotImplemented
        return self._result(float(self) * float(other), other, float(other))

    def __truediv__(self, other: float) -> "_Inexact":
        if not isinstance(other, Real):
            return NotImplemented
        return self._result(float(self) / float(other), other, 1 / float(other))

    def __rtruediv__(self, other: float) -> "_Inexact":
        if not isinstance(other, Real):
            return NotImplemented
        quotient = float(other) / float(self)
        return self._result(quotient, other, -quotient / float(self))

    def __neg__(self) -> "_Inexact":
        return self * -1

    __radd__ = __add__
    __rmul__ = __mul__


class Estimate(_Inexact):
    """A float with a standard error: the measured `value`, and its `stderr`.

    It works wherever a float does, in NumPy, pandas and matplotlib too. Adding, subtracting,
    multiplying or dividing with a plain number, which counts as exact, gives a new Estimate with
    the right error. Any other calculation uses the value alone, and its result has no error. That
    includes arithmetic between two Estimates, whose errors may be correlated.

    Examples
    --------
    >>> wait = brm.Estimate(17.55, 0.12)
    >>> print(wait, 30 * wait, f"{wait:.0f}", wait < 20, sep="; ")
    17.55 ± 0.12; 526.5 ± 3.6; 18; True
    >>> value, stderr = wait
    """

    __slots__ = ("_stderr",)
    _stderr: float
    ndim = 0  # so that pandas takes it for one number, although it can be unpacked

    def __new__(cls, value: float, stderr: float = math.nan) -> "Estimate":
        estimate = super().__new__(cls, value)
        estimate._stderr = float(stderr)
        return estimate

    @property
    def value(self) -> float:
        return float(self)

    @property
    def stderr(self) -> float:
        return self._stderr

    def _result(self, value: float, other: float, derivative: float) -> _Inexact:
        if isinstance(other, _Inexact):
            return _Inexact(value)
        return Estimate(value, abs(derivative) * self.stderr)

    def __iter__(self) -> Iterator[float]:
        return iter((self.value, self.stderr))

    def __reduce__(self) -> tuple[type["Estimate"], tuple[float, float]]:
        return Estimate, (self.value, self.stderr)

    def __repr__(self) -> str:
        return f"Estimate(value={self.value!r}, stderr={self.stderr!r})"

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
