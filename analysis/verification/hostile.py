"""Tapes on which programs tend to fail, and the shrinking of one on which a program did."""

import random
from collections.abc import Callable, Iterator
from itertools import count

from ...machine import Program
from ...machine.tapes import catalytic_tape, flip_bits
from ...machine.words import cell_width, interval_of


def hostile_tapes(program: Program, seed: int) -> Iterator[bytes]:
    """Without end: all ones, then tapes of edge values, mixed tapes and random ones in turn."""
    length, generator = program.catalytic_bits, random.Random(f"hostile {seed}")
    yield catalytic_tape("ones", length, 0)
    for turn in count():
        if turn % 3:
            kind = "mixed" if turn % 3 == 1 else "random"
            yield catalytic_tape(kind, length, generator.getrandbits(62))
        else:
            yield _edge_values(program, generator)


def _edge_values(program: Program, generator: random.Random) -> bytes:
    """Cells at the edges of the residues, so scarce that groups are on the brink of health."""
    length, moduli = program.catalytic_bits, interval_of(program.modulus or 2)
    p = generator.randint(max(2, moduli.low), max(2, moduli.high))
    width = cell_width(p)
    full, top = (1 << width) - 1, 1 << width - 1
    edges = (0, 1, top - 1, top, p - 1, min(p, full))
    share = generator.choice((1 / 16, 1 / 8, 1 / 4, 1))
    tape = bytearray(catalytic_tape("ones", length, 0))
    for address in range(0, length - width + 1, width):
        if generator.random() < share:
            flip_bits(tape, address, full ^ generator.choice(edges))
    return bytes(tape)


def shrunk(tape: bytes, width: int, fails: Callable[[bytes], bool], tries: int) -> bytes:
    """Clear ever shorter stretches of bits, or cut them out, while it fails and `tries` last.

    Cuts are of whole cells, which are `width` bits wide.
    """
    size, best = len(tape), int.from_bytes(tape, "little")
    spans = [width << k for k in reversed(range((8 * size // width).bit_length() + 1))] + [1]
    previous = None
    while best != previous:
        previous = best
        for span in spans:
            start = 0
            while best >> start:
                below, above = best & (1 << start) - 1, best >> start + span
                cleared, cut = below | above << start + span, below | above << start
                for smaller in dict.fromkeys((cleared, cut) if span >= width else (cleared,)):
                    if smaller < best:
                        if (tries := tries - 1) < 0:
                            return best.to_bytes(size, "little")
                        if fails(smaller.to_bytes(size, "little")):
                            best = smaller
                            break
                else:
                    start += span
    return best.to_bytes(size, "little")
