"""One step of the machine."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeVar

from attrs import frozen

from ..words import Operand, Variable
from .lines import Line as Line
from .operations import Arithmetic as Arithmetic
from .operations import ArrayOp as ArrayOp
from .operations import BitOp as BitOp
from .operations import CellOp as CellOp
from .operations import Comparison as Comparison
from .operations import ControlOp as ControlOp
from .operations import Op as Op
from .operations import OtherOp as OtherOp
from .operations import WordOp as WordOp

if TYPE_CHECKING:
    from ..blocks.structure import Procedure

WIDEST_FIELD = 62
_Value = TypeVar("_Value")


@frozen(eq=False)
class Instruction:
    op: Op
    line: Line
    target: Variable | None = None
    operands: tuple[Operand, ...] = ()
    array: Variable | None = None  # what an access to a tape indexes
    table: Variable | None = None  # `cmap` replaces a cell's x by table[row + x]
    inverse_table: Variable | None = None
    bank: Any = None  # the language's `Registers` whose cell it is. It changes no instruction
    test: Comparison = Comparison.EQ  # of the first two operands, where they are compared
    update: WordOp = WordOp.MOV  # how `store` combines its word with the array's
    message: str = ""  # what a failed `check` reports
    callee: Procedure | None = None
    backward: bool = False  # a call runs the callee's inverse
    to: int = -1  # where `jump`, `branch`, `next` and `call` go
    glue: bool = False  # a jump or return that the layout needs, and that no statement asks for

    @property
    def read(self) -> list[Variable]:
        return [operand for operand in self.operands if isinstance(operand, Variable)]

    @property
    def written(self) -> list[Variable]:
        """The single words that the instruction may change."""
        if self.op is OtherOp.SWAP:
            return self.read
        return [] if self.target is None else [self.target]

    @property
    def writes_tape(self) -> bool:
        return isinstance(self.op, CellOp | BitOp) and self.target is None

    def cells(self, operands: Sequence[_Value]) -> Sequence[_Value]:
        """Of its operands, or of their values, those that number cells."""
        return operands[: self.op.operands.count("cell")]

    def combined(self, old: _Value, word: _Value) -> Sequence[_Value]:
        """The operands of a `store`'s update."""
        return (word,) if self.update is WordOp.MOV else (old, word)

    def successors(self, pc: int) -> tuple[int, ...]:
        """What can follow within the same routine, if this instruction stands at `pc`."""
        if self.op is ControlOp.RET:
            return ()
        if self.op is ControlOp.JUMP:
            return (self.to,)
        return (pc + 1,) if self.callee or self.to < 0 else (pc + 1, self.to)


def checking(line: Line, test: Comparison, a: Operand, b: Operand, message: str) -> Instruction:
    """It faults with `message` unless the test holds."""
    return Instruction(OtherOp.CHECK, line, None, (a, b), test=test, message=message)


def failing(line: Line, message: str) -> Instruction:
    return checking(line, Comparison.NE, 0, 0, message)
