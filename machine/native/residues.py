"""Finds the cells that need no check where they are used, because a cache has checked them.

A locator is a cached function whose every result is at once used as a register's cell. Its entry
is made only if that cell is in reach and holds a residue, and is dropped when that may change.
"""

from collections.abc import Collection

from ..blocks.effects import VALIDITY
from ..instructions import Arithmetic, ArrayOp, CellOp, Instruction, OtherOp
from ..program import Code, Program
from ..words import Operand


class Residues:
    def __init__(self, program: Program, unstoppable: Collection[Code]) -> None:
        """`unstoppable` are the cached functions that compiled code never stops in."""
        self._program, self._unstoppable = program, unstoppable
        self._joins = {i.to for i in program.instructions}
        uses = {
            pc: (program.code_at[i.to], self._use(pc))
            for pc, i in enumerate(program.instructions)
            if i.callee and program.code_at[i.to] in unstoppable
        }
        self.locators = {c for c in unstoppable if VALIDITY in c.procedure.effects.reads}
        self.locators -= {callee for callee, use in uses.values() if use is None}
        self.checked = {use for callee, use in uses.values() if callee in self.locators}

    def _use(self, call: int) -> tuple[int, Operand] | None:
        """The instruction that is certain to use the call's result as a cell, and the result."""
        cell, pc = self._program.instructions[call].target, call + 1
        while cell is not None and pc not in self._joins:
            i = self._program.instructions[pc]
            if i.op is not CellOp.PROBE and cell in i.cells(i.operands):
                return pc, cell
            if not self._passes(i) or any(v is cell or v.home != "frame" for v in i.written):
                break
            pc += 1
        return None

    def _passes(self, i: Instruction) -> bool:
        if i.callee:
            return self._program.code_at[i.to] in self._unstoppable
        return isinstance(i.op, Arithmetic) or i.op in (
            OtherOp.CHECK,
            CellOp.CREAD,
            ArrayOp.INPUT,
            ArrayOp.LOAD,
            ArrayOp.LOOKUP,
        )
