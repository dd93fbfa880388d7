"""A graph on the input tape, as adjacency lists."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import accumulate
from typing import Any

from attrs import frozen

from ...machine import Array, Input
from ..shared.amounts import ratio


@frozen
class GraphSize:
    n: int
    edges: int

    @property
    def log_n(self) -> int:
        return ceil_log(self.n)

    @property
    def degree(self) -> int | Fraction:
        return ratio(self.edges, self.n)

    def on_tape(self, **more: Array) -> Input:
        """The edges out of u lead to heads[first[u]], …, heads[first[u + 1] - 1]."""
        return Input(
            s=range(self.n),
            t=range(self.n),
            first=Array(self.n + 1, range(self.edges + 1)),
            heads=Array(self.edges, range(self.n)),
            **more,
        )


def adjacency_lists(n: int, edges: Iterable[tuple[int, int]], s: int, t: int) -> dict[str, Any]:
    """The words of `GraphSize.on_tape`, with the edges in sorted order."""
    degrees, heads = [0] * n, []
    for u, v in sorted(edges):
        degrees[u] += 1
        heads.append(v)
    return {"s": s, "t": t, "first": list(accumulate(degrees, initial=0)), "heads": heads}


def ceil_log(number: int) -> int:
    return max(0, number - 1).bit_length()
