"""The alignment graph of two sequences, turned by 45 degrees to fit a layered grid.

Vertex (i, j) lies in layer i + j and row m + j - i. A diagonal edge takes two layers, and
passes an auxiliary vertex on the way.
"""

from typing import Annotated

from attrs import frozen

from ...machine import Routine, driver, expect, function
from ...machine.words import Operand
from ..shared.facts import about
from ..shared.registers_program import Bank
from .flow_program import grid_algorithm
from .shape import GridShape

# The slopes of the edges to (i + 1, j), to (i + 1, j + 1) and to (i, j + 1).
DELETE, DIAGONAL, INSERT = -1, 0, 1
COUNTERS = {"grid_evaluations": "total_weight", "oracle_queries": "weight", "base_cases": "push"}


@frozen
class Alignments:
    """`total()` sums the weights of all alignments mod p, inside `with registers.prepared():`."""

    registers: Bank
    total: Routine


def alignments(m: int, n: int, shape: GridShape, edge: Routine, modulus: Operand) -> Alignments:
    """`edge(i, j, slope)` gives the weight of an edge that leaves (i, j) and stays in the graph."""

    @function
    def weight(layer: int, row: int, slope: Annotated[int, range(-1, 2)]) -> int:
        if (layer + row + m) & 1:
            expect(share=about("auxiliary"))
            return slope == DIAGONAL
        i = (layer - row + m) // 2
        j = layer - i
        if 0 <= i <= m - (slope != INSERT) and 0 <= j <= n - (slope != DELETE):
            expect(share=about("inside"))
            return int(edge(i, j, slope))
        return 0

    grid = grid_algorithm(shape, weight, modulus)

    @driver
    def sum_of_alignments() -> int:
        """Each alignment is a path from one corner of the grid to the other."""
        return int(grid.total_weight(0, m, m + n, n))

    return Alignments(grid.registers, sum_of_alignments)


def count_bits(m: int, n: int, tight: bool = False) -> int:
    """Bits that hold the number of alignments.

    The paper bounds it by 3^(m + n). The `tight` bound is (1 + √2)^(m + n): a step covers one
    layer in two ways or two layers in one.
    """
    return (m + n) * (1272 if tight else 1585) // 1000 + 1
