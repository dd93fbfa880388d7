"""The single bits of a polynomial over GF(2^k). They are no polynomials, but they can cancel.

Adding a constant flips fixed bits. So a bit is that of the polynomial's varying part, or 1 minus
that, and a word made of such bits holds each of them ±2^j times.
"""

from collections.abc import Callable

from ..instructions import WordOp
from ..words import Interval
from .forms import Residue, Terms, Varying

BITWISE = (WordOp.AND, WordOp.OR, WordOp.XOR, WordOp.SHL, WordOp.SHR)
_BIT = Interval(0, 1)
Bits = dict[int, Residue]  # what each bit of a word varies with, by its place


def is_bits(word: Varying) -> bool:
    return any(isinstance(residue.origin, int) for residue in word)


def bits_of(word: Varying, varying_part: Callable[[Terms, int], int]) -> Bits:
    if is_bits(word):
        return {abs(times).bit_length() - 1: bit for bit, times in word.items()}
    return {
        j: whole._replace(
            value=varying_part(dict(whole.terms), whole.value) >> j & 1, values=_BIT, origin=j
        )
        for whole in word
        for j in range(whole.modulus.bit_length() - 1)
    }


def bitwise(op: WordOp, x: int, a: Bits, y: int, b: Bits) -> Varying | None:
    """How `x op y` varies. None if one of its bits would depend on two others."""
    if op in (WordOp.SHL, WordOp.SHR):
        if b:
            return None
        shift = y if op is WordOp.SHL else -y
        kept = {j + shift: bit for j, bit in a.items() if j + shift >= 0}
    else:
        if any(op is not WordOp.XOR or a[j] != b[j] for j in a.keys() & b.keys()):
            return None
        kept = {
            j: bit
            for own, other, constant in ((a, b, y), (b, a, x))
            for j, bit in own.items()
            if j not in other and (op is WordOp.XOR or constant >> j & 1 == (op is WordOp.AND))
        }
    value = op.compute(x, y)
    word = {bit: (1 if value >> j & 1 == bit.value else -1) << j for j, bit in kept.items()}
    return word if len(word) == len(kept) else None
