"""Decides from a routine's own instructions whether it is affine in the registers.

A word is *varying* if it may depend on what a register holds. In a routine that passes, such a
word stays in its frame, cannot overflow, and only ever ends up added to a register.
"""

from ..blocks.effects import CONTENTS
from ..instructions import BitOp, CellOp, Comparison, ControlOp, Instruction, OtherOp, WordOp
from ..instructions.intervals import result_of
from ..program import Code, Program
from ..rings import ring_of
from ..words import Interval, Operand, interval_of

_UNREPEATABLE = (OtherOp.OUTPUT, OtherOp.RANDOM, *BitOp)
_POLYNOMIAL = (
    *(
        WordOp.MOV,
        WordOp.CLAIM,
        WordOp.ADD,
        WordOp.SUB,
        WordOp.MUL,
        WordOp.MOD,
        WordOp.XOR,
        WordOp.FMUL,
    ),
    *(CellOp.CADD, CellOp.CSUB, ControlOp.CALL, ControlOp.RET, OtherOp.CHECK, OtherOp.RELEASE),
)


def varying_words(program: Program, code: Code) -> dict[Operand, Instruction] | None:
    """Each varying word, with the one instruction that computes it. None if it is not affine."""
    own = program.instructions[code.entry : code.end]
    varying: dict[Operand, Instruction] = {}
    for i in own:
        if i.op in _UNREPEATABLE or i.op is CellOp.CMAP or program.modulus in i.written:
            return None
        if i.target and (i.op is CellOp.CREAD or any(word in varying for word in i.operands)):
            varying[i.target] = i
    for pc, i in enumerate(own, code.entry):
        # The copies of a set-up share their instructions, and each serves the code that follows.
        if any(varying.get(word, i) is not i for word in i.written):
            return None
        writes = i.callee and CONTENTS in i.callee.effects.writes
        if writes and any(word in varying for word in program.kept(pc)):
            return None
        if not _is_linear(i, varying, program.modulus):
            return None
    return None if any(word in varying for word in code.procedure.parameters) else varying


def may_be_polynomial(program: Program, code: Code) -> bool:
    """A quick look, which spares the attempt where a register's value is plainly tested."""
    varying: set[Operand | None] = set()
    for i in program.instructions[code.entry : code.end]:
        varies = any(word in varying for word in i.operands)
        if (
            i.op in _UNREPEATABLE
            or program.modulus in i.written
            or (varies and i.op not in _POLYNOMIAL)
        ):
            return False
        if varies or i.op is CellOp.CREAD:
            varying.add(i.target)
    return True


def _is_linear(i: Instruction, varying: dict[Operand, Instruction], p: Operand | None) -> bool:
    varies = [word in varying for word in i.operands]
    if isinstance(i.op, CellOp):
        # The kernels compute mod p. A cell's number, and what it is scaled by, must not vary.
        if ring_of(i.operands[-1]).field or any(
            varies[: 1 if i.op in (CellOp.CADD, CellOp.CSUB) else 2]
        ):
            return False
        return i.op is not CellOp.CREAD or _holds(
            i, Interval(0, interval_of(i.operands[-1]).high - 1)
        )
    if not any(varies):
        return True
    if i.op in (OtherOp.RELEASE, OtherOp.CHECK) and i.test is Comparison.EQ:
        # The check that a value is still what it was. The tracer compares what went into both.
        return all(varies) and len({_origin(word, varying) for word in i.operands}) == 1
    if not isinstance(i.op, WordOp):
        return False
    linear = {
        WordOp.MUL: not all(varies),
        WordOp.MOD: i.operands[-1] == p,
        WordOp.SHL: not varies[-1] and Interval(0, 62).covers(interval_of(i.operands[-1])),
    }.get(i.op, i.op in (WordOp.MOV, WordOp.CLAIM, WordOp.ADD, WordOp.SUB))
    return linear and _holds(i, result_of(i.op, i.operands))


def _holds(i: Instruction, values: Interval) -> bool:
    word = i.target
    return bool(word and word.home == "frame" and word not in i.read and word.values.covers(values))


def _origin(word: Operand, varying: dict[Operand, Instruction]) -> Instruction:
    i = varying[word]
    return _origin(i.operands[0], varying) if i.op in (WordOp.MOV, WordOp.CLAIM) else i
