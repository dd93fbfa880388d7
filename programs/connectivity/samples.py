"""Families of graphs to measure on. In each, s is the first vertex and t the last."""

import random
from collections.abc import Sequence
from itertools import compress
from typing import Any

from ...machine import InputError
from ..problem import AllInputs, Slot, whole_number

FAMILIES = ("random", "path", "cycle", "dag", "disconnected")


def usual_edges(n: int) -> int:
    """Three for each vertex, where there is room for them."""
    return min(3 * n, (n - 1) ** 2)


def edges_of(n: int, edges: int | None) -> int:
    """Loops do not count."""
    edges = usual_edges(n) if edges is None else whole_number(edges, "the number of edges", 0)
    if edges > n * (n - 1):
        raise InputError(f"{n} vertices have at most {n * (n - 1)} edges besides loops")
    return edges


def sample(
    n: int, generator: random.Random, family: str, edges: int | None = None
) -> tuple[Any, ...]:
    if family in ("path", "cycle"):
        order = [0, *generator.sample(range(1, n - 1), max(0, n - 2)), n - 1][:n]
        found = set(zip(order, order[1:] + (order[:1] if family == "cycle" else []), strict=False))
    else:
        room = {"dag": n * (n - 1) // 2, "disconnected": (n - 1) ** 2}.get(family, n * (n - 1))
        found, wanted = set(), min(edges_of(n, edges), room)
        while len(found) < wanted:
            u, v = generator.sample(range(n), 2)
            if family == "dag":
                found.add((min(u, v), max(u, v)))
            elif family == "random" or v != n - 1:
                found.add((u, v))
    if edges not in (None, len(found)):
        raise InputError(f"the family {family} has no graph with {n} vertices and {edges} edges")
    return list(range(n)), [list(edge) for edge in sorted(found)], 0, n - 1


def graphs_like(
    job: Any, names: Sequence[Any], *_: Any, loops: bool = False, **__: Any
) -> AllInputs:
    n = len(names)
    pairs = [[u, v] for u in range(n) for v in range(n) if loops or u != v]

    def graph(*picks: int) -> Any:
        return job(list(names), list(compress(pairs, picks)), *picks[-2:])

    slots = [*[Slot(range(2))] * len(pairs), *[Slot(range(n))] * 2]
    text = f"all {'unweighted ' if loops else ''}graphs on {n} vertices, with any s and t"
    return AllInputs(text, slots, graph)
