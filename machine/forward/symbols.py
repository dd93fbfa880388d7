"""Finds the shared words that summaries can keep as symbols, so that they outlast a new value.

Such a word is only copied, compared with 0, and used as a factor in an update. So the path of a
call, and with it every count, depends on nothing but whether the word is 0.
"""

from collections.abc import Collection, Sequence

from ..instructions import CellOp, Comparison, ControlOp, Instruction, OtherOp, WordOp
from ..program import Code, Program
from ..words import Interval, Operand, Variable, interval_of
from .memory import SYMBOL

_ADDITIONS = (CellOp.CADD, CellOp.CSUB)


def copies_of(
    word: Variable, program: Program, codes: Sequence[Code], inlined: Collection[Code]
) -> set[Operand]:
    """The words that may hold its value in these routines. None do, if it is no symbol."""
    if word.length is not None or word is program.modulus:
        return set()
    own = [(code, i) for code in codes for i in program.instructions[code.entry : code.end]]
    copies: set[Operand] = {word}
    returning: set[Code] = set()
    moves: set[tuple[Interval, Interval | None]] = set()
    count = 0
    while count != (count := len(copies) + len(returning)):
        for code, i in own:
            moved = i.op in (WordOp.MOV, WordOp.CLAIM, ControlOp.RET) and copies & {*i.operands}
            if i.target and (moved or (i.callee and program.code_at[i.to] in returning)):
                copies.add(i.target)
                source = i.callee.result if i.callee else interval_of(i.operands[0])
                moves.add((source or i.target.values, i.target.values))
            elif moved:
                returning.add(code)
                moves.add((interval_of(i.operands[0]), code.procedure.result))
    # A tracer holds a number beyond all residues in these words, which no check may see.
    fine = (
        all(code in inlined for code in returning)
        and all(isinstance(copy, Variable) and copy.home == "frame" for copy in copies - {word})
        and all(Interval(0, SYMBOL - 1).covers(interval_of(copy)) for copy in copies)
        and all(to and to.covers(source) for source, to in moves)
        and all(
            _is_harmless(i, copies, [i for _, i in own]) for _, i in own if copies & {*i.operands}
        )
    )
    return copies if fine else set()


def _is_harmless(i: Instruction, copies: set[Operand], own: Sequence[Instruction]) -> bool:
    others = [word for word in i.operands if word not in copies]
    if i.op in (ControlOp.BRANCH, OtherOp.CHECK):
        return i.test in (Comparison.EQ, Comparison.NE) and others == [0]
    if i.op in _ADDITIONS:
        return i.operands[0] not in copies
    if i.op is WordOp.MUL and len(others) == 1:
        sources = {each.op for each in own if others[0] in each.written}
        uses = {each.op for each in own if i.target in each.operands}
        is_given = any(others[0] in each.callee.parameters for each in own if each.callee)
        return sources == {CellOp.CREAD} and uses <= {*_ADDITIONS} and not is_given
    return i.op in (WordOp.MOV, WordOp.CLAIM, ControlOp.RET)
