"""Logarithmic axes that also hold 0, and numbers too large for a float."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING, Literal

from ..figures import log2, size

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Number = int | float | Fraction

_LARGEST_PLAIN = 10**100


class Scale:
    """Sets up one axis for these numbers. A position is the number, or else its exponent."""

    def __init__(self, ax: "Axes", which: Literal["x", "y"], numbers: Iterable[Number]) -> None:
        from matplotlib import ticker

        numbers = list(numbers)
        low, high = min(numbers), max(numbers)
        axis = ax.xaxis if which == "x" else ax.yaxis
        set_scale = ax.set_xscale if which == "x" else ax.set_yscale
        self._exponents = high > _LARGEST_PLAIN or 0 < low < 1 / _LARGEST_PLAIN
        if self._exponents:
            if 0 <= 30 * self.at(low) < self.at(high):  # even the exponents are far apart
                set_scale("symlog", linthresh=1, linscale=0.4)
                axis.label.set_text(f"{axis.label.get_text()} (log log scale)")
            else:
                axis.set_major_locator(ticker.MaxNLocator(5, integer=True))
            axis.set_major_formatter(lambda at, _: _power_of_ten(round(at)) if at or low else "0")
        elif low <= 0:
            set_scale("symlog", linthresh=1, linscale=0.4)
            axis.set_minor_locator(ticker.NullLocator())
            decades = len(str(int(high)))
            ticks = [0, *(10.0**k for k in range(0, decades, -(-decades // 7)))]
            axis.set_major_locator(ticker.FixedLocator(ticks))
        else:
            set_scale("log")
            if 1 <= low <= high < 10**5 and high < 30 * low:  # too few powers of ten to read by
                wide = ticker.LogLocator(subs=(1, 2, 5))
                narrow = ticker.MaxNLocator(5, steps=[1, 2, 5], integer=True)
                axis.set_major_locator(wide if high > 5 * low else narrow)
                axis.set_major_formatter(lambda at, _: f"{at:,g}")
                axis.set_minor_locator(ticker.NullLocator())

    def at(self, number: Number) -> float:
        return log2(number or 1) * math.log10(2) if self._exponents else float(number)

    def __call__(self, numbers: Iterable[Number]) -> list[float]:
        return [self.at(number) for number in numbers]


def _power_of_ten(exponent: int) -> str:
    if exponent >= 10**4 and str(exponent).rstrip("0") == "1":
        return f"$10^{{10^{{{len(str(exponent)) - 1}}}}}$"
    return f"$10^{{{exponent}}}$" if exponent else "1"


def typeset(n: int) -> str:
    """A size, with a raised exponent if it is large."""
    text = f"2^{n.bit_length() - 1}" if n > 1000 and n.bit_count() == 1 else size(n)
    return f"$2^{{{text[2:]}}}$" if "^" in text else text
