"""The edges' weights as words of the input tape."""

import math
import random
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import accumulate, groupby, pairwise


def encoded_edges(weights: Mapping[tuple[int, int], Fraction]) -> list[list[int]]:
    """With the least whole weights in the same proportions, or with none if none are needed."""
    edges = []
    for u, group in groupby(sorted(filter(weights.get, weights)), key=lambda edge: edge[0]):
        out = {v: weights[u, v] for _, v in group}
        unit = Fraction(
            math.gcd(*(weight.numerator for weight in out.values())),
            math.lcm(*(weight.denominator for weight in out.values())),
        )
        edges += [[u, v, int(weight / unit)] for v, weight in out.items()]
    return edges if any(edge[2] > 1 for edge in edges) else [edge[:2] for edge in edges]


def running_sums(weights: Sequence[int], most: int) -> list[int]:
    """Of the weights out of one vertex. If they pass `most`, they are scaled to it and rounded."""
    sums = list(accumulate(weights))
    if not sums or sums[-1] <= most:
        return sums
    return [(2 * part * most + sums[-1]) // (2 * sums[-1]) for part in sums]


def sample_total(n: int) -> int:
    return 4 * n


def with_weights(edges: Sequence[Sequence[int]], n: int, draw: random.Random) -> list[list[int]]:
    """The edges are sorted. Those out of each vertex divide `sample_total` at random."""
    weighted, total = [], sample_total(n)
    for _, group in groupby(edges, key=lambda edge: edge[0]):
        out = list(group)
        cuts = pairwise([0, *sorted(draw.sample(range(1, total), len(out) - 1)), total])
        weighted += [[u, v, end - start] for (u, v), (start, end) in zip(out, cuts, strict=True)]
    return weighted
