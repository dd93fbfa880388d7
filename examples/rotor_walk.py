"""Estimates the chance that a random walk on an acyclic graph ends in its last vertex.

After Cook and Pyne: each vertex has a borrowed bit that sends the walks along its two edges in
turn. The estimate depends on what the bits held, so `acceptable` says how near it must be.

catalytic verify examples/rotor_walk.py
catalytic check examples/rotor_walk.py
"""

import random
from fractions import Fraction

from catalytic import Array, Input, Registers, Tape, driver, output, variable

sizes = (4, 8, 16)


def walks(n):
    return 10 * n + 1


def program(n):
    """Vertex v has edges to heads[2v] and heads[2v + 1]. The last two vertices end a walk."""
    given = Input(heads=Array(2 * n, range(n)))
    rotor = Registers(Tape(n), 2, n)
    count = walks(n)

    @driver
    def walk(forward: bool) -> int:
        v = variable(range(n))
        while v < n - 2:
            if not forward:
                rotor[v] -= 1
            edge = rotor[v]
            if forward:
                rotor[v] += 1
            v = given.heads[2 * v + edge]
        return v

    @driver
    def main():
        hits = variable(range(count + 1))
        for _ in range(count):
            hits += walk(True) == n - 1
        for _ in range(count):
            walk(False)
        output(hits)

    return main


def sample(n, generator, family):
    return {"heads": [generator.randrange(min(k // 2 + 1, n - 1), n) for k in range(2 * n)]}


def acceptable(n, inputs, answer):
    """Each rotor sends at most half a walk too many along one edge."""
    chance = [Fraction(1)] + [Fraction(0)] * (n - 1)
    for k, head in enumerate(inputs["heads"][: 2 * (n - 2)]):
        chance[head] += chance[k // 2] / 2
    return abs(answer[0] - walks(n) * chance[-1]) <= Fraction(n - 2, 2)


n = 8
main, inputs = program(n), sample(n, random.Random(0), "random")
