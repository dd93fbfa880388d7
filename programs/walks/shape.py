"""The sizes of a walk, which all its algorithms are planned from."""

import math
from collections.abc import Sequence
from fractions import Fraction

from attrs import frozen

from ...machine import Array, Input, bits
from ..connectivity.adjacency import GraphSize
from ..problem import Decoded


@frozen
class WalkShape:
    graph: GraphSize  # its edges include the loops
    length: int
    error: Fraction
    weight_bits: int = 0  # of the heaviest vertex's total; 0 if all edges are equally likely

    @property
    def tolerance(self) -> Fraction:
        """What is left of the error once the weights may have been rounded."""
        return self.error * 15 / 16 if self.weight_bits else self.error

    @property
    def heaviest(self) -> int:
        """A total that is fine enough. Rounding to it moves a step's chances by under n/2 units."""
        return math.ceil(8 * max(1, self.length) * self.graph.n / self.error)

    def on_tape(self) -> Input:
        """sums[e] is the weight of edge e and of the earlier edges out of the same vertex."""
        weights = {"sums": Array(self.graph.edges, bits(self.weight_bits))}
        return self.graph.on_tape(**(weights if self.weight_bits else {}))

    def share(self, whole: int, words: Sequence[int]) -> Decoded:
        """Each program writes one word: how much of `whole` is at t."""
        return words[0] / whole, {"share": f"{words[0]}/{whole}", "within": float(self.error)}
