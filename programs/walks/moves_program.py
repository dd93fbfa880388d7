"""One move of a walk."""

import math
from typing import Annotated

from ...machine import Input, Routine, bits, expect, function, variable
from ..connectivity.adjacency import ceil_log
from ..shared.amounts import between, percent
from .shape import WalkShape


def moves(shape: WalkShape, given: Input, choices: int) -> Routine:
    """`follow(v, choice)`, for a choice below `choices`."""
    return _weighted(shape, given, choices) if shape.weight_bits else _even(given, shape.graph.n)


def _even(given: Input, n: int) -> Routine:
    @function
    def follow(v: Annotated[int, range(n)], choice: int) -> int:
        """Where edge number `choice` leads, counting round the edges out of v."""
        degree = given.first[v + 1] - given.first[v]
        if degree == 0:
            expect(share=percent(5))
            return v  # a vertex with no way out keeps the walk
        return int(given.heads[given.first[v] + choice % degree])

    return follow


def _weighted(shape: WalkShape, given: Input, choices: int) -> Routine:
    n, edges, weights = shape.graph.n, range(shape.graph.edges + 1), bits(shape.weight_bits)
    halvings = between(0, ceil_log(n), ceil_log(math.ceil(shape.graph.degree)))

    @function
    def follow(v: Annotated[int, range(n)], choice: int) -> int:
        """Halves the edges out of v until one is left. Each half gets its share of the choices."""
        low = variable(edges, given.first[v])
        high = variable(edges, given.first[v + 1])
        if low == high:
            expect(share=percent(5))
            return v
        rank = variable(range(choices), choice)  # how many lower choices also come to these edges
        before = variable(weights)
        total = variable(weights, given.sums[high - 1])
        while high - low > 1:
            expect(turns=halvings)
            middle = (low + high) >> 1
            left = given.sums[middle - 1] - before
            owed = rank * left + (total >> 1)
            if owed % total + left >= total:  # the left half's rounded share grows with this choice
                expect(share=percent(50))
                rank = owed // total
                high = middle
                total = left
            else:
                rank -= owed // total
                low = middle
                before += left
                total -= left
        return int(given.heads[low])

    return follow
