"""Shows from the instructions that it makes no difference where a bank's registers lie.

That holds if the rest of the program reaches the tape only at cells that `locate` names, uses a
cell's number for nothing else, and leaves alone all that the set-up and `locate` depend on.
"""

from ...machine import Program
from ...machine.blocks.effects import CATALYTIC, VALIDITY
from ...machine.instructions import ArrayOp, BitOp, CellOp, Comparison, Instruction, OtherOp, WordOp
from ...machine.stepping.places import Places
from ...machine.words import Operand
from ...programs.shared.registers_program import Bank
from .calls import reachable
from .report import Unproved


def banks_of(program: Program) -> list[Bank]:
    """Those whose registers are found by a routine."""
    banks = dict.fromkeys(i.bank for i in program.instructions)
    return [bank for bank in banks if isinstance(bank, Bank) and bank.locate]


class Placing:
    """The routines of the program's one bank. Raises Unproved unless they keep to the above."""

    def __init__(self, program: Program) -> None:
        self.program, places, (self.bank, *others) = program, Places(program), banks_of(program)
        set_ups, self.locators = (
            places.codes_of(self.bank.prepared),
            places.codes_of(self.bank.locate),
        )
        if others or sorted(code.backward for code in set_ups) != [False, True]:
            raise Unproved("it does not prepare one bank of registers and undo that")
        self.prepare, self.undo = sorted(set_ups, key=lambda code: code.backward)
        own = [*set_ups, *self.locators]
        effects, inside = self.prepare.procedure.effects, reachable(program, own)
        private = (effects.reads | effects.writes) - CATALYTIC - {program.modulus}
        allowed = private | {VALIDITY, program.modulus}
        if (
            self.prepare.procedure.parameters
            or program.modulus in effects.writes
            or any(i.op is ArrayOp.INPUT for i in inside)
            or any(
                c.procedure.effects.writes or c.procedure.effects.reads - allowed
                for c in self.locators
            )
        ):
            raise Unproved("its set-up depends on more than the tape and the modulus")
        outside = reachable(program, program.codes[:1], leaving_out=own)
        self._cells: set[Operand | None] = {i.target for i in outside if self._locates(i)}
        for i in outside:
            if i.op is WordOp.MOV and i.operands[0] in self._cells:
                self._cells.add(i.target)
        for i in outside:
            if private.intersection((*i.read, i.target, i.array)) or not self._is_blind(i):
                raise Unproved(f"it may depend on where the registers lie ({places.where(i.line)})")
        for pc, kept in enumerate(program.live):
            callee = program.instructions[pc].callee
            if callee and VALIDITY in callee.effects.writes and self._cells.intersection(kept):
                raise Unproved("a register is in use while the registers move")

    def _locates(self, i: Instruction) -> bool:
        return bool(i.callee) and self.program.code_at[i.to] in self.locators

    def _is_blind(self, i: Instruction) -> bool:
        """Whether it does the same wherever the registers lie."""
        are_cells = [word in self._cells for word in i.operands]
        if i.target and i.target in self._cells:
            copies = i.op is WordOp.MOV and all(are_cells)
            found = self._locates(i) and not any(are_cells) and i.bank is None
            source = i.callee.result if i.callee else i.read[0].values if copies else None
            fits = bool(source and i.target.values.covers(source))
            return i.target.home == "frame" and fits and (copies or found)
        if i.op is OtherOp.CHECK and all(are_cells):
            return i.test in (Comparison.EQ, Comparison.NE)
        if isinstance(i.op, CellOp):
            return are_cells == [name == "cell" for name in i.op.operands]
        return not isinstance(i.op, BitOp) and not any(are_cells)
