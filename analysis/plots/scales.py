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
            else:
                axis.set_major_locator(ticker.MaxNLocator(5, integer=True))
            axis.set_major_formatter(lambda at, _: f"$10^{{{at:.0f}}}$" if at else "1")
        elif low <= 0:
            set_scale("symlog", linthresh=1, linscale=0.4)
            if high == 0:
                axis.set_ticks([0])
        else:
            set_scale("log")
            if 1 <= low <= high < 10**5 and high < 30 * low:  # too few powers of ten to read by
                subs = (1, 2, 5) if high > 4 * low else range(1, 10)
                axis.set_major_locator(ticker.LogLocator(subs=subs))
                axis.set_major_formatter(lambda at, _: f"{at:,g}")
                axis.set_minor_locator(ticker.NullLocator())

    def at(self, number: Number) -> float:
        return log2(number or 1) * math.log10(2) if self._exponents else float(number)

    def __call__(self, numbers: Iterable[Number]) -> list[float]:
        return [self.at(number) for number in numbers]


def typeset(n: int) -> str:
    """A size, with a raised exponent if it is large."""
    text = size(n)
    return f"$2^{{{text[2:]}}}$" if "^" in text else text
