"""A number with its standard error."""

import math

ROUNDING = 1e-14  # an error below this share of its value comes from the arithmetic
_MOST_DECIMALS = 12  # smaller errors are printed with an exponent
_DIGITS_OF_A_FLOAT = 16
_Inexact = float  # version 2.0.0 pickled the sum of two Estimates under this name


class Estimate(float):
    """A float with a standard error: the measured `value`, and its `stderr`.

    Use it like any other float, in NumPy, pandas and matplotlib too. Any calculation uses
    the value alone and gives a plain float, since it cannot know the errors of the other operands.

    Examples
    --------
    >>> wait = brm.Estimate(17.5, 0.12)
    >>> in_seconds = brm.Estimate(30 * wait, 30 * wait.stderr)  # if a step takes 30 seconds
    >>> print(wait, 30 * wait, in_seconds, f"{wait:.1f}", wait < 20, sep="; ")
    17.50 ± 0.12; 525.0; 525.0 ± 3.6; 17.5; True
    """

    __slots__ = ("_stderr",)
    _stderr: float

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
