"""Our rendering of Edenhofer's idea: Savitch's recursion, made catalytic, on K classes of vertices.

More classes mean shorter borrowed vectors, and longer names of classes in each of the log n frames.
It is deterministic: it counts the walks mod enough primes to tell whether there are any.
"""

from collections.abc import Mapping
from functools import partial
from typing import Any

from ...machine import InputError, Routine, Shared, subroutine
from ..problem import Algorithm, Plan, Planned
from ..shared.amounts import Amount, between, exactly, per
from ..shared.facts import Facts
from ..shared.propagation_program import propagation
from ..shared.registers_program import allocate
from .adjacency import GraphSize, ceil_log
from .answer_program import answering, count_by_difference, decode
from .bounds import EDENHOFER
from .frontier_shape import growth_bits
from .primes_program import Primes, residue_search
from .settings import Settings
from .step_program import one_step

CREDIT = "Edenhofer, A Space-space Trade-off for Directed st-Connectivity (arXiv 2602.21088)"
COUNTERS = {"counts": "count_mod_p", "base_cases": "push_edges"}
_LEVELS_OF_A_CIRCUIT = 11
_A_PRODUCT = 15_000  # nanoseconds to put one together, as measured; applying an entry takes one


def program(
    graph: GraphSize, classes: int, levels: int, primes: Primes, packing: str = "standard"
) -> Routine:
    size, given, work = -(-graph.n // classes), graph.on_tape(), Shared(p=primes.moduli)
    r = allocate(3 * size, work.p, packing)
    r_1, r_2, r_3 = r.vectors(3, size)
    propagate = propagation(one_step(graph, classes, given), levels=levels, classes=classes)

    @subroutine
    def push_walks() -> None:
        """Pushes the class of {given.s:vertex} to that of {given.t:vertex}, along all walks."""
        propagate(r_1, r_2, r_3, given.s // size, given.t // size)

    count_mod_p = count_by_difference(given, work, r, push_walks, last=size, class_size=size)
    return answering("edenhofer", given, work, residue_search(primes, work, count_mod_p))


def planned(graph: GraphSize, settings: Settings) -> Planned:
    classes, levels = settings.lambda_and_c(graph.n)[1], ceil_log(graph.n - 1)
    if classes > graph.n:
        raise InputError(
            f"edenhofer takes at most one class for each vertex: --classes can be {graph.n} here,"
            f" not {classes}"
        )
    count_bits = ((1 << levels) - 1) * graph.log_n
    if settings.fewer_primes:
        count_bits = min(count_bits, growth_bits(graph, 1 << levels))
    primes = Primes(count_bits, deterministic=True, fixed=settings.prime)
    sizes = {"classes": classes, "levels": levels, "registers": 3 * -(-graph.n // classes)}
    shape = graph, classes, levels, primes
    build, facts = partial(program, *shape, settings.packing), partial(_facts, *shape)
    plan = Plan(build, sizes | primes.parameters, COUNTERS, facts, _distinct)
    return plan, partial(decode, primes)


def _facts(graph: GraphSize, classes: int, levels: int, primes: Primes) -> Facts:
    """The base cases meet all pairs of classes alike, but for the first and last edge of a walk."""
    size, hops = -(-graph.n // classes), 1 << levels

    def met(total: int, in_a_class: int, ends: int) -> Amount:
        """In K² base cases for each edge of a walk: what matches one of their classes, or both."""
        fixed, repeats = min(ends, hops), classes ** (2 - ends)
        most = in_a_class * repeats * classes ** min(ends, 1 if levels else 2)
        usual = total * repeats
        return exactly((hops - fixed) * usual) + exactly(fixed) * between(0, most, usual)

    tails, edges = met(graph.n, size, 1), met(graph.edges, graph.edges, 1)
    means = {
        "tails": per(tails, exactly(hops * classes**2)),
        "degree": per(edges, tails),
        "loops pushed": per(met(graph.n, size, 2), tails),
        "edges pushed": per(met(graph.edges, graph.edges, 2), edges),
    }
    return primes.facts().given(means)


def _distinct(sizes: Mapping[str, Any], calls: Mapping[str, int]) -> tuple[str, int, int]:
    """For each prime, a walk is taken edge by edge, or else every level's matrices are formed."""
    n, classes, counts = sizes["vertices"], sizes["classes"], calls["count_mod_p"]
    nanoseconds = counts * sizes["levels"] * (n**3 + _A_PRODUCT * classes**3)
    if sizes["levels"] <= _LEVELS_OF_A_CIRCUIT:
        nanoseconds = counts * 6 * (n + sizes["edges"]) << sizes["levels"]
    return "push_edges", counts * classes**2, nanoseconds


ALGORITHM = Algorithm("edenhofer", "Edenhofer", CREDIT, EDENHOFER, planned)
