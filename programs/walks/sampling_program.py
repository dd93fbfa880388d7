"""Walks that toss coins: nothing is borrowed, and the estimate is only likely to be near."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from ...machine import Routine, driver, output, random_bits, variable
from ..connectivity.adjacency import ceil_log
from ..problem import Algorithm, Decoded, Plan, Planned
from ..shared.facts import Facts
from .moves_program import moves
from .shape import WalkShape

RISK = 1e-6


def program(shape: WalkShape, walks: int, coins: int) -> Routine:
    """Writes how many of the walks end at t."""
    n, given = shape.graph.n, shape.on_tape()
    follow = moves(shape, given, 1 << coins)

    @driver
    def walk() -> int:
        """A walk starts at {given.s:vertex}, and follows fresh random bits."""
        v = variable(range(n), given.s)
        #: Again: {more} more step(s) like this.
        for layer in range(shape.length):  # noqa: B007 (the viewer shows it)
            #: In step {layer + 1}, the coins send it to {v:vertex}.
            v = follow(v, random_bits(coins))
        #: This walk ends at {v:vertex}.
        return v

    @driver
    def estimate() -> None:
        """How likely is a random walk from {given.s:vertex} to end at {given.t:vertex}?"""
        arrivals = variable(range(walks + 1))
        #: Again: {more} more walks like this, and {arrivals} of all {walks} arrive.
        for _ in range(walks):
            arrivals += walk() == given.t
        #: The estimate is the share of arrivals: {arrivals} of {walks}.
        output(arrivals)

    return estimate


def planned(shape: WalkShape) -> Planned:
    # A choice among d ≤ n edges by c coins is off by at most d/(4·2^c), or twice that with weights.
    # That gets a 16th of the tolerance, and Hoeffding's inequality gets the rest.
    skew = (8 if shape.weight_bits else 4) * shape.length * shape.graph.n
    coins = max(1, ceil_log(math.ceil(skew / shape.tolerance)))
    walks = math.ceil(Fraction(math.log(2 / RISK)) / (2 * (shape.tolerance * 15 / 16) ** 2))

    def decode(words: Sequence[int]) -> Decoded:
        answer, details = shape.share(walks, words)
        return answer, {**details, "guarantee": f"further off with probability at most {RISK:g}"}

    parameters = {"walks": walks, "coins": coins}
    build = partial(program, shape, walks, coins)
    return Plan(build, parameters, {"moves": "follow"}, Facts), decode


ALGORITHM = Algorithm("sampling", "random sampling", planned=planned)
