"""Turns coordinates into whole numbers that fit a word, and a distance back into their units."""

import math
from collections.abc import Sequence
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

from attrs import frozen

from .metrics import MATRIX, diagonal

DISTANCE_BITS = 60  # leaves room for the sums of a binary search

Rows = Sequence[Sequence[Fraction]]


def plain_number(value: Fraction) -> int | float:
    """An int if the value is whole, or beyond a float."""
    return int(value) if value.denominator == 1 or abs(value) > 2**1023 else float(value)


@frozen
class Scale:
    """The word for a coordinate counts `unit`s from the `origin` of its axis."""

    metric: str
    origin: Sequence[Fraction]
    sides: Sequence[Fraction]  # of the box around all points
    unit: Fraction
    exact: bool = True

    def words(self, points: Rows) -> list[int]:
        shifted = (x - low for point in points for x, low in zip(point, self.origin, strict=True))
        return [round(x / self.unit) for x in shifted]

    @property
    def side_words(self) -> list[int]:
        return [math.ceil(side / self.unit) for side in self.sides]

    @property
    def distance_bits(self) -> int:
        return max(1, diagonal(self.metric, self.side_words).bit_length())

    def length(self, word: int) -> int | float:
        """The distance that a word of the machine stands for."""
        root = Fraction(Decimal(word).sqrt(Context())) if self.metric == "euclidean" else word
        return plain_number(root * self.unit)

    def rounding(self) -> dict[str, Any]:
        """What a result says about rounding. Along each axis, a gap is off by at most one unit."""
        if self.exact:
            return {}
        error = self.length(diagonal(self.metric, [1] * len(self.sides)))
        what = "distances" if self.metric == MATRIX else "coordinates"
        return {"rounded": f"the {what} were rounded to fit a word", "rounding_error": error}


def choose_scale(metric: str, points: Rows) -> Scale:
    """An exact scale if one fits, and otherwise the finest power of two that does."""
    axes = list(zip(*points, strict=True))
    origin = [Fraction(0) if metric == MATRIX else min(axis) for axis in axes]
    sides = [max(axis) - low for axis, low in zip(axes, origin, strict=True)]
    offsets = {x - low for axis, low in zip(axes, origin, strict=True) for x in set(axis)}
    longest = max(sides)
    # The unit 1 comes first, so that whole coordinates go on the tape as they are.
    for start in (Fraction(1), longest):
        unit = _common_divisor(start, offsets, longest / 2**DISTANCE_BITS)
        if unit and (scale := Scale(metric, origin, sides, unit)).distance_bits <= DISTANCE_BITS:
            return scale
    side_bits = DISTANCE_BITS // 2 if metric == "euclidean" else DISTANCE_BITS
    exponent = longest.numerator.bit_length() - longest.denominator.bit_length() - side_bits - 1
    while True:
        scale = Scale(metric, origin, sides, Fraction(2) ** exponent, exact=False)
        if scale.distance_bits <= DISTANCE_BITS:
            return scale
        exponent += 1


def _common_divisor(start: Fraction, values: set[Fraction], finest: Fraction) -> Fraction | None:
    """The greatest unit of which all are whole multiples, unless that is below `finest`."""
    top, bottom = start.numerator, start.denominator
    for value in values:
        if value.numerator % top or bottom % value.denominator:
            top, bottom = math.gcd(top, value.numerator), math.lcm(bottom, value.denominator)
            if Fraction(top, bottom) < finest:
                return None
    return Fraction(top, bottom)
