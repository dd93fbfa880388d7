"""The two ends of the classical trade-off: breadth-first search and Savitch's algorithm."""

from typing import Annotated

from ...machine import Array, Routine, Shared, bits, driver, function, output, variable
from .adjacency import GraphSize, ceil_log


def bfs_program(graph: GraphSize) -> Routine:
    """Linear time, with a mark for each vertex and a queue on the work tape."""
    n, given = graph.n, graph.on_tape()
    work = Shared(seen=Array(n, bits(1)), queue=Array(n, range(n)))

    @driver
    def bfs() -> None:
        front = variable(range(n + 1))
        back = variable(range(n + 1), 1)
        work.queue[0] = given.s
        work.seen[given.s] = 1
        while front < back and not work.seen[given.t]:
            u = work.queue[front]
            front += 1
            for edge in range(given.first[u], given.first[u + 1]):
                v = given.heads[edge]
                if not work.seen[v]:
                    work.seen[v] = 1
                    work.queue[back] = v
                    back += 1
        output(work.seen[given.t])

    return bfs


def savitch_levels(graph: GraphSize) -> int:
    return ceil_log(graph.n - 1)


def savitch_program(graph: GraphSize) -> Routine:
    """O(log² n) work bits: a midpoint for each halving of the path's length."""
    n, given, levels = graph.n, graph.on_tape(), savitch_levels(graph)
    vertex, height = range(n), range(levels + 1)

    @function
    def reaches(
        u: Annotated[int, vertex], v: Annotated[int, vertex], level: Annotated[int, height]
    ) -> bool:
        """Whether a path of at most 2^level edges leads from u to v."""
        if u == v:
            return True
        if level == 0:
            for edge in range(given.first[u], given.first[u + 1]):  # noqa: SIM110
                if given.heads[edge] == v:
                    return True
            return False
        for middle in range(n):
            if reaches(u, middle, level - 1) and reaches(middle, v, level - 1):
                return True
        return False

    @driver
    def savitch() -> None:
        output(reaches(given.s, given.t, levels))

    return savitch
