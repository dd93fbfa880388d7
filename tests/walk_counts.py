"""A user's program that counts the walks of 2^levels steps in a small graph."""

from functools import cache

import sympy
from generated_programs import load

from catalytic import Machine

EDGES, P = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 1)], 101
SOURCE = """
from catalytic import Vector, allocate, driver, inverse, output, subroutine
from catalytic.programs import propagation

def program(n):
    r = allocate(15, 101)
    a, b, c = r.vectors(3, 5)

    @subroutine
    def push(r_in: Vector, r_out: Vector, r_mid: Vector, c_in: int, c_out: int):
        for k in range(5):
            r_out[k] += r_in[k]
            r_out[k + 1 if k < 4 else 1] += r_in[k]
        r_out[0] += r_in[2]

    walk = propagation(push, levels=n)

    @subroutine
    def add_one():
        a[0] += 1

    @driver
    def arriving():
        walk(a, b, c, 0, 0)
        seen: int = b[4]
        inverse(walk)(a, b, c, 0, 0)
        return seen

    @driver
    def main():
        with r.prepared():
            before = arriving()
            with add_one():
                output((arriving() - before) % 101)

    return main
"""


def walks(n):
    return load(SOURCE)["program"](n)


@cache
def steps_of(levels, tape="random"):
    """From short runs that pass over nothing, by the linear recurrence that their steps obey."""
    known = [Machine(walks(k), tape=tape, fast_forward=False).run().steps for k in range(1, 10)]
    factors = sympy.SeqPer(tuple(known)).find_linear_recurrence(len(known))
    assert 0 < len(factors) <= 4
    while len(known) < levels:
        known.append(int(sum(f * steps for f, steps in zip(factors, known[::-1], strict=False))))
    return known[levels - 1]
