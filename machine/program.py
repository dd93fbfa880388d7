"""A program: flat instructions, and the bits that each of them keeps alive."""

from collections.abc import Mapping
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from attrs import frozen

from .blocks.structure import For, If, Procedure, While
from .instructions import ControlOp, Instruction
from .words import Operand, Variable, interval_of


class Construct(NamedTuple):
    """Where a loop or an `if` lies. Its test starts at `start`, and goes on at `body` or `end`."""

    node: If | For | While
    start: int
    body: int
    end: int  # after a loop, or at the `else` of an `if`


@frozen(eq=False)
class Code:
    """One direction of one procedure: the instructions from `entry` up to `end`."""

    index: int
    procedure: Procedure
    backward: bool
    entry: int
    end: int
    return_bits: int  # names the call site, and for a subroutine the direction
    frame_bits: int  # the return bits, and the most bits that are live at once
    constructs: tuple[Construct, ...]  # each after those in its test and its body

    @property
    def name(self) -> str:
        return self.procedure.name

    @property
    def title(self) -> str:
        return f"inverse({self.name})" if self.backward else self.name


@frozen(eq=False, slots=False, repr=False)
class Program:
    """What the machine executes. `codes[0]` is the main routine."""

    instructions: tuple[Instruction, ...]
    codes: tuple[Code, ...]
    live: tuple[tuple[Variable, ...], ...]  # the frame's words before each instruction
    shared: tuple[Variable, ...]
    inputs: tuple[Variable, ...]
    catalytic_bits: int  # the declared length of the catalytic tape
    modulus: Operand | None
    tables: tuple[Variable, ...] = ()

    @property
    def size(self) -> int:
        """Its instructions, with one more for each entry of a table."""
        return len(self.instructions) + sum(table.words for table in self.tables)

    @cached_property
    def code_at(self) -> tuple[Code, ...]:
        return tuple(code for code in self.codes for _ in range(code.entry, code.end))

    @cached_property
    def widest_word(self) -> int:
        """The most bits in any word or constant that one step handles."""
        used = (word for i in self.instructions for word in (*i.operands, i.target, i.array))
        parameters = (word for code in self.codes for word in code.procedure.parameters)
        return max((interval_of(w).width for w in (*used, *parameters) if w is not None), default=0)

    @property
    def shared_bits(self) -> int:
        return sum(variable.bits for variable in self.shared)

    @property
    def fixed_bits(self) -> int:
        """The work bits outside all frames: the shared words and the program counter."""
        return self.shared_bits + (self.size - 1).bit_length()

    @property
    def input_bits(self) -> int:
        return sum(variable.bits for variable in self.inputs)

    @cached_property
    def offsets(self) -> Mapping[Variable, int]:
        """The bit at which each input, shared variable and table starts on its tape."""
        return {
            variable: start
            for tape in (self.inputs, self.shared, self.tables)
            for variable, start in zip(tape, accumulate((v.bits for v in tape), initial=0))  # noqa: B905
        }

    def kept(self, pc: int) -> tuple[Variable, ...]:
        """The words that a frame holds while it waits for the call at `pc`."""
        target = self.instructions[pc].target
        return tuple(variable for variable in self.live[pc + 1] if variable is not target)

    @cached_property
    def kept_bits(self) -> Mapping[int, int]:
        """The size of a waiting frame, for each call instruction."""
        return {
            pc: self.code_at[pc].return_bits + sum(variable.width for variable in self.kept(pc))
            for pc, instruction in enumerate(self.instructions)
            if instruction.op is ControlOp.CALL
        }

    def address_bits(self, work_bits: int) -> int:
        """The width of an address tape that reaches every bit of the longest tape."""
        tapes = (self.input_bits, self.catalytic_bits, work_bits, sum(t.bits for t in self.tables))
        return max(1, (max(tapes) - 1).bit_length())
