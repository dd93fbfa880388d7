"""Savitch's algorithm, which takes the least space of those that borrow nothing."""

from functools import partial
from typing import Annotated

from ...machine import Routine, driver, expect, function, output
from ..problem import Algorithm, Plan, Planned
from ..shared.amounts import ZERO, between, exactly, percent, ratio
from ..shared.facts import Facts, about
from .adjacency import GraphSize, ceil_log
from .settings import Settings
from .verdict import decode_exact


def program(graph: GraphSize, levels: int) -> Routine:
    """O(log² n) work bits: a midpoint for each halving of the path's length."""
    n, given = graph.n, graph.on_tape()
    vertex, height = range(n), range(levels + 1)

    @function
    def reaches(
        u: Annotated[int, vertex], v: Annotated[int, vertex], level: Annotated[int, height]
    ) -> bool:
        """Does a path of at most {2 ** level} edge(s) lead from {u:vertex} to {v:vertex}?"""
        expect(depth=about("depth"), leaves=about("leaves"), forks=about("forks"), even=True)
        if u == v:
            expect(share=about("s is t", between(0, 1, ratio(1024 // n, 1024))))
            return True
        if level == 0:
            for edge in range(given.first[u], given.first[u + 1]):
                expect(turns=between(0, min(graph.edges, n), graph.degree))
                if given.heads[edge] == v:
                    return True
            return False
        #: Again: We try {more} more midpoint(s) like this, in the same space.
        for middle in range(n):
            expect(turns=between(1, n, n))
            if reaches(u, middle, level - 1) and reaches(middle, v, level - 1):
                expect(share=percent(0))
                return True
        return False

    @driver
    def savitch() -> None:
        """Does a path lead from {given.s:vertex} to {given.t:vertex}? We try each midpoint."""
        #: The output is {result}, where 1 means that there is a path.
        output(reaches(given.s, given.t, levels))

    return savitch


def planned(graph: GraphSize, settings: Settings) -> Planned:
    levels = ceil_log(graph.n - 1)
    facts = partial(_facts, graph.n, levels)
    return Plan(partial(program, graph, levels), {"levels": levels}, {}, facts), decode_exact


def _facts(n: int, levels: int) -> Facts:
    # The calls number n^levels. For a huge n, powers of two bound them and are quick to make.
    usual, above = (
        n**k if n.bit_length() <= 64 else 1 << k * (n - 1).bit_length()
        for k in (levels, max(0, levels - 1))
    )
    forks = between(levels, above << levels, above) if levels else ZERO
    return Facts(
        {"depth": exactly(levels + 1), "leaves": between(1, usual << levels, usual), "forks": forks}
    )


ALGORITHM = Algorithm("savitch", "Savitch", "Savitch (1970)", planned=planned)
