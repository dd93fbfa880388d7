"""One step in the graph, between two colour classes: a base case for the propagation subroutine."""

from ...machine import Input, Routine, Vector, expect, subroutine
from ..shared.amounts import exactly, ratio
from ..shared.facts import about
from .adjacency import GraphSize


def one_step(graph: GraphSize, classes: int, given: Input) -> Routine:
    """Unless the plan's facts say otherwise, its calls meet each pair of classes equally often."""
    n, size, one_class = graph.n, -(-graph.n // classes), exactly(ratio(1, classes))

    @subroutine
    def push_edges(r_in: Vector, r_out: Vector, r_mid: Vector, c_in: int, c_out: int) -> None:
        """Adds r_in · W[length 1] to r_out: each register stays, and also follows every edge."""
        tails = c_in * size
        for k in range(size if n % classes == 0 else min(size, n - tails)):
            expect(turns=about("tails", exactly(ratio(n, classes))))
            if c_in == c_out:
                expect(share=about("loops pushed", one_class))
                r_out[k] += r_in[k]
            for edge in range(given.first[tails + k], given.first[tails + k + 1]):
                expect(turns=about("degree", exactly(graph.degree)))
                v = given.heads[edge]
                if v // size == c_out:
                    expect(share=about("edges pushed", one_class))
                    r_out[v % size] += r_in[k]

    return push_edges
