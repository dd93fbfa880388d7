"""What the engines can hold. Larger programs assemble, for predictions, but do not run."""

from functools import lru_cache

from ..errors import OverBudget
from ..instructions import Arithmetic, ArrayOp, Instruction, Line
from ..instructions.intervals import result_of
from ..program import Program
from ..words import LARGEST_MODULUS, LARGEST_WORD, Interval, interval_of

LONGEST_TAPE = 1 << 26
MOST_WORDS = 1 << 24
_WORD = Interval(-LARGEST_WORD, LARGEST_WORD)


def check_capacity(program: Program) -> None:
    reason, line = excess(program)
    if reason:
        raise OverBudget(line.blame(reason) if line else reason)


@lru_cache(maxsize=1)
def excess(program: Program) -> tuple[str, Line | None]:
    """What is too large, if anything is, and the line that needs it."""
    if program.catalytic_bits > LONGEST_TAPE:
        return f"the engines hold at most {LONGEST_TAPE:,} catalytic bits", None
    if sum(word.words for word in program.shared + program.inputs + program.tables) > MOST_WORDS:
        return f"the engines hold at most {MOST_WORDS:,} shared and input words", None
    if program.modulus is not None and interval_of(program.modulus).high > LARGEST_MODULUS:
        return f"the engines hold a modulus of at most {LARGEST_MODULUS:,}", None
    for instruction in program.instructions:
        for values in _words(instruction):
            if not _WORD.covers(values):
                reason = f"this may need a word of {values.width} bits, and the engines' have 63"
                return reason, instruction.line
    return "", None


def _words(i: Instruction) -> list[Interval]:
    words = [interval_of(word) for word in (*i.operands, i.target, i.array) if word is not None]
    if i.callee:
        words += [parameter.values for parameter in i.callee.parameters]
    if isinstance(i.op, Arithmetic):
        words.append(result_of(i.op, i.operands))
    elif i.op is ArrayOp.STORE and i.array:
        words.append(result_of(i.update, (i.array, i.operands[1])))
    return words
