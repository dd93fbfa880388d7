"""Breadth-first search, which takes the least time."""

from functools import partial

from ...machine import Array, Routine, Shared, bits, driver, expect, output, variable
from ..problem import Algorithm, Plan, Planned
from ..shared.amounts import between, ratio
from ..shared.facts import Facts
from .adjacency import GraphSize
from .settings import Settings
from .verdict import decode_exact


def program(graph: GraphSize) -> Routine:
    """Linear time, with a mark for each vertex and a queue on the work tape."""
    n, given = graph.n, graph.on_tape()
    work = Shared(seen=Array(n, bits(1)), queue=Array(n, range(n)))
    fresh = min(1, ratio(n - 1, graph.edges))

    @driver
    def bfs() -> None:
        """Does a path lead from {given.s:vertex} to {given.t:vertex}? We mark what it reaches."""
        front = variable(range(n + 1))
        back = variable(range(n + 1), 1)
        work.queue[0] = given.s
        #: {given.s:vertex} is marked, and waits in the queue.
        work.seen[given.s] = 1
        #: Again: The same for {more} more of the queue's vertices.
        while front < back and not work.seen[given.t]:
            expect(turns=between(0, n, n))
            #: {u:vertex} leaves the queue.
            u = work.queue[front]
            front += 1
            #: Its unmarked successors are marked, and make the queue {back - front} long.
            for edge in range(given.first[u], given.first[u + 1]):
                expect(turns=between(0, graph.degree, graph.degree))
                v = given.heads[edge]
                if not work.seen[v]:
                    expect(share=between(0, fresh, fresh))
                    work.seen[v] = 1
                    work.queue[back] = v
                    back += 1
        #: There is a path exactly if {given.t:vertex} has been marked.
        output(work.seen[given.t])

    return bfs


def planned(graph: GraphSize, settings: Settings) -> Planned:
    return Plan(partial(program, graph), {}, {}, Facts), decode_exact


ALGORITHM = Algorithm("bfs", "breadth-first search", planned=planned)
