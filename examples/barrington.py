"""A Boolean formula with n leaves, in one borrowed register and O(log n) work bits.

Our rendering of Barrington's theorem (1986). The register holds one of the 120 permutations of five
things. Given a 5-cycle g, a node multiplies it by g if the node is true, and otherwise leaves it
alone. Every 5-cycle is a commutator a·b·a⁻¹·b⁻¹ of two others, and that cancels if a or b is left
out, which makes an AND.

The formula is balanced. Its root is node 1, a node v below n is the AND of 2v and 2v + 1, and the
leaves n to 2n - 1 are the bits x. Any node may be negated.

catalytic run examples/barrington.py --n 16
catalytic verify examples/barrington.py --n 2 --all-inputs
catalytic check examples/barrington.py
"""

from itertools import permutations, product
from typing import Annotated

from catalytic import Array, Input, Shared, allocate, bits, driver, inverse, output, subroutine

n = 4
sizes = (2, 4, 8, 16, 32)


def times(*factors):
    """The permutation that applies each of these in turn."""
    places = list(range(5))
    for factor in factors:
        places = [factor[place] for place in places]
    return tuple(places)


GROUP = list(permutations(range(5)))
CYCLES = [g for g in GROUP[1:] if times(*[g] * 5) == GROUP[0]]
# Row g says what becomes of each element when it is multiplied by the 5-cycle number g.
TIMES = [[GROUP.index(times(element, g)) for element in GROUP] for g in CYCLES]
# The inverse of a 5-cycle is its fourth power.
INVERSE = [CYCLES.index(times(*[g] * 4)) for g in CYCLES]
COMMUTATORS = {times(a, b, *[a] * 4, *[b] * 4): (a, b) for a, b in product(CYCLES, repeat=2)}
FACTORS = [[CYCLES.index(factor) for factor in COMMUTATORS[g]] for g in CYCLES]
Cycle = Annotated[int, range(len(CYCLES))]


def program(n):
    given = Input(x=Array(n, bits(1)), negated=Array(2 * n, bits(1)))
    r = allocate(1, modulus=len(GROUP))
    work = Shared(node=range(1, 2 * n))

    @subroutine
    def descend(side: bool):
        work.node *= 2
        work.node += side

    @subroutine
    def multiply_if_true(g: Cycle):
        """Multiplies the register by cycle {g} if node {work.node} is true."""
        if given.negated[work.node]:
            #: Node {work.node} is negated. It multiplies by cycle {g} now, and may take that back.
            r[0] = TIMES[g][r[0]]
        h = INVERSE[g] if given.negated[work.node] else g
        if work.node < n:
            #: Cycle {h} is a commutator a·b·a⁻¹·b⁻¹. The left child multiplies by a, if it is true.
            child(0, h)
            #: The right child multiplies by b, if it is true.
            child(1, h)
            #: The left child multiplies by a⁻¹, if it is true.
            inverse(child)(0, h)
            #: The right child multiplies by b⁻¹, if it is true. Unless both are, all has cancelled.
            inverse(child)(1, h)
        elif given.x[work.node - n]:
            #: This leaf's bit is 1, so the register is multiplied by cycle {h}.
            r[0] = TIMES[h][r[0]]

    @subroutine
    def child(side: bool, g: Cycle):
        with descend(side):
            multiply_if_true(FACTORS[g][side])

    @driver
    def main():
        """Is the formula true? One borrowed permutation of five things will tell."""
        with r.prepared():
            #: The register holds permutation number {before}, which means nothing.
            before = r[0]
            #: Undone: All multiplications are undone, so the register is as it was.
            with multiply_if_true(0):
                #: The register has changed exactly if the formula is true. The answer is {result}.
                output(r[0] != before)

    return main


def sample(n, generator, family):
    # With 3 of 4 nodes negated, both answers are common at every depth.
    negated = [int(generator.random() < 0.75) for _ in range(2 * n)]
    return {"x": [generator.randrange(2) for _ in range(n)], "negated": negated}


def solve(n, inputs):
    def value(v):
        plain = inputs["x"][v - n] if v >= n else value(2 * v) & value(2 * v + 1)
        return plain ^ inputs["negated"][v]

    return [value(1)]


def log(n):
    return (n - 1).bit_length()


def visits(n):
    """(8 · 4^⌈log n⌉ - 2) / 3"""
    return (8 * 4 ** log(n) - 2) // 3  # the whole program runs forwards, and then backwards


def work(n):
    """30 log n + 70"""
    return 30 * log(n) + 70


def borrowed(n):
    """56"""
    return 56  # room for one register of 7 bits on any tape


bounds = {"multiply_if_true.calls": visits, "work_bits": work, "catalytic_bits": borrowed}
