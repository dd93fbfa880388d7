"""Finds the routines whose calls differ only in their cells when their vectors are exchanged."""

from ..blocks.effects import CONTENTS
from ..instructions import CellOp, Comparison, Instruction, OtherOp, WordOp
from ..instructions.intervals import result_of
from ..language.storage import Vector, Vectors
from ..program import Code, Program
from ..words import Interval, Operand, interval_of


def exchangeable(program: Program) -> dict[Code, Vectors]:
    """Those that use only the vectors which they are given, with the family of these."""
    found = {}
    for code in program.codes:
        families = {v.family for v in code.procedure.arguments.values() if isinstance(v, Vector)}
        if len(families) == 1:
            found[code] = families.pop()
    while unsuited := [code for code in found if not _only_addresses(program, code, found)]:
        found = {code: family for code, family in found.items() if code not in unsuited}
    return found


def names_of(code: Code) -> list[Operand]:
    """The parameters that say which vectors are meant."""
    names = [v.name for v in code.procedure.arguments.values() if isinstance(v, Vector)]
    return [word for word in code.procedure.parameters if word in names]


def _only_addresses(program: Program, code: Code, found: dict[Code, Vectors]) -> bool:
    """Whether every cell is a name times the vectors' length plus a row, and nothing else is."""
    family, names = found[code], names_of(code)
    own = program.instructions[code.entry : code.end]
    cells = Interval(family.start, family.start + family.count * family.length - 1)
    addresses: set[Operand | None] = set()
    for i in own:
        if any(word in names or word in addresses for word in i.operands) and not i.callee:
            addresses.add(i.target if isinstance(i.op, WordOp) else None)
    addresses.discard(None)

    def is_cell(word: Operand) -> bool:
        return word in addresses and cells.covers(interval_of(word))

    def is_fine(i: Instruction) -> bool:
        named = [word for word in i.operands if word in names or word in addresses]
        if {*i.written} & {*names, *addresses}:
            moved = i.op in (WordOp.ADD, WordOp.MOV) and len(named) == 1 and named[0] in addresses
            scaled = (
                i.op is WordOp.MUL and i.operands[0] in names and i.operands[1] == family.length
            )
            if (
                not (isinstance(i.op, WordOp) and i.target and (moved or scaled))
                or i.target in names
            ):
                return False
            return i.target.home == "frame" and i.target.values.covers(result_of(i.op, i.operands))
        if i.callee and CONTENTS in i.callee.effects.reads | i.callee.effects.writes:
            callee = program.code_at[i.to]
            given = zip(i.callee.parameters, i.operands, strict=True)
            vectors = [word for parameter, word in given if parameter in names_of(callee)]
            return found.get(callee) == family and named == vectors and {*named} <= {*names}
        if isinstance(i.op, CellOp):
            is_register = i.op is not CellOp.PROBE and named == [*i.cells(i.operands)]
            return is_register and all(map(is_cell, named))
        if named and i.op is OtherOp.CHECK and i.test in (Comparison.EQ, Comparison.NE):
            return all(map(is_cell, i.operands))
        return not named

    whole = Interval(0, family.count - 1)
    return all(interval_of(name) == whole for name in names) and all(map(is_fine, own))
