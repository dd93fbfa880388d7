"""Our rendering of Cook and Mertz's tree evaluation, in three borrowed vectors.

A value is ℓ registers, one for each bit, over a field with m + 1 elements and a generator ω. A bit
of a node's table is a polynomial q of degree 2ℓ < m in its children's bits v. Whatever τ the
vectors hold, the sum of q(ω^j·τ + v) over j = 1, …, m is -q(v): every term with a τ cancels.
"""

from functools import partial
from typing import Annotated

from ...machine import (
    GF,
    Routine,
    Shared,
    Vector,
    bits,
    driver,
    expect,
    function,
    inverse,
    output,
    subroutine,
    variable,
)
from ..problem import Algorithm, Plan
from ..shared.amounts import exactly
from ..shared.facts import Facts
from ..shared.registers_program import allocate
from . import bounds
from .tree import TreeSize


def program(size: TreeSize, field_bits: int) -> Routine:
    ell, leaves, values, given = size.value_bits, size.leaves, size.values, size.on_tape()
    field, m = GF(1 << field_bits), (1 << field_bits) - 1
    r = allocate(3 * ell, field)
    r_1, r_2, r_3 = r.vectors(3, ell)
    # One word for all levels. As an argument, it would put h bits into each of the h frames.
    work = Shared(node=range(1, 2 * leaves))
    at_leaves = (4 * m) ** size.height

    @subroutine
    def left() -> None:
        work.node *= 2

    @subroutine
    def right() -> None:
        work.node *= 2
        work.node += 1

    @subroutine
    def rotate(x: Vector, y: Vector) -> None:
        """Multiplies `x` and `y` by ω, which generates the field's units."""
        for i in range(ell):
            x[i] *= field.generator
            y[i] *= field.generator

    @function
    def extension(i: int, x: Vector, y: Vector) -> Annotated[int, field]:
        """q(x, y), for the multilinear q that agrees with bit i of the node's table."""
        total = variable(field)
        for a in range(values):
            for b in range(values):
                entry = given.tables[((work.node - 1) * values + a) * values + b]
                term = variable(field, entry >> i & 1)
                for k in range(ell):
                    # As 1 + 1 = 0, a factor is x[k] where a has a 1, and 1 - x[k] where it has a 0.
                    term *= (x[k] + (~a >> k & 1)) * (y[k] + (~b >> k & 1))
                total += term
        return total

    @subroutine
    def add_value(out: Vector, x: Vector, y: Vector) -> None:
        """Adds this node's value to `out`, a bit to a register, whatever all three hold."""
        expect(depth=size.height + 1, leaves=at_leaves, forks=at_leaves // (4 * m - 1))
        if work.node >= leaves:
            #: A leaf's bits are simply added.
            for i in range(ell):
                out[i] += given.leaves[work.node - leaves] >> i & 1
        else:
            #: Again: {more} more rounds like this. Over all powers of ω, every τ cancels.
            for j in range(m):  # noqa: B007
                rotate(x, y)
                with left():
                    #: The same routine adds the left child's value to `x`.
                    add_value(x, y, out)
                with right():
                    #: It adds the right child's value to `y`.
                    add_value(y, x, out)
                #: The node's table, as a polynomial, is evaluated on these noisy values and
                #: subtracted from `out`.
                for i in range(ell):
                    out[i] -= extension(i, x, y)
                with right():
                    #: The right child's value is taken off `y`.
                    inverse(add_value)(y, x, out)
                with left():
                    #: The left child's value is taken off `x`.
                    inverse(add_value)(x, y, out)

    @function
    def lowest_bits(v: Vector) -> int:
        """Reads the lowest bit of each register of `v`. Adding 1 to a register flips it."""
        word = variable(bits(ell))
        for i in range(ell):
            word |= (int(v[i]) & 1) << i
        return word

    @driver
    def evaluate() -> None:
        """What is the root's value? Three borrowed vectors will serve every level."""
        #: The lowest bits of r_1 are noted. They spell {before}, which is pure noise.
        before = lowest_bits(r_1)
        #: Undone: The whole addition is undone, so every register is as it was.
        with add_value(r_1, r_2, r_3):
            #: The bits that have changed since then spell the root's value: {result}.
            output(lowest_bits(r_1) ^ before)

    return evaluate


def planned(size: TreeSize) -> Plan:
    registers, field_bits = 3 * size.value_bits, (2 * size.value_bits + 1).bit_length()
    parameters = {"field": 1 << field_bits, "registers": registers, "register_bits": field_bits}
    counters = {"recursive_calls": "add_value"}
    # A single leaf is added to the first vector, and the other two are never touched.
    span = (registers if size.height else size.value_bits) * field_bits
    facts = partial(Facts, {"span": exactly(span)})
    return Plan(partial(program, size, field_bits), parameters, counters, facts)


ALGORITHM = Algorithm(
    "cook-mertz",
    "Cook–Mertz",
    "Cook and Mertz, Tree Evaluation Is in Space O(log n · log log n), STOC 2024",
    bounds.COOK_MERTZ,
    planned,
)
