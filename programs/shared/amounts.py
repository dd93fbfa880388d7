"""Quantities that depend on the data."""

import math
from fractions import Fraction
from typing import Any

from attrs import frozen

Number = int | Fraction
UNBOUNDED: Any = math.inf


@frozen
class Amount:
    """Bounds for every input and tape, and what to expect on ordinary ones. None is negative."""

    low: Number
    expected: Number
    high: Number  # or UNBOUNDED

    def __add__(self, other: "Amount") -> "Amount":
        high = UNBOUNDED if UNBOUNDED in (self.high, other.high) else self.high + other.high
        return Amount(self.low + other.low, self.expected + other.expected, high)

    def __mul__(self, other: "Amount") -> "Amount":
        high = _product(self.high, other.high)
        return Amount(self.low * other.low, self.expected * other.expected, high)

    def less_one(self) -> "Amount":
        return Amount(max(0, self.low - 1), max(0, self.expected - 1), _less_one(self.high))

    def whole(self) -> tuple[int, int, int | None]:
        """As a count: the least, the expected and the most, if there is a most."""
        low, high = math.ceil(self.low), None if self.high == UNBOUNDED else math.floor(self.high)
        expected = max(low, round(self.expected))
        return low, expected if high is None else min(expected, high), high


def exactly(value: Number) -> Amount:
    return Amount(value, value, value)


def ratio(part: int, whole: int) -> Number:
    """Whole where it can be, since fractions are slow. Nothing out of nothing is 0."""
    if not whole:
        return 0
    return Fraction(part, whole) if part % whole else part // whole


def between(low: Number, high: Number, expected: Number | None = None) -> Amount:
    """By default the middle is expected."""
    if expected is None:
        expected = Fraction(low + high, 2)
    return Amount(low, min(max(low, expected), high), high)


def percent(expected: int) -> Amount:
    """A share that can be anything."""
    return Amount(0, ratio(expected, 100), 1)


def per(total: Amount, count: Amount) -> Amount:
    """The mean that gives `total` again when it is multiplied by `count`."""
    parts = zip(*((a.low, a.expected, a.high) for a in (total, count)), strict=True)
    return Amount(*(ratio(int(part), int(whole)) for part, whole in parts))


def halving_rounds(settings: int) -> Amount:
    """Those of a binary search."""
    fewest, most = settings.bit_length() - 1, (settings - 1).bit_length()
    return between(fewest, most, most - ratio(((1 << most) - settings) * 16 // settings, 16))


def mixed(share: Amount, a: Amount, b: Amount) -> Amount:
    """The mean of `a`, taken with this share, and `b`."""
    if a == b:
        return a
    least = share.low if a.low > b.low else share.high
    most = share.high if a.high > b.high else share.low
    highs = _product(most, a.high), _product(1 - most, b.high)
    return Amount(
        b.low + least * (a.low - b.low),
        b.expected + share.expected * (a.expected - b.expected),
        UNBOUNDED if UNBOUNDED in highs else sum(highs),
    )


def _product(a: Number, b: Number) -> Any:
    if not (a and b):
        return 0
    return UNBOUNDED if UNBOUNDED in (a, b) else a * b


def _less_one(number: Number) -> Number:
    return number if number == UNBOUNDED else max(0, number - 1)


ZERO, ONE, EITHER = exactly(0), exactly(1), percent(50)
