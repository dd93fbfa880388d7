"""The push of Cook and Pyne, in the layered form of the paper's overview: n² registers."""

from functools import cached_property, partial
from typing import Any

from attrs import frozen

from ...machine import Routine, Shared, expect, subroutine
from ..problem import Algorithm, Plan
from ..shared.registers_program import allocate
from .adjacency import GraphSize
from .answer_program import answering, count_by_difference, decode
from .frontier_shape import growth_bits
from .primes_program import Primes, residue_search
from .settings import Settings
from .verdict import Planned

CREDIT = "Cook and Pyne, Efficient Catalytic Graph Algorithms (ITCS 2026)"
COUNTERS = {"pushes": "push_layers"}


@frozen(slots=False)
class CookPyneShape:
    """n copies of V. The edges of G' lead from each copy to the next."""

    graph: GraphSize
    deterministic: bool = False
    prime: int | None = None
    fewer_primes: bool = False

    @property
    def registers(self) -> int:
        return self.graph.n**2

    @cached_property
    def primes(self) -> Primes:
        count_bits = max(0, self.graph.n - 2) * self.graph.log_n
        if self.fewer_primes:
            count_bits = min(count_bits, growth_bits(self.graph, self.graph.n - 1))
        return Primes(count_bits, self.deterministic, self.prime, by_trial=True)

    @property
    def parameters(self) -> dict[str, Any]:
        return {"layers": self.graph.n, "registers": self.registers, **self.primes.parameters}


def program(shape: CookPyneShape, packing: str = "standard") -> Routine:
    n, given, work = shape.graph.n, shape.graph.on_tape(), Shared(p=shape.primes.moduli)
    r = allocate(shape.registers, work.p, packing)

    @subroutine
    def push_layers() -> None:
        """Pushes all registers along the edges, through {n} copies of the vertices."""
        #: Again: {more} more push(es) like this, each from one copy to the next.
        for layer in range(n - 1):
            #: Each vertex of copy {layer} is added to itself and its successors in the next copy.
            for u in range(n):
                r[(layer + 1) * n + u] += r[layer * n + u]
                for edge in range(given.first[u], given.first[u + 1]):
                    expect(turns=shape.graph.degree)
                    r[(layer + 1) * n + given.heads[edge]] += r[layer * n + u]

    count_mod_p = count_by_difference(given, work, r, push_layers, last=(n - 1) * n)
    return answering("cook_pyne", given, work, residue_search(shape.primes, work, count_mod_p))


def planned(graph: GraphSize, settings: Settings) -> Planned:
    shape = CookPyneShape(
        graph, bool(settings.deterministic), settings.prime, bool(settings.fewer_primes)
    )
    plan = Plan(
        partial(program, shape, settings.packing), shape.parameters, COUNTERS, shape.primes.facts
    )
    return plan, partial(decode, shape.primes)


ALGORITHM = Algorithm("cook-pyne", "Cook–Pyne, n² registers", CREDIT, planned=planned)
