"""Ben-Or and Cleve's evaluation of an arithmetic formula in three borrowed registers."""

from ...machine import (
    Array,
    Input,
    Register,
    Routine,
    Shared,
    driver,
    expect,
    inverse,
    output,
    subroutine,
    variable,
)
from ..shared.facts import about
from ..shared.registers_program import allocate
from .tree import DIFFERENCE, LEAF, SUM


def formula_program(nodes: int, p: int, packing: str = "standard") -> Routine:
    # The nodes are in prefix order: a left operand follows its parent, and a right one lies
    # `down[parent]` = `up[operand]` further on.
    distance = Array(nodes, range(nodes))
    given = Input(
        kind=Array(nodes, range(4)), value=Array(nodes, range(p)), down=distance, up=distance
    )
    work = Shared(node=range(nodes))
    r = allocate(3, p, packing)

    @subroutine
    def left() -> None:
        work.node += 1

    @subroutine
    def right() -> None:
        jump = variable(range(nodes))
        jump += given.down[work.node]
        work.node += jump
        jump -= given.up[work.node]

    @subroutine
    def multiply_into(out: Register, x: Register, scratch: Register) -> None:
        """Adds `x` times {work.node:formula} to `out`, whatever the three hold."""
        expect(depth=about("depth"), leaves=about("leaves"), forks=about("operations"))
        if given.kind[work.node] == LEAF:
            out += x * given.value[work.node]
        elif given.kind[work.node] <= DIFFERENCE:
            expect(share=about("sums"))
            with left():
                multiply_into(out, x, scratch)
            negative = given.kind[work.node] != SUM
            with right():
                if negative:
                    inverse(multiply_into)(out, x, scratch)
                else:
                    multiply_into(out, x, scratch)
        else:
            with right():
                #: `scratch` is not empty. Its product with {work.node:formula} is subtracted in
                #: advance.
                inverse(multiply_into)(out, scratch, x)
            with left():
                #: `scratch` gains `x` times {work.node:formula}, on top of what it held.
                multiply_into(scratch, x, out)
            with right():
                #: `out` gains `scratch` times {work.node:formula}. The noise of `scratch` cancels.
                multiply_into(out, scratch, x)
            with left():
                #: `x` times {work.node:formula} is taken off, so `scratch` is as it was.
                inverse(multiply_into)(scratch, x, out)

    @subroutine
    def add_one(x: Register) -> None:
        """Adds the signal to `x`: the 1 that the formula will multiply."""
        x += 1

    @driver
    def after_multiplying() -> int:
        """What r[0] holds after r[0] += r[1] · (the formula). That is then undone."""
        multiply_into(r[0], r[1], r[2])
        seen: int = r[0]
        #: r[0] holds {seen}. That is noted, and the multiplication is undone.
        inverse(multiply_into)(r[0], r[1], r[2])
        return seen

    @driver
    def evaluate() -> None:
        """What is the formula's value? Three borrowed registers are enough to find it."""
        with r.prepared():
            #: A first run adds r[1] times the formula to r[0], which then holds {before}. That is
            #: pure noise. It is noted, and the run is undone.
            before = after_multiplying()
            #: Undone: The signal is taken out, so every register is as it was.
            with add_one(r[1]):
                #: Both runs brought the same noise, so their difference is the value: {result}.
                output((after_multiplying() - before) % p)

    return evaluate
