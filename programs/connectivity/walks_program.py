"""Counts weighted walks of length 2^ℓ mod p, by four runs of the propagation subroutine."""

from collections.abc import Mapping
from functools import lru_cache

from ...machine import (
    Array,
    Input,
    InputError,
    Routine,
    Vector,
    driver,
    expect,
    inverse,
    output,
    subroutine,
)
from ..problem import Encoding, Job, Plan, checked_packing, packing_parameter, whole_number
from ..shared.amounts import between, ratio
from ..shared.facts import Facts
from ..shared.propagation_program import propagation
from ..shared.registers_program import allocate
from .adjacency import GraphSize, adjacency_lists, ceil_log


def walk_program(
    graph: GraphSize, levels: int, classes: int, p: int, packing: str = "standard"
) -> Routine:
    n, size, given = graph.n, -(-graph.n // classes), graph.on_tape()
    mu = Input(weights=Array(graph.edges, range(p)))
    registers = allocate(3 * size, p, packing)
    r_1, r_2, r_3 = registers.vectors(3, size)

    @subroutine
    def push_weights(r_in: Vector, r_out: Vector, r_mid: Vector, c_in: int, c_out: int) -> None:
        for k in range(min(size, n - c_in * size)):
            expect(turns=between(0, size, ratio(n, classes)))
            u = c_in * size + k
            for edge in range(given.first[u], given.first[u + 1]):
                expect(turns=between(0, ratio(graph.edges, size), graph.degree))
                v = given.heads[edge]
                if v // size == c_out:
                    expect(share=between(0, 1, ratio(1, classes)))
                    r_out[v % size] += r_in[k] * mu.weights[edge]

    propagate = propagation(push_weights, levels=levels, classes=classes)

    @subroutine
    def raise_source() -> None:
        r_1[given.s % size] += 1

    @driver
    def arriving() -> int:
        """What t's register holds after the propagation, which is then undone."""
        propagate(r_1, r_2, r_3, given.s // size, given.t // size)
        seen: int = r_2[given.t % size]
        inverse(propagate)(r_1, r_2, r_3, given.s // size, given.t // size)
        return seen

    @driver
    def count_walks() -> None:
        """What do all walks of this length weigh together, from s to t?"""
        with registers.prepared():
            #: A first propagation carries only borrowed values, and leaves the noise {before} at t.
            before = arriving()
            #: Adds the signal: 1 at s.
            #: Undone: The signal is taken out.
            with raise_source():
                #: Both runs brought the same noise, so their difference is the walks' weight:
                #: {result}.
                output((arriving() - before) % p)

    return count_walks


@lru_cache(maxsize=32)
def _planned(graph: GraphSize, levels: int, classes: int, p: int, packing: str) -> Plan:
    registers = 3 * -(-graph.n // classes)
    parameters = {"levels": levels, "classes": classes, "modulus": p, "registers": registers}
    return Plan(
        lambda: walk_program(graph, levels, classes, p, packing),
        parameters | packing_parameter(packing),
        {"base_cases": "push_weights"},
        Facts,
    )


def walk_job(
    n: int,
    weights: Mapping[tuple[int, int], int],
    s: int,
    t: int,
    length: int,
    modulus: int,
    classes: int,
    packing: str = "standard",
) -> Job:
    if whole_number(length, "the length").bit_count() > 1:
        raise InputError(f"the length must be a power of two, not {length}")
    whole_number(modulus, "the modulus", 2)
    whole_number(classes, "the number of classes")
    graph = GraphSize(n, len(weights))
    plan = _planned(graph, ceil_log(length), classes, modulus, checked_packing(packing))
    inputs = adjacency_lists(n, weights, s, t)
    inputs["weights"] = [weights[edge] % modulus for edge in sorted(weights)]
    return Job("count-walks", Encoding(plan, inputs, lambda out: (out[0], {})))
