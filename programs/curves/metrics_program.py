"""The distances between two curves' points, as a function of the machine."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Annotated, TypeVar

from attrs import frozen

from ...machine import Array, Input, Routine, bits, function, variable

METRICS = ("euclidean", "manhattan", "chebyshev")
MATRIX = "matrix"  # the metric of curves that are known only by their distances

Exact = TypeVar("Exact", int, Fraction)


def diagonal(metric: str, sides: Sequence[Exact]) -> Exact:
    """What the machine's `distance` would give across a box. It sizes the words for distances."""
    if metric == "euclidean":
        sides = [side * side for side in sides]
    return sum(sides[1:], sides[0]) if metric in ("euclidean", "manhattan") else max(sides)


@frozen
class Curves:
    """The sizes of two curves on the input tape. Pair number i·n + j is (p_i, q_j)."""

    m: int
    n: int
    metric: str
    dimension: int
    coordinate_bits: int
    distance_bits: int

    @property
    def pairs(self) -> int:
        return self.m * self.n

    def distance(self) -> Routine:
        """`distance(i, j)`. The Euclidean distance stays squared, which keeps it whole."""
        m, n, metric, dimension = self.m, self.n, self.metric, self.dimension
        words, distances = bits(self.coordinate_bits), bits(self.distance_bits)
        if metric == MATRIX:
            table = Input(distances=Array(m * n, distances))

            @function(name="distance")
            def look_up(i: Annotated[int, range(m)], j: Annotated[int, range(n)]) -> int:
                return int(table.distances[i * n + j])

            return look_up

        given = Input(p=Array(m * dimension, words), q=Array(n * dimension, words))
        squared, summed = metric == "euclidean", metric == "manhattan"

        @function
        def distance(i: Annotated[int, range(m)], j: Annotated[int, range(n)]) -> int:
            total = variable(distances)
            for axis in range(dimension):
                gap = given.p[i * dimension + axis] - given.q[j * dimension + axis]
                if squared:
                    total += gap * gap
                elif summed:
                    total += abs(gap)
                else:
                    total = max(total, abs(gap))
            return total

        return distance
