"""The instruction set. docs/machine.md describes each instruction; reference.py defines it."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from attrs import frozen

from .. import rings
from ..words import Operand, Variable
from .lines import cell_name

if TYPE_CHECKING:
    from ..blocks.structure import Procedure

COMPARISONS: dict[str, Callable[[int, int], bool]] = {
    "eq": operator.eq,
    "ne": operator.ne,
    "lt": operator.lt,
    "le": operator.le,
    "gt": operator.gt,
    "ge": operator.ge,
}
OPPOSITE = {"eq": "ne", "ne": "eq", "lt": "ge", "ge": "lt", "le": "gt", "gt": "le"}


def _scale(value: int, factor: int) -> int:
    if factor == 0:
        raise ArithmeticError("multiplying by zero cannot be undone")
    return value * factor


def _unscale(value: int, factor: int) -> int:
    if value % factor:
        raise ArithmeticError(f"dividing {value} by {factor} loses a remainder")
    return value // factor


# The instructions that compute their target from their operands and do nothing else.
ARITHMETIC: dict[str, Callable[..., int]] = {
    "mov": int,
    "claim": int,
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "div": operator.floordiv,
    "mod": operator.mod,
    "and": operator.and_,
    "or": operator.or_,
    "xor": operator.xor,
    "shl": operator.lshift,
    "shr": operator.rshift,
    "min": min,
    "max": max,
    "bitlen": int.bit_length,
    "scale": _scale,
    "unscale": _unscale,
    "fmul": rings.times,
    "fdiv": rings.over,
    **COMPARISONS,
}


def _scale_cell(value: int, factor: int, p: int) -> int:
    rings.reciprocal(factor, p)  # or there would be no way back
    return rings.times(value, factor, p)


# What a cell becomes, from what it holds, a word and the modulus.
CELL_UPDATES: dict[str, Callable[[int, int, int], int]] = {
    "cadd": rings.plus,
    "csub": rings.minus,
    "cmul": _scale_cell,
    "cdiv": rings.over,
}
CELL_WRITES = frozenset({*CELL_UPDATES, "cswap"})
# These take cell numbers, and the modulus as their last operand.
CELL_OPS = CELL_WRITES | {"probe", "cread"}

# How a raw field is combined with a word. These and `peek` take an address and a width.
BIT_UPDATES = {"flip": "xor", "badd": "add", "bsub": "sub"}
BIT_OPS = frozenset({*BIT_UPDATES, "peek"})

# How many times an instruction sends a head to the address on the address tape.
JUMPS = {**dict.fromkeys(CELL_OPS | BIT_OPS | {"input", "load", "store", "lookup"}, 1), "cswap": 2}

WIDEST_FIELD = 62


@frozen
class Line:
    """Where an instruction came from."""

    file: str
    number: int
    text: str

    def __str__(self) -> str:
        return f"{cell_name(self.file) or self.file}, line {self.number}"

    def blame(self, reason: str) -> str:
        return f"{self}: {reason}\n    {self.text.strip()}"


@frozen(eq=False)
class Instruction:
    """One step of the machine."""

    op: str
    line: Line
    target: Variable | None = None
    operands: tuple[Operand, ...] = ()
    array: Variable | None = None  # what an access to a tape indexes
    bank: Any = None  # the language's `Registers` whose cell it is. It changes no instruction
    mode: str = ""  # the comparison of `branch` and `check`, or how `store` combines
    message: str = ""  # what a failed `check` reports
    callee: Procedure | None = None
    backward: bool = False  # a call runs the callee's inverse
    to: int = -1  # where `jump`, `branch`, `next` and `call` go

    @property
    def read(self) -> list[Variable]:
        return [operand for operand in self.operands if isinstance(operand, Variable)]

    @property
    def written(self) -> list[Variable]:
        """The single words that the instruction may change."""
        if self.op == "swap":
            return self.read
        return [] if self.target is None else [self.target]

    def successors(self, pc: int) -> tuple[int, ...]:
        """What can follow within the same routine, if this instruction stands at `pc`."""
        if self.op == "ret":
            return ()
        if self.op == "jump":
            return (self.to,)
        return (pc + 1, self.to) if self.op in ("branch", "next") else (pc + 1,)
