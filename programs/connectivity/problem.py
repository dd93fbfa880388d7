"""Connectivity as a problem. An instance is (names, edges, s, t), with vertices as positions."""

from collections.abc import Sequence
from functools import lru_cache, partial
from typing import Any

from attrs import evolve

from ...machine import InputError
from ..grids.shape import CLASSES, EPSILON, FEWER_PRIMES, PAPER
from ..problem import (
    PACKING,
    Encoding,
    Option,
    Plan,
    Planned,
    Problem,
    algorithm_named,
    algorithm_option,
    packing_parameter,
    whole_number,
)
from ..shared.amounts import ONE, ZERO
from ..shared.facts import Facts
from . import (
    bbrs_program,
    bfs_program,
    cook_pyne_linear_program,
    cook_pyne_program,
    edenhofer_program,
    frontier_program,
    savitch_program,
)
from .adjacency import GraphSize, adjacency_lists
from .bounds import THEOREM
from .samples import FAMILIES, edges_of, graphs_like, sample, usual_edges
from .settings import Settings

Edges = Sequence[Sequence[int]]

ALGORITHMS = (
    frontier_program.ALGORITHM,
    bfs_program.ALGORITHM,
    savitch_program.ALGORITHM,
    bbrs_program.ALGORITHM,
    cook_pyne_program.ALGORITHM,
    cook_pyne_linear_program.ALGORITHM,
    edenhofer_program.ALGORITHM,
)
_HASHED = "Hash the stepping stones U from a seed, or take all vertices. By default, the fewer."
_OPTIONS = (
    algorithm_option(ALGORITHMS, "frontier is the paper's."),
    Option("deterministic", False, "Try every prime and seed in place of random ones."),
    Option("walk_length", None, "The length of a short walk: a power of two.", "λ", "--lambda"),
    CLASSES,
    Option("hashed", None, _HASHED),
    Option("hashes", None, "Make U from K hash functions.", "K"),
    Option("hash_size", None, "Take M members of U from each hash function.", "M"),
    Option("beta", 0.125, "The β that sets K, M and the expander's degree.", "B"),
    Option("prime", None, "Count mod this prime alone.", "P"),
    *(EPSILON, PAPER),
    Option("prune", False, "Count no walks beyond the longest possible path."),
    FEWER_PRIMES,
    PACKING,
)
_EDGES = Option("edges", None, "With --n, the number of edges. By default 3n.", "E")


def _planned(n: int, edges: int | None, options: dict[str, Any]) -> Planned:
    settings, n = Settings.of(options), whole_number(n, "the number of vertices")
    algorithm_named(settings.algorithm, ALGORITHMS)
    return _planned_once(GraphSize(n, edges_of(n, edges)), settings)


@lru_cache(maxsize=64)
def _planned_once(graph: GraphSize, settings: Settings) -> Planned:
    plan, decode = algorithm_named(settings.algorithm, ALGORITHMS).planned(graph, settings)
    sizes = {"algorithm": settings.algorithm, "vertices": graph.n, "edges": graph.edges}
    facts = partial(_same_ends, plan) if graph.n == 1 else plan.facts
    packing = packing_parameter(settings.packing) if "registers" in plan.parameters else {}
    return evolve(plan, parameters={**sizes, **plan.parameters, **packing}, facts=facts), decode


def _same_ends(plan: Plan) -> Facts:
    """Most algorithms answer at once. Otherwise, what is expected is a pair with no path."""
    at_once = {"s is t": ONE, "depth": ONE, "leaves": ONE, "forks": ZERO}
    return evolve((plan.facts or Facts)().given(at_once), assumptions=())


def _plan(n: int, edges: int | None = None, **options: Any) -> Plan:
    return _planned(n, edges, options)[0]


def _encode(names: Sequence[Any], edges: Edges, s: int, t: int, **options: Any) -> Encoding:
    n = len(names)
    for end in (s, t, *(end for edge in edges for end in edge)):
        if whole_number(end, "a vertex's position", 0) >= n:
            raise InputError(f"the graph has {n} vertices, so none at position {end}")
    # G' has exactly one loop at each vertex, and the programs supply it.
    proper = {(u, v) for u, v in edges if u != v}
    plan, decode = _planned(n, len(proper), options)
    facts = partial(_same_ends, plan) if s == t else None
    return Encoding(plan, adjacency_lists(n, proper, s, t), decode, facts)


def _assumes(n: int, edges: int | None = None, **_: Any) -> str:
    count = usual_edges(n) if edges is None else edges
    written = "3n" if count == 3 * n else f"{count:,}" if count < 10**30 else "the given number of"
    ends = ", and s is not t" if n > 1 else ""
    return f"The graph has n vertices and {written} edges besides loops{ends}."


def _solve(names: Sequence[Any], edges: Edges, s: int, t: int, **_: Any) -> bool:
    heads: list[list[int]] = [[] for _ in names]
    for u, v in edges:
        heads[u].append(v)
    seen, waiting = {s}, [s]
    while waiting:
        fresh = set(heads[waiting.pop()]) - seen
        seen |= fresh
        waiting += fresh
    return t in seen


STCONN = Problem(
    "stconn",
    _plan,
    _encode,
    _solve,
    sample,
    FAMILIES,
    ALGORITHMS,
    _assumes,
    title="Connectivity",
    summary="Whether a path leads from S to T in GRAPH.",
    size="a graph of N vertices",
    inputs_like=graphs_like,
    options=_OPTIONS,
    size_options=(_EDGES,),
    theorem=THEOREM,
)
