"""Random walks as a problem. An instance is (names, edges, s, t), as for connectivity.

An edge may have a third number, its weight, which is whole and above 0.
"""

import math
import random
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache, lru_cache, partial
from typing import Any

from attrs import evolve

from ...machine import InputError
from ..connectivity.adjacency import GraphSize, adjacency_lists
from ..connectivity.samples import FAMILIES, graphs_like, sample, usual_edges
from ..problem import (
    ALWAYS_DENSE,
    Encoding,
    Option,
    Plan,
    Planned,
    Problem,
    algorithm_named,
    algorithm_option,
    checked_packing,
    whole_number,
)
from . import cook_pyne_program, sampling_program, table_program
from .shape import WalkShape
from .weights import running_sums, sample_total, with_weights

Edges = Sequence[Sequence[int]]
Ways = list[dict[int, int]]  # for each vertex, the weight of its edge to each other, in order

ALGORITHMS = (cook_pyne_program.ALGORITHM, sampling_program.ALGORITHM, table_program.ALGORITHM)
LENGTH, ERROR = 10, 0.01


def _shape(
    n: int,
    edges: int,
    algorithm: str = "cook-pyne",
    length: int = LENGTH,
    error: float = ERROR,
    packing: str = "standard",
) -> WalkShape:
    checked_packing(packing)
    if isinstance(error, bool) or not isinstance(error, int | float) or not 0 < error < 1:
        raise InputError(f"the error must be a number between 0 and 1, such as 0.01, not {error!r}")
    # A float counts as the decimal that it prints as.
    tolerance = Fraction(repr(float(error)))
    return WalkShape(GraphSize(n, edges), whole_number(length, "the length", 0), tolerance)


def _planned(shape: WalkShape, options: Mapping[str, Any]) -> Planned:
    algorithm = algorithm_named(options.get("algorithm", "cook-pyne"), ALGORITHMS)
    return _planned_once(shape, algorithm.name)


@lru_cache(maxsize=32)
def _planned_once(shape: WalkShape, algorithm: str) -> Planned:
    plan, decode = algorithm_named(algorithm, ALGORITHMS).planned(shape)
    sizes = {"algorithm": algorithm, "vertices": shape.graph.n, "edges": shape.graph.edges}
    if shape.weight_bits:
        sizes["weight_bits"] = shape.weight_bits
    asked = {"length": shape.length, "error": float(shape.error)}
    return evolve(plan, parameters={**sizes, **asked, **plan.parameters}), decode


def _plan(n: int, edges: int | None = None, weighted: bool | None = None, **options: Any) -> Plan:
    n = whole_number(n, "the number of vertices")
    edges = usual_edges(n) if edges is None else whole_number(edges, "the number of edges", 0)
    if edges > n * n:
        raise InputError(f"{n} vertices have at most {n * n} edges, with their loops")
    weight_bits = sample_total(n).bit_length() if weighted and edges else 0
    return _planned(evolve(_shape(n, edges, **options), weight_bits=weight_bits), options)[0]


def _ways(names: Sequence[Any], edges: Edges, s: int, t: int, weighted: bool) -> Ways:
    """A loop is a way to stay, so loops are kept. A repeated edge counts once."""
    for end in (s, t, *(end for edge in edges for end in edge[:2])):
        if whole_number(end, "a vertex's position", 0) >= len(names):
            raise InputError(f"the graph has {len(names)} vertices, so none at position {end}")
    ways: Ways = [{} for _ in names]
    for u, v, *weight in sorted(map(tuple, edges)):
        ways[u][v] = whole_number(weight[0], "an encoded weight") if weighted and weight else 1
    return ways


def _encode(
    names: Sequence[Any], edges: Edges, s: int, t: int, weighted: bool | None = None, **options: Any
) -> Encoding:
    weighted = weighted is not False and any(edge[2:] for edge in edges)
    ways = _ways(names, edges, s, t, weighted)
    lists = adjacency_lists(len(ways), ((u, v) for u, out in enumerate(ways) for v in out), s, t)
    shape = _shape(len(names), len(lists["heads"]), **options)
    if weighted:
        most = shape.heaviest
        lists["sums"] = [part for out in ways for part in running_sums([*out.values()], most)]
        shape = evolve(shape, weight_bits=max(lists["sums"]).bit_length())
    plan, decode = _planned(shape, options)
    exact = cache(partial(_chance, ways, s, t, shape.length))

    def is_near(answer: float) -> bool:
        return abs(Fraction(repr(answer)) - exact()) <= shape.error

    return Encoding(plan, lists, decode, acceptable=is_near)


def _chance(ways: Ways, s: int, t: int, length: int) -> Fraction:
    """Exactly, in units that every total divides; or, if those are tiny, to 100 digits a step."""
    ways, unit = [out or {v: 1} for v, out in enumerate(ways)], 1
    totals = [sum(out.values()) for out in ways]
    for total in totals:
        unit = min(math.lcm(unit, total), 10**100)
    now = [int(v == s) for v in range(len(ways))]
    for _ in range(length):
        later = [0] * len(ways)
        for amount, out, total in zip(now, ways, totals, strict=True):
            for head, weight in out.items():
                later[head] += amount * (unit * weight // total)
        now = later
    return Fraction(now[t], unit**length)


def _solve(
    names: Sequence[Any], edges: Edges, s: int, t: int, length: int = LENGTH, **options: Any
) -> float:
    ways = _ways(names, edges, s, t, options.get("weighted") is not False)
    return float(_chance(ways, s, t, length))


def _sample(
    n: int, draw: random.Random, family: str, edges: int | None = None, weighted: bool = False
) -> tuple[Any, ...]:
    names, pairs, s, t = sample(n, draw, family, edges)
    return names, with_weights(pairs, n, draw) if weighted else pairs, s, t


def _assumes(n: int, edges: int | None = None, weighted: bool = False, **_: Any) -> str:
    count = usual_edges(n) if edges is None else edges
    written = "3n" if count == 3 * n else f"{count:,}" if count < 10**30 else "the given number of"
    weights = " The weights out of a vertex sum to 4n." if weighted else ""
    return f"The graph has n vertices and {written} edges, loops included.{weights}"


RANDOM_WALK = Problem(
    "random-walk",
    _plan,
    _encode,
    _solve,
    _sample,
    FAMILIES,
    ALGORITHMS,
    _assumes,
    title="Random walk",
    summary="The chance that a random walk from S in GRAPH is at T after some steps.",
    size="a graph of N vertices",
    inputs_like=partial(graphs_like, loops=True),
    options=(
        algorithm_option(ALGORITHMS, "cook-pyne is the catalytic one."),
        Option("length", LENGTH, "The walk's number of steps.", "STEPS"),
        Option("error", ERROR, "How far the answer may be from the true chance.", "E"),
        Option(
            "weighted",
            None,
            "Whether to take edges in proportion to their weights. By default, if those are"
            " probabilities.",
        ),
        ALWAYS_DENSE,
    ),
    size_options=(Option("edges", None, "With --n, the number of edges. By default 3n.", "M"),),
)
