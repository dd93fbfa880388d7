"""The instruction set: one record for each operation, in one enum for each kind.

Whatever executes instructions matches on these and ends in `assert_never`, so mypy names each
place that a new one needs. docs/machine.md describes them, and reference.py defines them.
"""

import operator
from collections.abc import Callable
from enum import Enum
from functools import cached_property
from typing import Any, NamedTuple, Self

from attrs import frozen

from ..rings import ring_of


class Widths(NamedTuple):
    """The sizes in bits from which an instruction's cost follows."""

    operands: list[int]
    widest: int  # of the operands and the target
    address: int
    moved: int  # to or from a tape
    reduced: int  # of the word that a cell's update must reduce
    passed: int  # the return bits, and a call's parameters


class Cost(NamedTuple):
    text: str  # as in docs/machine.md
    bits: Callable[[Widths], int]


_WIDEST = Cost("widest word", lambda w: w.widest)
_PRODUCT = Cost("|a|·|b|", lambda w: w.operands[0] * w.operands[1])
_FIELD_PRODUCT = Cost("k²", lambda w: (w.operands[-1] - 1) ** 2)
_FIELD_RATIO = Cost("2k²", lambda w: 2 * _FIELD_PRODUCT.bits(w))
_WORD = Cost("A + |word|", lambda w: w.address + w.moved)
_BITS = Cost("A + width", _WORD.bits)
_BIT_SUM = Cost("A + max(width, |a|)", lambda w: w.address + max(w.moved, w.operands[2]))
_CELL = Cost("A + w", _WORD.bits)
_CELL_SUM = Cost("A + w + |a|·w", lambda w: _CELL.bits(w) + w.reduced * w.moved)
_CELL_PRODUCT = Cost("A + w + |a|·w + 2w²", lambda w: _CELL_SUM.bits(w) + 2 * w.moved**2)
_TWO_CELLS = Cost("2(A + w)", lambda w: 2 * _CELL.bits(w))
_CALL = Cost("1 + return bits + parameters", lambda w: 1 + w.passed)
_RETURN = Cost("return bits + widest word", lambda w: w.passed + w.widest)


@frozen(eq=False)
class Record:
    operands: str  # their names; a last one with `*` stands for any number
    inverse: str = ""  # where the operation can stand in a subroutine's own blocks
    cost: Cost = _WIDEST
    jumps: int = 0  # how often it sends a head to the address on the address tape
    compute: Any = None  # the function of plain numbers that it applies, if there is one


class _Operation(Enum):
    def __init__(self, record: Record) -> None:
        self.operands = record.operands.split()
        self.cost, self.jumps = record.cost, record.jumps
        self.compute: Callable[..., int] = record.compute

    @cached_property
    def inverse(self) -> Self | None:
        return type(self).__members__.get(self.value.inverse.upper())

    def __str__(self) -> str:
        return self.name.lower()

    def __reduce_ex__(self, protocol: object) -> Any:
        return getattr, (type(self), self.name)


def _scale(value: int, factor: int) -> int:
    if factor == 0:
        raise ArithmeticError("multiplying by zero cannot be undone")
    return value * factor


def _unscale(value: int, factor: int) -> int:
    if value % factor:
        raise ArithmeticError(f"dividing {value} by {factor} loses a remainder")
    return value // factor


def _in_ring(method: str) -> Callable[[int, int, int], int]:
    return lambda a, b, p: getattr(ring_of(p), method)(a, b)


class WordOp(_Operation):
    """These compute their target from their operands, and do nothing else."""

    MOV = Record("a", compute=int)
    CLAIM = Record("a", compute=int)  # `invert` pairs it with `release`
    ADD = Record("a b", "sub", compute=operator.add)
    SUB = Record("a b", "add", compute=operator.sub)
    MUL = Record("a b", "", _PRODUCT, compute=operator.mul)
    DIV = Record("a b", "", _PRODUCT, compute=operator.floordiv)
    MOD = Record("a b", "", _PRODUCT, compute=operator.mod)
    AND = Record("a b", compute=operator.and_)
    OR = Record("a b", compute=operator.or_)
    XOR = Record("a b", "xor", compute=operator.xor)
    SHL = Record("a b", compute=operator.lshift)
    SHR = Record("a b", compute=operator.rshift)
    MIN = Record("a b", compute=min)
    MAX = Record("a b", compute=max)
    BITLEN = Record("a", compute=int.bit_length)
    SCALE = Record("a b", "unscale", _PRODUCT, compute=_scale)
    UNSCALE = Record("a b", "scale", _PRODUCT, compute=_unscale)
    FMUL = Record("a b field", "fdiv", _FIELD_PRODUCT, compute=_in_ring("times"))
    FDIV = Record("a b field", "fmul", _FIELD_RATIO, compute=_in_ring("over"))


class Comparison(_Operation):
    """As an instruction, it gives 0 or 1. It is also the test of `branch` and `check`."""

    EQ = Record("a b", compute=operator.eq)
    NE = Record("a b", compute=operator.ne)
    LT = Record("a b", compute=operator.lt)
    GE = Record("a b", compute=operator.ge)
    LE = Record("a b", compute=operator.le)
    GT = Record("a b", compute=operator.gt)

    @cached_property
    def opposite(self) -> "Comparison":
        differs = (
            c for c in Comparison if all(c.compute(a, 0) != self.compute(a, 0) for a in _SIGNS)
        )
        return next(differs)


_SIGNS = (-1, 0, 1)


class CellOp(_Operation):
    """On the cells of the catalytic tape. An update computes from the cell, `a` and `p`."""

    PROBE = Record("cell p", "", _CELL, 1)
    CREAD = Record("cell p", "", _CELL, 1)
    CADD = Record("cell a p", "csub", _CELL_SUM, 1, _in_ring("plus"))
    CSUB = Record("cell a p", "cadd", _CELL_SUM, 1, _in_ring("minus"))
    CMUL = Record("cell a p", "cdiv", _CELL_PRODUCT, 1, _in_ring("times_unit"))
    CDIV = Record("cell a p", "cmul", _CELL_PRODUCT, 1, _in_ring("over"))
    CSWAP = Record("cell cell p", "cswap", _TWO_CELLS, 2)
    CMAP = Record("cell row p", "cmap", _TWO_CELLS, 2)  # with the inverse of its `table`


class BitOp(_Operation):
    """On a raw field of the catalytic tape. An update computes from the field and `a`."""

    PEEK = Record("address width", "", _BITS, 1)
    FLIP = Record("address width a", "flip", _BITS, 1, operator.xor)
    BADD = Record("address width a", "bsub", _BIT_SUM, 1, operator.add)
    BSUB = Record("address width a", "badd", _BIT_SUM, 1, operator.sub)


class ArrayOp(_Operation):
    """On a word of the input, of a shared array, or of a constant table."""

    INPUT = Record("index", "", _WORD, 1)
    LOAD = Record("index", "", _WORD, 1)
    LOOKUP = Record("index", "", _WORD, 1)
    STORE = Record("index a", "store", _WORD, 1)  # with the inverse of its `update`


class ControlOp(_Operation):
    """These choose the next instruction."""

    JUMP = Record("")
    BRANCH = Record("a b")
    NEXT = Record("counter last stride")
    CALL = Record("arguments*", "call", _CALL)  # in the other direction
    RET = Record("result*", "", _RETURN)


class OtherOp(_Operation):
    SWAP = Record("a b", "swap")
    CHECK = Record("a b", "check")
    RELEASE = Record("a b")
    OUTPUT = Record("a")
    RANDOM = Record("width")


Arithmetic = WordOp | Comparison
Op = Arithmetic | CellOp | BitOp | ArrayOp | ControlOp | OtherOp
