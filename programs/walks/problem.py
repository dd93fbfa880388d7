"""Random walks as a problem. An instance is (names, edges, s, t), as for connectivity."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cache, lru_cache, partial
from itertools import pairwise
from typing import Any

from attrs import evolve

from ...machine import InputError
from ..connectivity.adjacency import GraphSize, adjacency_lists
from ..connectivity.samples import FAMILIES, sample, usual_edges
from ..problem import (
    ALWAYS_DENSE,
    Encoding,
    Option,
    Plan,
    Problem,
    algorithm_named,
    algorithm_option,
    checked_packing,
    whole_number,
)
from . import cook_pyne_program, sampling_program, table_program
from .shape import Planned, WalkShape

Edges = Sequence[Sequence[int]]

ALGORITHMS = (cook_pyne_program.ALGORITHM, sampling_program.ALGORITHM, table_program.ALGORITHM)
LENGTH, ERROR = 10, 0.01


def _planned(
    n: int,
    edges: int,
    algorithm: str = "cook-pyne",
    length: int = LENGTH,
    error: float = ERROR,
    packing: str = "standard",
) -> Planned:
    checked_packing(packing)
    if isinstance(error, bool) or not isinstance(error, int | float) or not 0 < error < 1:
        raise InputError(f"the error must be a number between 0 and 1, such as 0.01, not {error!r}")
    # A float counts as the decimal that it prints as.
    tolerance = Fraction(repr(float(error)))
    shape = WalkShape(GraphSize(n, edges), whole_number(length, "the length", 0), tolerance)
    return _planned_once(shape, algorithm_named(algorithm, ALGORITHMS).name)


@lru_cache(maxsize=32)
def _planned_once(shape: WalkShape, algorithm: str) -> Planned:
    plan, decode = algorithm_named(algorithm, ALGORITHMS).planned(shape)
    sizes = {"algorithm": algorithm, "vertices": shape.graph.n, "edges": shape.graph.edges}
    asked = {"length": shape.length, "error": float(shape.error)}
    return evolve(plan, parameters={**sizes, **asked, **plan.parameters}), decode


def _plan(n: int, edges: int | None = None, **options: Any) -> Plan:
    n = whole_number(n, "the number of vertices")
    edges = usual_edges(n) if edges is None else whole_number(edges, "the number of edges", 0)
    if edges > n * n:
        raise InputError(f"{n} vertices have at most {n * n} edges, with their loops")
    return _planned(n, edges, **options)[0]


def _lists(names: Sequence[Any], edges: Edges, s: int, t: int) -> dict[str, Any]:
    """A loop is a way to stay, so loops are kept. A repeated edge counts once."""
    for end in (s, t, *(end for edge in edges for end in edge)):
        if whole_number(end, "a vertex's position", 0) >= len(names):
            raise InputError(f"the graph has {len(names)} vertices, so none at position {end}")
    return adjacency_lists(len(names), {(u, v) for u, v in edges}, s, t)


def _encode(names: Sequence[Any], edges: Edges, s: int, t: int, **options: Any) -> Encoding:
    lists = _lists(names, edges, s, t)
    plan, decode = _planned(len(names), len(lists["heads"]), **options)
    exact = cache(partial(_chance, lists, plan.parameters["length"]))
    error = Fraction(repr(plan.parameters["error"]))

    def is_near(answer: float) -> bool:
        return abs(Fraction(repr(answer)) - exact()) <= error

    return Encoding(plan, lists, decode, acceptable=is_near)


def _chance(lists: dict[str, Any], length: int) -> Fraction:
    """Exactly, in units that every degree divides."""
    ways = [lists["heads"][a:b] or [v] for v, (a, b) in enumerate(pairwise(lists["first"]))]
    unit, now = math.lcm(*map(len, ways)), [int(v == lists["s"]) for v in range(len(ways))]
    for _ in range(length):
        later = [0] * len(ways)
        for amount, heads in zip(now, ways, strict=True):
            for head in heads:
                later[head] += amount * (unit // len(heads))
        now = later
    return Fraction(now[lists["t"]], unit**length)


def _solve(*instance: Any, length: int = LENGTH, **_: Any) -> float:
    return float(_chance(_lists(*instance), length))


def _assumes(n: int, edges: int | None = None, **_: Any) -> str:
    count = usual_edges(n) if edges is None else edges
    written = "3n" if count == 3 * n else f"{count:,}" if count < 10**30 else "the given number of"
    return f"The graph has n vertices and {written} edges, loops included."


RANDOM_WALK = Problem(
    "random-walk",
    _plan,
    _encode,
    _solve,
    sample,
    FAMILIES,
    ALGORITHMS,
    _assumes,
    title="Random walk",
    summary="The chance that a random walk from S in GRAPH is at T after some steps.",
    size="a graph of N vertices",
    options=(
        algorithm_option(ALGORITHMS, "cook-pyne is the catalytic one."),
        Option("length", LENGTH, "The walk's number of steps.", "STEPS"),
        Option("error", ERROR, "How far the answer may be from the true chance.", "E"),
        ALWAYS_DENSE,
    ),
    size_options=(Option("edges", None, "With --n, the number of edges. By default 3n.", "M"),),
)
