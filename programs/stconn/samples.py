"""Families of graphs to measure on. In each, s is the first vertex and t the last."""

import random
from typing import Any

FAMILIES = ("random", "path", "cycle", "dag", "disconnected")


def usual_edges(n: int) -> int:
    """Three for each vertex, where there is room for them."""
    return min(3 * n, (n - 1) ** 2)


def sample(n: int, generator: random.Random, family: str) -> tuple[Any, ...]:
    if family in ("path", "cycle"):
        order = [0, *generator.sample(range(1, n - 1), max(0, n - 2)), n - 1][:n]
        edges = set(zip(order, order[1:] + order[: family == "cycle"], strict=False))
    else:
        edges = set()
        wanted = min(usual_edges(n), n * (n - 1) // 2) if family == "dag" else usual_edges(n)
        while len(edges) < wanted:
            u, v = generator.sample(range(n), 2)
            if family == "dag":
                edges.add((min(u, v), max(u, v)))
            elif family == "random" or v != n - 1:
                edges.add((u, v))
    return list(range(n)), [list(edge) for edge in sorted(edges)], 0, n - 1
