"""Logarithmic axes that also hold 0, numbers too large for a float, and exponents near 1."""

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any, Literal

from ..number_text import log2, scientific
from .legend import letters_across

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
        # As many as have room, if each is as long as the longest.
        longest = min(len(f"{int(min(high, 10**9)):,}"), 7)
        most = 5 if which == "y" else max(2, min(5, int(letters_across(ax) / (longest + 2))))
        self._exponents = high > _LARGEST_PLAIN or 0 < low < 1 / _LARGEST_PLAIN
        if self._exponents:
            if 0 <= 30 * self.at(low) < self.at(high):  # even the exponents are far apart
                set_scale("symlog", linthresh=1, linscale=0.4)
                axis.label.set_text(f"{axis.label.get_text()} (log log scale)")
            else:
                axis.set_major_locator(ticker.MaxNLocator(most, integer=True))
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
                wide = ticker.LogLocator(subs=(1, 2, 5) if most == 5 else (1, 3))
                narrow = ticker.MaxNLocator(most, steps=[1, 2, 5], integer=True)
                axis.set_major_locator(wide if high > 5 * low else narrow)
                axis.set_major_formatter(lambda at, _: f"{at:,g}")
                axis.set_minor_locator(ticker.NullLocator())
            elif which == "x" and high < 10 * low:  # matplotlib's own labels would collide
                axis.set_major_locator(ticker.MaxNLocator(most - 1, steps=[1, 2, 5]))
                axis.set_major_formatter(lambda at, _: scientific(int(at)))
                axis.set_minor_locator(ticker.NullLocator())

    def at(self, number: Number) -> float:
        return log2(number or 1) * math.log10(2) if self._exponents else float(number)

    def __call__(self, numbers: Iterable[Number]) -> list[float]:
        return [self.at(number) for number in numbers]


def _power_of_ten(exponent: int) -> str:
    if exponent >= 10**4 and str(exponent).rstrip("0") == "1":
        return f"$10^{{10^{{{len(str(exponent)) - 1}}}}}$"
    return f"$10^{{{exponent}}}$" if exponent else "1"


def plain_log_scale(ax: "Axes", low: float, high: float) -> None:
    """For the y axis, where its numbers are exponents already."""
    ax.set_yscale("log")
    margin = (high / low) ** 0.09
    ax.set_yticks([10**k for k in range(int(math.log10(high * margin)) + 1)])
    ax.set_ylim(low / margin, high * margin)
    ax.yaxis.set_major_formatter(lambda at, _: f"{at:g}")
    ax.yaxis.set_minor_formatter("")


def stretch_around_one(ax: "Axes", exponents: Sequence[float]) -> bool:
    """Makes the x axis logarithmic in the distance from 1, if a point would seem to lie on 1."""
    import numpy
    from matplotlib import ticker

    nearest = min((abs(x - 1) for x in exponents if x != 1), default=1)
    if nearest > 0.03:
        ax.xaxis.set_major_locator(ticker.MaxNLocator("auto", steps=[1, 2, 5]))
        return False
    unit = 0.01 if nearest > 0.02 else 0.001  # within this distance the axis is linear
    # A power such as the square root must not be squeezed against 0 either.
    between = any(0.1 < x < 0.9 for x in exponents)
    knots = 1 + unit * numpy.sinh(numpy.linspace(-16, 16, 3201))
    places = numpy.arcsinh((knots - 1) / unit) + 6 * between * numpy.minimum(knots, 1)
    there: Callable[[Any], Any] = partial(numpy.interp, xp=knots, fp=places)
    back: Callable[[Any], Any] = partial(numpy.interp, xp=places, fp=knots)
    low, high = there([0, max(ax.dataLim.x1, 1 + 10 * unit)])
    ax.set_xscale("function", functions=(there, back))
    ax.set_xlim(*back([low - 0.07 * (high - low), high + 0.07 * (high - low)]))
    distances = {0, 1, 10 * unit, *([0.1] if letters_across(ax) > 40 else [])}
    ticks = sorted(
        {*([0.5] if between else []), *(1 + side * d for d in distances for side in (-1, 1))}
    )
    ax.xaxis.set_major_locator(ticker.FixedLocator(ticks))
    ax.xaxis.set_major_formatter(lambda at, _: f"{at:g}")
    return True
