"""Heals a group of 15k cells for 5k registers: the last remark of the paper's appendix, at ε = 1.

A cell whose top bit is 0 holds a residue, so an unhealthy group has fewer than 5k zeros among its
top bits. Those bits are recoded in place, in 3k blocks of five:

    zeros in the block            0     1     2    3 to 5
    such patterns                 1     5    10    16
    patterns that replace them    4    10    10     8
    bits that this takes up       2     1     0    -1
    zeros afterwards, at least    4     3     2     0

A block with z zeros takes up at least 2 - z bits, which makes k + 1 for the group: enough for the
link to the previous one. It is left with at least 4 - 4z/3 zeros, which makes more than 5k.
"""

from typing import Annotated

from ...machine import Routine, Shared, Tape, bits, branch, function, subroutine, variable

BLOCK = 5
_ONES = (1 << BLOCK) - 1
_PATTERNS = sorted(bits(BLOCK), key=int.bit_count)  # those with the most zeros come first
_RANKS = [_PATTERNS.index(pattern) for pattern in bits(BLOCK)]


def dense_healing(link_bits: int, tape: Tape, top_bit: Routine, work: Shared) -> Routine:
    k = link_bits - 1
    blocks = 3 * k
    # The link, and a bit from each block that has three zeros or more.
    room = 1 << link_bits + (5 * k - 1) // 3

    @function
    def top_bits(block: int) -> int:
        pattern = variable(bits(BLOCK))
        for j in range(BLOCK):
            pattern ^= tape[top_bit(BLOCK * block + j)] << j
        return int(pattern)

    @subroutine
    def flip_top_bits(block: int, pattern: Annotated[int, bits(BLOCK)]) -> None:
        for j in range(BLOCK):
            tape[top_bit(BLOCK * block + j)] ^= pattern >> j & 1

    @subroutine
    def heal(group: int) -> None:
        """Makes room for registers in a group with too few residues, by compressing it."""
        pending = variable(range(room))  # a stack of the bits that the group has yet to take up
        pending += work.unhealthy_list
        work.unhealthy_list -= pending
        # Registers share their top bits with the code, so the clean-up may meet one that is none.
        assert pending <= group, "some register was left changed"

        # Number each block by its zeros. The numbers from 16 up hand one bit to the stack.
        for block in range(group * blocks, (group + 1) * blocks):
            number = variable(bits(BLOCK))
            number ^= _RANKS[top_bits(block) ^ _ONES]
            flip_top_bits(block, _PATTERNS[number] ^ _ONES)
            if branch(before=number >= 16, after=number >= 16):
                pending *= 2
                pending += number >> 3 & 1
                number -= 8 * (pending & 1)
            flip_top_bits(block, number)
            number ^= top_bits(block)

        # That leaves eight numbers free. So the lowest six take a bit each, and then two again.
        for block in range(group * blocks, (group + 1) * blocks):
            number = variable(bits(BLOCK))
            number ^= top_bits(block)
            flip_top_bits(block, number)
            for lowest in (6, 2):
                if branch(before=number < lowest, after=number < 2 * lowest):
                    number *= 2
                    number += pending & 1
                    pending -= number & 1
                    pending //= 2
                    assert pending < room // 2, "some register was left changed"
                else:
                    number += lowest
            flip_top_bits(block, _PATTERNS[number])
            number ^= _RANKS[top_bits(block)]
        work.unhealthy_list += group + 1

    return heal
