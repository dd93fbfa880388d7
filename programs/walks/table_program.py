"""The chance of every vertex at once, on the work tape: few steps, and two words a vertex."""

import math
from functools import partial

from ...machine import Array, Routine, Shared, driver, expect, output
from ..problem import Algorithm, Plan, Planned
from ..shared.amounts import percent
from ..shared.facts import Facts
from . import bounds
from .shape import WalkShape


def program(shape: WalkShape, whole: int) -> Routine:
    """Writes how many of `whole` units of chance end at t."""
    n, given = shape.graph.n, shape.on_tape()
    work = Shared(now=Array(n, range(whole + 1)), later=Array(n, range(whole + 1)))

    @driver
    def spread() -> None:
        """How likely is a random walk from {given.s:vertex} to end at {given.t:vertex}?"""
        #: All {whole} units of chance begin at {given.s:vertex}.
        for v in range(n):
            work.now[v] = whole * (v == given.s)
        for layer in range(shape.length):  # noqa: B007 (the viewer shows it)
            #: In step {layer + 1}, each vertex divides its units among its edges, rounding down.
            for v in range(n):
                degree = given.first[v + 1] - given.first[v]
                if degree == 0:
                    expect(share=percent(5))
                    work.later[v] += work.now[v]
                for edge in range(given.first[v], given.first[v + 1]):
                    expect(turns=shape.graph.degree)
                    if shape.weight_bits:
                        before = given.sums[edge - 1] if edge > given.first[v] else 0
                        weight = given.sums[edge] - before
                        total = given.sums[given.first[v + 1] - 1]
                        work.later[given.heads[edge]] += work.now[v] * weight // total
                    else:
                        work.later[given.heads[edge]] += work.now[v] // degree
            #: The new table replaces the old one.
            for v in range(n):
                work.now[v] = work.later[v]
                work.later[v] = 0
        #: {result} of the {whole} units have arrived at {given.t:vertex}.
        output(work.now[given.t])

    return spread


def planned(shape: WalkShape) -> Planned:
    # A step drops less than a unit for each edge.
    whole = max(1, math.ceil(shape.length * shape.graph.edges / shape.tolerance))
    plan = Plan(partial(program, shape, whole), {"units": whole}, {}, Facts)
    return plan, partial(shape.share, whole)


ALGORITHM = Algorithm("table", "table of chances", theorem=bounds.TABLE, planned=planned)
