"""Pebbling: keep each left child's value until its sibling's is known. Nothing is borrowed."""

from functools import partial

from ...machine import Array, Routine, Shared, bits, driver, expect, output, variable
from ..problem import Algorithm, Plan
from ..shared.amounts import exactly, ratio
from ..shared.facts import Facts
from . import bounds
from .tree import TreeSize


def program(size: TreeSize) -> Routine:
    """A loop, since the frames of a recursion would add to the ℓ bits that a level needs."""
    height, leaves, values, given = size.height, size.leaves, size.values, size.on_tape()
    work = Shared(pebbles=Array(height, bits(size.value_bits)))

    @driver
    def pebble() -> None:
        """What is the root's value? We take the leaves in turn, and climb from each."""
        value = variable(bits(size.value_bits))
        #: Again: The same for {more} more of the leaves.
        for leaf in range(leaves):
            #: Leaf {leaf} has the value {value}.
            value = given.leaves[leaf]
            level = variable(range(height + 1))
            while leaf >> level & 1:  # a right child, so its sibling has a pebble
                expect(turns=exactly(ratio(leaves - 1, leaves)))
                parent = (leaves + leaf) >> (level + 1)
                #: Its sibling has a pebble, so the parent's table gives {value}.
                value = given.tables[((parent - 1) * values + work.pebbles[level]) * values + value]
                level += 1
            if level < height:
                expect(share=exactly(ratio(leaves - 1, leaves)))
                #: This is a left child, so its {value} waits in a pebble.
                work.pebbles[level] = value
        #: The last climb has reached the root, whose value is {value}.
        output(value)

    return pebble


def planned(size: TreeSize) -> Plan:
    return Plan(partial(program, size), {"pebbles": size.height}, {}, Facts)


ALGORITHM = Algorithm("pebbling", "pebbling", theorem=bounds.PEBBLING, planned=planned)
