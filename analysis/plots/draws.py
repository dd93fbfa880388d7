"""Draws hashed multisets U on the machine, and judges them in plain Python."""

import math
import random
from collections.abc import Collection, Sequence
from itertools import pairwise
from statistics import NormalDist
from typing import NamedTuple

from ...machine import Machine, assemble
from ...programs.connectivity.frontier_shape import FrontierShape
from ...programs.connectivity.representatives_program import listing

CONFIDENCE = 0.95


class Tally(NamedTuple):
    representative: int
    meets_every_stretch: int
    promised: float  # the least chance of either


def shuffled_path(n: int, seed: int) -> list[int]:
    """Shuffled, since the values of ax + b are spread unusually evenly over 0, 1, 2, …"""
    return random.Random(f"path {seed}").sample(range(n), n)


def is_representative(u: Collection[int], path: Sequence[int], walk_length: int) -> bool:
    """Whether hops of at most λ edges between members lead from end to end."""
    stops = [0, *(place for place, vertex in enumerate(path) if vertex in u), len(path) - 1]
    return all(after - before <= walk_length for before, after in pairwise(stops))


def meets_every_stretch(u: Collection[int], path: Sequence[int], walk_length: int) -> bool:
    """The stronger event whose chance `FrontierShape.set_error` bounds."""
    inside, stretch = path[1:-1], walk_length // 2
    starts = range(0, len(inside) - stretch + 1, stretch)
    return all(any(vertex in u for vertex in inside[k : k + stretch]) for k in starts)


def tally(shape: FrontierShape, path: Sequence[int], seeds: range) -> Tally:
    assert shape.hashing and seeds
    program, good, meeting = assemble(listing(shape.hashing)), 0, 0
    for seed in seeds:
        words = Machine(program, {}, seed=seed).run().output
        u = set(words[-shape.hashing.size :])
        good += is_representative(u, path, shape.walk_length)
        meeting += meets_every_stretch(u, path, shape.walk_length)
    q, r = words[:2]
    return Tally(good, meeting, 1 - shape.set_error(q, r))


def interval(successes: int, trials: int) -> tuple[float, float]:
    """Wilson's score interval, which keeps a width when no trial fails."""
    z = NormalDist().inv_cdf((1 + CONFIDENCE) / 2)
    centre = successes + z * z / 2
    reach = z * math.sqrt(successes * (trials - successes) / trials + z * z / 4)
    return (centre - reach) / (trials + z * z), (centre + reach) / (trials + z * z)
