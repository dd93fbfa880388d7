"""Turns coordinates into whole numbers that fit a word, and a distance back into their units."""

import math
from collections.abc import Sequence
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

from attrs import evolve, frozen

from .metrics_program import MATRIX, diagonal

DISTANCE_BITS = 60  # leaves room for the sums of a binary search
LONGEST_DENOMINATOR = 2048  # bits

Rows = Sequence[Sequence[Fraction]]


def plain_number(value: Fraction) -> int | float:
    """An int if the value is whole, or beyond a float."""
    return int(value) if value.denominator == 1 or abs(value) > 2**1023 else float(value)


def plain_length(metric: str, distance: Fraction) -> int | float:
    """A distance in its points' units. A Euclidean one comes squared, perhaps beyond a float."""
    if metric != "euclidean":
        return plain_number(distance)
    digits = Context()
    return plain_number(Fraction(digits.sqrt(digits.divide(*distance.as_integer_ratio()))))


@frozen
class Scale:
    """Points in the corner of the box around them. A word counts `step`s of 1/`denominator`."""

    metric: str
    axes: Sequence[Sequence[Any]]  # for each axis, the points' offsets from its least coordinate
    sides: Sequence[Any]
    denominator: int
    step: Fraction = Fraction(1)
    exact: bool = True

    def words(self) -> list[int]:
        """The coordinates, point after point, each rounded to the nearest step."""
        top, bottom = self.step.as_integer_ratio()
        points = zip(*self.axes, strict=True)
        return [(2 * x * bottom + top) // (2 * top) for point in points for x in point]

    @property
    def side_words(self) -> list[int]:
        top, bottom = self.step.as_integer_ratio()
        return [-(-side * bottom // top) for side in self.sides]

    @property
    def distance_bits(self) -> int:
        return max(1, diagonal(self.metric, self.side_words).bit_length())

    def length(self, word: int) -> int | float:
        """The distance that a word of the machine stands for."""
        root = Fraction(Decimal(word).sqrt(Context())) if self.metric == "euclidean" else word
        return plain_number(root * self.step / self.denominator)

    def rounding(self) -> dict[str, Any]:
        """What a result says about rounding. Along each axis, a gap is off by at most one step."""
        if self.exact:
            return {}
        # Both the pair that is found and the best pair may have moved.
        error = 2 * self.length(diagonal(self.metric, [1] * len(self.sides)))
        what = "distances" if self.metric == MATRIX else "coordinates"
        return {"rounded": f"the {what} were rounded to fit a word", "rounding_error": error}


def choose_scale(metric: str, points: Rows) -> Scale:
    """An exact scale if one fits, and otherwise the finest that does, to a factor of two."""
    columns: list[Sequence[Any]] = list(zip(*points, strict=True))
    denominator = _common_denominator(points)
    if denominator:
        columns = [[x.numerator * (denominator // x.denominator) for x in c] for c in columns]
    lows = [0 if metric == MATRIX else min(column) for column in columns]
    axes = [[x - low for x in column] for column, low in zip(columns, lows, strict=True)]
    scale = Scale(metric, axes, [max(axis) for axis in axes], denominator or 1)
    if denominator:
        # The step 1 comes first, so that whole coordinates go on the tape as they are.
        for step in (1, math.gcd(*(x for axis in axes for x in axis))):
            if (exact := evolve(scale, step=Fraction(step))).distance_bits <= DISTANCE_BITS:
                return exact
    top, bottom = Fraction(max(scale.sides)).as_integer_ratio()
    side_bits = DISTANCE_BITS // 2 if metric == "euclidean" else DISTANCE_BITS
    too_fine = Fraction(2) ** (top.bit_length() - bottom.bit_length() - side_bits - 1)
    scale = evolve(scale, step=too_fine, exact=False)
    while scale.distance_bits > DISTANCE_BITS:
        scale = evolve(scale, step=2 * scale.step)
    return scale


def _common_denominator(points: Rows) -> int | None:
    """None where unrelated fractions make it so long that whole numbers would be slower."""
    common = 1
    for denominator in {x.denominator for point in points for x in point}:
        common = math.lcm(common, denominator)
        if common.bit_length() > LONGEST_DENOMINATOR:
            return None
    return common
