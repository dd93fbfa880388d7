"""Our rendering of Cook and Pyne's idea at its intended size: two registers for each vertex.

Two copies of V take turns to be pushed into each other, and nothing is erased. What a copy held
before adds to it like a further loop, so the count that arrives at t is no longer the number of
walks. It is still positive exactly if s reaches t.
"""

from functools import partial

from ...machine import Routine, Shared, expect, subroutine
from ..problem import Algorithm, Plan, Planned
from ..shared.registers_program import allocate
from .adjacency import GraphSize
from .answer_program import answering, count_by_difference, decode
from .bounds import COOK_PYNE_LINEAR
from .cook_pyne_program import CREDIT
from .frontier_shape import growth_bits
from .primes_program import Primes, residue_search
from .settings import Settings

COUNTERS = {"counts": "count_mod_p", "pushes": "push_rounds"}


def program(graph: GraphSize, primes: Primes, packing: str = "standard") -> Routine:
    n, given, work = graph.n, graph.on_tape(), Shared(p=primes.moduli)
    r = allocate(2 * n, work.p, packing)

    @subroutine
    def push_rounds() -> None:
        """Pushes all registers along the edges, to and fro between two copies of the vertices."""
        #: Again: {more} more round(s) like this. Nothing is erased, so all can be undone.
        for turn in range(n - 1):
            here = (turn & 1) * n
            there = n - here
            #: In round {turn}, each vertex is added to itself and its successors in the other copy.
            for u in range(n):
                r[there + u] += r[here + u]
                for edge in range(given.first[u], given.first[u + 1]):
                    expect(turns=graph.degree)
                    r[there + given.heads[edge]] += r[here + u]

    count_mod_p = count_by_difference(given, work, r, push_rounds, last=(n - 1) % 2 * n)
    return answering("cook_pyne_linear", given, work, residue_search(primes, work, count_mod_p))


def planned(graph: GraphSize, settings: Settings) -> Planned:
    # The first round leaves counts of at most 1, and each other multiplies them by at most n + 1.
    count_bits = max(0, graph.n - 2) * graph.n.bit_length()
    if settings.fewer_primes:
        count_bits = min(count_bits, growth_bits(graph, graph.n - 1, loops=2))
    primes = Primes(count_bits, bool(settings.deterministic), settings.prime, by_trial=True)
    parameters = {"rounds": graph.n - 1, "registers": 2 * graph.n, **primes.parameters}
    build = partial(program, graph, primes, settings.packing)
    plan = Plan(build, parameters, COUNTERS, primes.facts)
    return plan, partial(decode, primes)


ALGORITHM = Algorithm(
    "cook-pyne-linear", "Cook–Pyne, 2n registers", CREDIT, COOK_PYNE_LINEAR, planned
)
