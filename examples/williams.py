"""n steps of a Turing machine with two tapes, in O(√n log n) bits in all.

Our rendering of Williams, "Simulating Time With Square-Root Space" (STOC 2025). Time is cut into
phases of b = √n steps, and the tapes into blocks of b cells. What a phase leaves behind follows
from three earlier results: the state, and the block under each head. That makes a tree of height
n/b, which Cook and Mertz's algorithm evaluates in four vectors of b registers.

Two things are simplified. The heads follow a fixed course that keeps to one block in each phase,
where Williams tries out every course. And a register holds one bit of a block, where he packs
log n bits into it, which gives his √(n log n).

The machine has two states and two symbols. Its rule and its tapes are the input, and the answer is
its last state.

catalytic run examples/williams.py --n 4
catalytic predict examples/williams.py --n "2^20"
python examples/williams.py space.png
"""

import sys
from math import isqrt
from random import Random
from typing import Annotated

from catalytic import (
    GF,
    Array,
    Input,
    Vector,
    allocate,
    bits,
    driver,
    expect,
    function,
    output,
    subroutine,
    variable,
)

n = 4
sizes = (2, 4, 6)
STATE = 2  # a phase starts from three parts: a block of tape 0, a block of tape 1, and the state
Part = Annotated[int, range(3)]


def shape(n):
    """The length of a phase, their number, and how many blocks each head sweeps to and fro."""
    b = isqrt(n)
    phases = -(-n // b)
    return b, phases, (-(-phases // 2), -(-phases // 3))


def program(n):
    b, phases, spans = shape(n)
    arguments = 2 * b + 1  # the bits that a phase starts from, and so the degree of its polynomial
    field = GF(1 << (arguments + 1).bit_length())
    rounds = field - 1
    given = Input(rule=Array(8, bits(3)), cells=Array(sum(spans) * b, bits(1)))
    r = allocate(4 * b, field)
    first, second, third, fourth = r.vectors(4, b)
    phase_ids = range(-1, phases + 1)

    @function
    def head(tape: int, time: int):
        """The number of the cell under a head. Tape 1's cells come after those of tape 0."""
        length = spans[tape] * b
        way = time % (2 * length)
        return tape * spans[0] * b + min(way, 2 * length - 1 - way)

    @function
    def source(phase: Annotated[int, phase_ids], part: Part) -> Annotated[int, phase_ids]:
        """The phase that last changed this part of what `phase` starts from, or -1."""
        for earlier in reversed(range(phase)):
            if part == STATE or head(part, earlier * b) // b == head(part, phase * b) // b:
                return earlier
        return -1

    @function
    def simulate(phase: Annotated[int, phase_ids], start: Annotated[int, bits(arguments)]):
        """Runs one phase in ordinary memory. Part k lies in the bits from k·b on."""
        now = variable(bits(arguments), start)
        for time in range(phase * b, min(phase * b + b, n)):
            expect(turns=(1, b))
            u, v = head(0, time) % b, b + head(1, time) % b
            seen = now >> u & 1 | (now >> v & 1) << 1 | now >> 2 * b << 2
            flips = seen ^ given.rule[seen]
            now ^= (flips & 1) << u | (flips >> 1 & 1) << v | flips >> 2 << 2 * b
        return now

    @function
    def extension(phase: Annotated[int, phase_ids], bit: int, x: Vector, y: Vector, z: Vector):
        """The multilinear polynomial that agrees with one bit of `simulate`, at x, y and z[0]."""
        total = variable(field)
        for start in range(1 << arguments):
            if simulate(phase, start) >> bit & 1:
                # As 1 + 1 = 0, a factor is the register where `start` has a 1, and else 1 minus it.
                term = variable(field, z[0] + (~start >> 2 * b & 1))
                for k in range(b):
                    term *= (x[k] + (~start >> k & 1)) * (y[k] + (~start >> b + k & 1))
                total += term
        return total

    @subroutine
    def add_part(
        later: Annotated[int, phase_ids], part: Part, out: Vector, x: Vector, y: Vector, z: Vector
    ):
        """Adds to `out` a part of what phase {later} starts from, whatever the vectors hold."""
        expect(
            depth=phases + 1, leaves=(1, (6 * rounds) ** phases), forks=(1, (6 * rounds) ** phases)
        )
        phase = source(later, part)
        if phase >= 0:
            #: Again: {more} more rounds like this. Over all powers of ω, every τ cancels.
            for _ in range(rounds):
                #: Three vectors are multiplied by ω, which generates the field's units.
                for k in range(b):
                    for vector in (x, y, z):
                        vector[k] *= field.generator
                with (
                    add_part(phase, 0, x, out, y, z),
                    add_part(phase, 1, y, out, x, z),
                    add_part(phase, STATE, z, out, x, y),
                ):
                    #: Phase {phase}, as a polynomial, is evaluated on these noisy values.
                    for k in range(1 if part == STATE else b):
                        out[k] += extension(phase, part * b + k, x, y, z)
        elif part != STATE:
            #: No phase has been in this block of tape {part}, so it is read from the input.
            for k in range(b):
                out[k] += given.cells[head(part, later * b) // b * b + k]

    @driver
    def main():
        """In which state does the machine end? Its tapes are never written down."""
        before = first[0]
        #: Undone: The whole evaluation is undone, so every register is as it was.
        with add_part(phases, STATE, first, second, third, fourth):
            #: The register has gained the last state, which is {result}.
            output(first[0] - before)

    return main


def sample(n, generator, family):
    b, _, spans = shape(n)
    cells = [generator.randrange(2) for _ in range(sum(spans) * b)]
    return {"rule": generator.sample(range(8), 8), "cells": cells}


def solve(n, inputs):
    b, _, spans = shape(n)
    cells, state = list(inputs["cells"]), 0
    tapes = range(spans[0] * b), range(spans[0] * b, len(cells))
    courses = [[*tape, *reversed(tape)] for tape in tapes]
    for time in range(n):
        u, v = (course[time % len(course)] for course in courses)
        new = inputs["rule"][cells[u] + 2 * cells[v] + 4 * state]
        cells[u], cells[v], state = new & 1, new >> 1 & 1, new >> 2
    return [state]


def space(n):
    """8 √n log 4n + 150"""
    return 8 * isqrt(n) * (4 * n).bit_length() + 150


bounds = {"total_bits": space}


def plot(file):
    """Total space against the time simulated: measured where a run is short, and else predicted."""
    import matplotlib.pyplot as plt

    from catalytic import run
    from catalytic.analysis import predict

    times = [*sizes, *(4**k for k in range(2, 14))]
    measured = [run(program(t), sample(t, Random(t), "random")).total_bits for t in sizes]
    predicted = [predict(program, t).total_bits.high for t in times]
    cells = [b * sum(spans) for b, _, spans in map(shape, times)]
    _, ax = plt.subplots(figsize=(7, 4), layout="constrained")
    ax.loglog(times, cells, ":", color="grey", label="the cells of the simulated machine")
    ax.loglog(times, predicted, color="C0", label="work and borrowed bits: predicted, at most")
    ax.loglog(sizes, measured, "o", color="C0", label="work and borrowed bits: measured")
    ax.set(xlabel="steps simulated, n", ylabel="bits")
    ax.legend()
    plt.savefig(file)


if __name__ == "__main__":
    plot(sys.argv[1] if sys.argv[1:] else "williams.png")
