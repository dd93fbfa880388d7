"""Connectivity as a problem. An instance is (names, edges, s, t), with vertices as positions."""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any

from ...machine import InputError
from ..costs import graphs as costs
from ..problem import Decoded, Encoding, Plan, Problem, whole_number
from . import bbrs, cook_pyne, frontier, searches
from .adjacency import GraphSize, adjacency_lists
from .frontier_shape import FrontierShape
from .samples import FAMILIES, sample, usual_edges
from .settings import ALGORITHMS, Settings
from .verdict import certain

Edges = Sequence[Sequence[int]]
Shape = FrontierShape | cook_pyne.CookPyneShape | bbrs.BbrsShape | GraphSize


def shape_of(n: int, edges: int | None = None, **options: Any) -> Shape:
    """The sizes of the chosen algorithm on n vertices. `edges` does not count loops."""
    settings, n = Settings.of(options), whole_number(n, "the number of vertices")
    edges = usual_edges(n) if edges is None else whole_number(edges, "the number of edges", 0)
    if edges > n * (n - 1):
        raise InputError(f"{n} vertices have at most {n * (n - 1)} edges besides loops")
    graph = GraphSize(n, edges)
    match settings.algorithm:
        case "frontier":
            return settings.frontier(graph)
        case "bbrs":
            return settings.bbrs(graph)
        case "cook-pyne":
            return settings.cook_pyne(graph)
    return graph


@lru_cache(maxsize=64)
def _planned(algorithm: str, shape: Shape) -> tuple[Plan, Callable[[Sequence[int]], Decoded]]:
    graph = shape if isinstance(shape, GraphSize) else shape.graph
    parameters: dict[str, Any] = {"algorithm": algorithm, "vertices": graph.n, "edges": graph.edges}
    if isinstance(shape, GraphSize):
        if algorithm == "bfs":
            build, facts = searches.bfs_program, partial(costs.bfs, graph)
        else:
            parameters["levels"] = levels = searches.savitch_levels(graph)
            build, facts = searches.savitch_program, partial(costs.savitch, graph, levels)
        return Plan(partial(build, graph), parameters, {}, facts), _decode_exact
    parameters |= shape.parameters
    if isinstance(shape, bbrs.BbrsShape):
        facts = partial(costs.bbrs, shape)
        counters = {"base_cases": "follow_edges"}
        return Plan(partial(bbrs.program, shape), parameters, counters, facts), _decode_exact
    module: Any = cook_pyne
    if isinstance(shape, FrontierShape):
        module, facts = frontier, partial(costs.frontier, shape)
    else:
        facts = partial(costs.cook_pyne, shape)
    plan = Plan(partial(module.program, shape), parameters, module.COUNTERS, facts)
    return plan, partial(module.decode, shape)


def _decode_exact(words: Sequence[int]) -> Decoded:
    return bool(words[0]), certain()


def _plan(n: int, edges: int | None = None, **options: Any) -> Plan:
    return _planned(options.get("algorithm", ALGORITHMS[0]), shape_of(n, edges, **options))[0]


def _encode(names: Sequence[Any], edges: Edges, s: int, t: int, **options: Any) -> Encoding:
    n = len(names)
    for end in (s, t, *(end for edge in edges for end in edge)):
        if whole_number(end, "a vertex's position", 0) >= n:
            raise InputError(f"the graph has {n} vertices, so none at position {end}")
    # G' has exactly one loop at each vertex, and the programs supply it.
    proper = {(u, v) for u, v in edges if u != v}
    shape = shape_of(n, len(proper), **options)
    plan, decode = _planned(options.get("algorithm", ALGORITHMS[0]), shape)
    facts = partial(costs.same_ends, plan.facts) if s == t and plan.facts else None
    return Encoding(plan, adjacency_lists(n, proper, s, t), decode, facts)


def _assumes(n: int, edges: int | None = None, **_: Any) -> str:
    count = usual_edges(n) if edges is None else edges
    written = "3n" if count == 3 * n else f"{count:,}" if count < 10**30 else "the given number of"
    return (
        f"The graph has n vertices and {written} edges besides loops{', and s is not t' * (n > 1)}."
    )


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


STCONN = Problem("stconn", _plan, _encode, _solve, sample, FAMILIES, ALGORITHMS, _assumes)
