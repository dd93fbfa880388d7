"""The blocks that Chakraborty and Tewari's search cuts the grid into, and what they cost."""

import math
from fractions import Fraction

from attrs import frozen

from ...machine import InputError
from ..shared.amounts import between, exactly
from ..shared.facts import Facts


@frozen
class Blocks:
    """Each of `levels` cuts makes k × k blocks of a block. The last ones are single squares."""

    extent: int  # the squares along the grid's longer side
    k: int
    levels: int

    @property
    def top_side(self) -> int:
        return int(self.k ** (self.levels - 1))

    def facts(self) -> Facts:
        """For one search of the whole grid, counted from its top level down."""
        k, side, most, usual = self.k, self.top_side, [], []
        for _ in range(self.levels):
            span = min(k * side, self.extent)
            # A vertex is entered only if it moves the mark of one of the 2k lines.
            entered = min(1 + 2 * k * (span + 1), (span + 1) ** 2)
            most.append(entered * (2 * side + 1))
            usual.append(2 + min(k, span) * span // 2)  # a guess, from random curves
            side //= k
        last_forks = _product(most[:-1]), _product(usual[:-1])
        return Facts(
            {
                "depth": exactly(self.levels + 1),
                "leaves": between(1, last_forks[0] * most[-1], last_forks[1] * usual[-1]),
                # The levels above the last have no more calls together than it has.
                "forks": between(self.levels, min(2, self.levels) * last_forks[0], last_forks[1]),
                "turns": between(1, 4 * entered + 3, 2 * usual[-1] + 1),
            }
        )


def _product(factors: list[int]) -> int:
    """Of very many, a power of two above it, which is quick to make."""
    if len(factors) <= 64:
        return math.prod(factors)
    return 1 << math.ceil(math.fsum(map(math.log2, factors))) + 1


def choose_blocks(points: int, classes: int | None, epsilon: float) -> Blocks:
    """k is `classes`; or else about n^(ε/2), which leaves room for the logarithm in O(n^ε)."""
    if classes == 1:
        raise InputError(
            "chakraborty-tewari cuts each block into C × C smaller ones: --classes must be at"
            " least 2"
        )
    extent = max(1, points - 1)
    cuts = min(math.ceil(2 / Fraction(str(epsilon))), extent.bit_length())
    k = max(2, min(classes or _root(extent, cuts), extent))
    levels, span = 1, k
    while span < extent:
        levels, span = levels + 1, span * k
    return Blocks(extent, k, levels)


def _root(number: int, degree: int) -> int:
    """Rounded up, by Newton's method. A float would overflow."""
    root = 1 << -(-number.bit_length() // degree)
    while (better := ((degree - 1) * root + number // root ** (degree - 1)) // degree) < root:
        root = better
    return int(root + (root**degree < number))
