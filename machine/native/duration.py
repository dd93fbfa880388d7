"""Bounds on the steps of one call, read from the instructions."""

import math

from ..instructions import ControlOp, Instruction, WordOp
from ..program import Code, Program
from ..words import Operand, Variable


def longest_calls(program: Program) -> dict[Code, float]:
    """The most steps that each routine can take: infinite with a `while` loop or recursion."""
    longest: dict[Code, float] = {}

    def visit(code: Code) -> float:
        if code not in longest:
            longest[code] = math.inf  # what a recursive call finds
            own = program.instructions[code.entry : code.end]
            steps = [1 + visit(program.code_at[i.to]) if i.callee else 1.0 for i in own]
            for k, i in enumerate(own):
                if not i.callee and 0 <= (head := i.to - code.entry) <= k:
                    turns = _turns(own, head, i)
                    steps[head : k + 1] = [each * turns for each in steps[head : k + 1]]
            longest[code] = sum(steps)
        return longest[code]

    for code in program.codes:
        visit(code)
    return longest


def _turns(own: tuple[Instruction, ...], head: int, back: Instruction) -> float:
    """How often the loop from `head` to `back` can go round."""
    if back.op is not ControlOp.NEXT or back.target is None:
        return math.inf
    (first_base, first), (last_base, last) = (
        _offset(own, end) for end in (own[head - 1].operands[0], back.operands[1])
    )
    low, high = back.target.values
    return 1 + (abs(last - first) if first_base is last_base else high - low)


def _offset(own: tuple[Instruction, ...], word: Operand) -> tuple[object, int]:
    """The word as a constant away from some value that is assigned only once."""
    if not isinstance(word, Variable):
        return None, word
    sources = [i for i in own if word in i.written]
    if word.home != "frame" or sources[1:]:
        return object(), 0
    match sources:
        case [
            Instruction(op=WordOp.ADD | WordOp.SUB as op, operands=(Variable() as a, int(b)))
        ] if a is not word:
            base, distance = _offset(own, a)
            return base, distance + (b if op is WordOp.ADD else -b)
    return word, 0
