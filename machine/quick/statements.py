"""Each instruction as lines of Python. They raise before they change anything, or not at all.

What a line raises says nothing: the reference engine then takes that step, and words any fault.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import assert_never

from ..instructions import (
    Arithmetic,
    ArrayOp,
    BitOp,
    CellOp,
    Comparison,
    ControlOp,
    Instruction,
    OtherOp,
    WordOp,
)
from ..instructions.intervals import result_of
from ..program import Program
from ..rings import GF, ring_of
from ..state import LONGEST_OUTPUT
from ..words import Interval, Operand, Variable, interval_of

# Written out because a call takes longer. Any other operation calls its record's function.
_INLINE: dict[Arithmetic, str] = {
    **dict.fromkeys((WordOp.MOV, WordOp.CLAIM), "{}"),
    WordOp.ADD: "{} + {}",
    WordOp.SUB: "{} - {}",
    WordOp.MUL: "{} * {}",
    WordOp.DIV: "{} // {}",
    WordOp.MOD: "{} % {}",
    WordOp.AND: "{} & {}",
    WordOp.OR: "{} | {}",
    WordOp.XOR: "{} ^ {}",
    WordOp.SHL: "{} << {}",
    WordOp.SHR: "{} >> {}",
    Comparison.EQ: "{} == {}",
    Comparison.NE: "{} != {}",
    Comparison.LT: "{} < {}",
    Comparison.LE: "{} <= {}",
    Comparison.GT: "{} > {}",
    Comparison.GE: "{} >= {}",
}
_ANY_WORD = Interval(0, (1 << 64) - 1)


class Statements:
    def __init__(self, program: Program, calling: Callable[[int], list[str]]) -> None:
        """`calling` gives the lines that make the call at an instruction, and leave it in `x`."""
        self._program, self._calling = program, calling
        self.names: dict[Variable, str] = {}
        self.constants: dict[str, object] = {}

    def name(self, word: Operand) -> str:
        if isinstance(word, Variable):
            return self.names.setdefault(word, f"v{len(self.names)}")
        return self._constant(word) if isinstance(word, GF) else f"({int(word)})"

    def _constant(self, value: object) -> str:
        self.constants[name := f"k{len(self.constants)}"] = value
        return name

    def of(self, pc: int) -> list[str]:
        i = self._program.instructions[pc]
        words = list(map(self.name, i.operands))
        # Cells, and the scans for them, belong to one modulus.
        renewal = ["renew()"] if any(w is self._program.modulus for w in i.written) else []
        return renewal + self._lines(pc, i, words)

    def _lines(self, pc: int, i: Instruction, words: list[str]) -> list[str]:
        going = f"at = {i.to}" + ("; continue" if i.to <= pc else "")
        match op := i.op:
            case WordOp() | Comparison():
                return self._assigned(i, self._computed(op, words), result_of(op, i.operands))
            case CellOp():
                return self._on_cells(i, op, words)
            case BitOp():
                field = f"on_bits({self._constant(op)}, {', '.join(words)})"
                return ["renew()", field] if i.writes_tape else self._assigned(i, field, _ANY_WORD)
            case ArrayOp():
                return self._on_array(i, op, words)
            case ControlOp.JUMP:
                return [going]
            case ControlOp.BRANCH:
                return [f"if {_INLINE[i.test].format(*words)}: {going}"]
            case ControlOp.NEXT:
                moved = result_of(WordOp.ADD, i.operands[::2])
                turn = [*self._assigned(i, f"{words[0]} + {words[2]}", moved), going]
                return [f"if {words[0]} != {words[1]}:", *indented(turn)]
            case ControlOp.CALL:
                parameters = self._program.code_at[i.to].procedure.parameters
                checks = self._fitting(i.operands, [word.values for word in parameters])
                result = [f"{self.name(i.target)} = x"] if i.target else []
                return checks + self._calling(pc) + result
            case ControlOp.RET:
                values = self._program.code_at[pc].procedure.result
                checks = self._fitting(i.operands, [values]) if values else []
                return [*checks, f"return {words[0] if words else 0}"]
            case OtherOp.CHECK:
                return [f"if not {_INLINE[i.test].format(*words)}: raise Pause"]
            case OtherOp.RELEASE:
                return [f"if {words[0]} != {words[1]}: raise Pause"]
            case OtherOp.SWAP:
                checks = self._fitting(i.operands[::-1], [word.values for word in i.read])
                return [*checks, "{0}, {1} = {1}, {0}".format(*words)]
            case OtherOp.RANDOM:
                drawn = f"draw(state.random_bits, {words[0]})"
                return [*self._assigned(i, drawn, _ANY_WORD), f"state.random_bits += {words[0]}"]
            case OtherOp.OUTPUT:
                check = f"if len(state.output) >= {LONGEST_OUTPUT}: raise Pause"
                return [check, f"state.output.append({words[0]})"]
            case _:
                assert_never(op)

    def _computed(self, op: Arithmetic | CellOp, words: Sequence[str]) -> str:
        if isinstance(op, Comparison):
            return f"1 if {_INLINE[op].format(*words)} else 0"
        if isinstance(op, WordOp) and op in _INLINE:
            return _INLINE[op].format(*words)
        in_ring = isinstance(op, CellOp) or "field" in op.operands  # where products are slow
        compute = lru_cache(1 << 14)(op.compute) if in_ring else op.compute
        return f"{self._constant(compute)}({', '.join(words)})"

    def _on_cells(self, i: Instruction, op: CellOp, words: list[str]) -> list[str]:
        """`cells` has those in use, which `fetch` has found to be residues on the tape."""
        numbers, p = i.cells(words), words[-1]
        absent = " or ".join(f"{number} not in cells" for number in numbers)
        fetching, cell = f"if {absent}: fetch({', '.join(numbers)})", f"cells[{words[0]}]"
        ring = ring_of(i.operands[-1])
        match op:
            case CellOp.PROBE:
                return self._assigned(i, f"probe({words[0]})", Interval(0, 1))
            case CellOp.CREAD:
                return [fetching, *self._assigned(i, cell, ring.values)]
            case CellOp.CSWAP:
                return [fetching, "{0}, {1} = {1}, {0}".format(cell, f"cells[{words[1]}]")]
            case CellOp.CMAP:
                assert i.table
                return [fetching, f"{cell} = {self.name(i.table)}[{words[1]} + {cell}]"]
            case CellOp.CADD | CellOp.CSUB if ring.field:
                return [fetching, f"{cell} ^= {words[1]}"]
            case CellOp.CADD | CellOp.CSUB:
                sign = "+" if op is CellOp.CADD else "-"
                return [fetching, f"{cell} = ({cell} {sign} {words[1]}) % {p}"]
            case CellOp.CMUL | CellOp.CDIV:
                trial, new = (self._computed(op, [old, *words[1:]]) for old in ("1", cell))
                return [trial, fetching, f"{cell} = {new}"]  # no unit, no cell touched
            case _:
                assert_never(op)

    def _on_array(self, i: Instruction, op: ArrayOp, words: list[str]) -> list[str]:
        assert i.array
        check = self._fitting(i.operands[:1], [Interval(0, i.array.words - 1)])
        word = f"{self.name(i.array)}[{words[0]}]"
        match op:
            case ArrayOp.INPUT | ArrayOp.LOAD | ArrayOp.LOOKUP:
                return check + self._assigned(i, word, i.array.values)
            case ArrayOp.STORE:
                new = self._computed(i.update, i.combined(word, words[1]))
                found = result_of(i.update, i.combined(i.array, i.operands[1]))
                return check + _checked(word, i.array.values, new, found)
            case _:
                assert_never(op)

    def _assigned(self, i: Instruction, value: str, found: Interval) -> list[str]:
        assert i.target
        return _checked(self.name(i.target), i.target.values, value, found)

    def _fitting(self, words: Sequence[Operand], ranges: Sequence[Interval]) -> list[str]:
        pairs = zip(words, ranges, strict=True)
        return [line for w, due in pairs for line in _check(self.name(w), due, interval_of(w))]


def _check(value: str, allowed: Interval, found: Interval) -> list[str]:
    sides = [f"{value} < {allowed.low}"] if found.low < allowed.low else []
    sides += [f"{value} > {allowed.high}"] if found.high > allowed.high else []
    return [f"if {' or '.join(sides)}: raise Pause"] if sides else []


def _checked(place: str, allowed: Interval, value: str, found: Interval) -> list[str]:
    check = _check("x", allowed, found)
    return [f"x = {value}", *check, f"{place} = x"] if check else [f"{place} = {value}"]


def indented(lines: Sequence[str]) -> list[str]:
    return [f" {line}" for line in lines]
