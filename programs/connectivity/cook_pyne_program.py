"""The push of Cook and Pyne, in the layered form of the paper's overview: n² registers."""

from functools import partial

from ...machine import Routine, Shared, expect, subroutine
from ..problem import Algorithm, Plan, Planned
from ..shared.registers_program import allocate
from .adjacency import GraphSize
from .answer_program import answering, count_by_difference, decode
from .frontier_shape import growth_bits
from .primes_program import Primes, residue_search
from .settings import Settings

CREDIT = "Cook and Pyne, Efficient Catalytic Graph Algorithms (ITCS 2026)"
COUNTERS = {"pushes": "push_layers"}


def program(graph: GraphSize, primes: Primes, packing: str = "standard") -> Routine:
    """n copies of V. The edges of G' lead from each copy to the next."""
    n, given, work = graph.n, graph.on_tape(), Shared(p=primes.moduli)
    r = allocate(n * n, work.p, packing)

    @subroutine
    def push_layers() -> None:
        """Pushes all registers along the edges, through {n} copies of the vertices."""
        #: Again: {more} more push(es) like this, each from one copy to the next.
        for layer in range(n - 1):
            #: Each vertex of copy {layer} is added to itself and its successors in the next copy.
            for u in range(n):
                r[(layer + 1) * n + u] += r[layer * n + u]
                for edge in range(given.first[u], given.first[u + 1]):
                    expect(turns=graph.degree)
                    r[(layer + 1) * n + given.heads[edge]] += r[layer * n + u]

    count_mod_p = count_by_difference(given, work, r, push_layers, last=(n - 1) * n)
    return answering("cook_pyne", given, work, residue_search(primes, work, count_mod_p))


def primes_for(graph: GraphSize, settings: Settings) -> Primes:
    count_bits = max(0, graph.n - 2) * graph.log_n
    if settings.fewer_primes:
        count_bits = min(count_bits, growth_bits(graph, graph.n - 1))
    return Primes(count_bits, bool(settings.deterministic), settings.prime, by_trial=True)


def planned(graph: GraphSize, settings: Settings) -> Planned:
    primes = primes_for(graph, settings)
    parameters = {"layers": graph.n, "registers": graph.n**2, **primes.parameters}
    build = partial(program, graph, primes, settings.packing)
    return Plan(build, parameters, COUNTERS, primes.facts), partial(decode, primes)


ALGORITHM = Algorithm("cook-pyne", "Cook–Pyne, n² registers", CREDIT, planned=planned)
