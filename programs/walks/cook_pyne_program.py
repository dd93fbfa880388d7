"""Our rendering of the random walks of Cook and Pyne.

A borrowed counter, the rotor, sends the walks that pass a vertex along its edges in turn. Wherever
it starts, it deals them out almost evenly. Each step of the walk has its own layer of rotors.
"""

import math
from fractions import Fraction
from functools import partial

from ...machine import Registers, Routine, Tape, driver, output, variable
from ..connectivity.adjacency import ceil_log
from ..problem import Algorithm, Plan, Planned
from ..shared.amounts import between
from ..shared.facts import Facts
from . import bounds
from .moves_program import moves
from .shape import WalkShape


def program(shape: WalkShape, walks: int, width: int) -> Routine:
    """Writes how many of the walks end at t."""
    n, length, given = shape.graph.n, shape.length, shape.on_tape()
    # Mod a power of two, any bits are a residue, so these registers need no set-up.
    rotor = Registers(Tape(length * n * width), 1 << width, length * n)
    follow = moves(shape, given, 1 << width)

    @driver
    def walk() -> int:
        """A walk starts at {given.s:vertex}. Borrowed counters, the rotors, replace the dice."""
        v = variable(range(n), given.s)
        #: Again: {more} more step(s) like this, each with its own layer of rotors.
        for layer in range(length):
            here = layer * n + v
            v = follow(v, rotor[here])
            #: In step {layer + 1}, the rotor of {here % n:vertex} sends the walk to {v:vertex}. It
            #: then turns on by one, for the next walk.
            rotor[here] += 1
        #: This walk ends at {v:vertex}.
        return v

    @driver
    def unwind() -> None:
        """To restore the rotors, as many walks start again. Each turns them back."""
        v = variable(range(n), given.s)
        #: Again: {more} more step(s) like this.
        for layer in range(length):
            here = layer * n + v
            #: In step {layer + 1}, the rotor of {v:vertex} is first turned back by one.
            rotor[here] -= 1
            #: It now points to {v:vertex}, and the walk goes there.
            v = follow(v, rotor[here])

    @driver
    def estimate() -> None:
        """How likely is a random walk from {given.s:vertex} to end at {given.t:vertex}?"""
        arrivals = variable(range(walks + 1))
        #: Again: {more} more walks like this. Each rotor deals them out evenly, and {arrivals} of
        #: all {walks} arrive at {given.t:vertex}.
        for _ in range(walks):
            arrivals += walk() == given.t
        #: Again: {more} more like this. None undoes a particular walk, but together they pass each
        #: rotor as often as the walks did.
        for _ in range(walks):
            unwind()
        #: The estimate is the share of arrivals: {arrivals} of {walks}.
        output(arrivals)

    return estimate


def planned(shape: WalkShape) -> Planned:
    # While a rotor counts up, it deals any set of its d edges its share to within d/4 walks. It
    # overflows at most once, which doubles that. So a layer misdirects at most edges/2 walks.
    # With weights, each of the d - 1 halvings misdirects at most 3/2.
    misdirected = Fraction(3 if shape.weight_bits else 1, 2) * shape.graph.edges
    walks = max(1, math.ceil(shape.length * misdirected / shape.tolerance))
    width, n = max(1, ceil_log(walks)), shape.graph.n
    rotors = shape.length * n
    parameters = {"walks": walks, "registers": rotors, "register_bits": width}
    # Every walk reaches some rotor of the last layer.
    span = between((rotors - n + 1) * width if rotors else 0, rotors * width, rotors * width)
    facts = partial(Facts, {"span": span})
    plan = Plan(partial(program, shape, walks, width), parameters, {"moves": "follow"}, facts)
    return plan, partial(shape.share, walks)


ALGORITHM = Algorithm(
    "cook-pyne",
    "Cook–Pyne",
    "Cook and Pyne, Efficient Catalytic Graph Algorithms, ITCS 2026",
    bounds.ROTORS,
    planned,
)
