"""Mistakes that show only in a whole program. Each message names the user's own line."""

import warnings
from collections.abc import Iterator, Sequence
from functools import lru_cache

from ..errors import DefinitionError
from ..instructions import CellOp, ControlOp, Instruction, Line, OtherOp
from ..program import Code, Program
from ..words import Operand, Variable

States = frozenset[bool]  # whether the registers are prepared, on the ways that lead somewhere


def check_one_tape(codes: Sequence[Code], instructions: Sequence[Instruction]) -> None:
    first: dict[str, tuple[object, Line]] = {}
    for i, line in _in_order(codes, instructions):
        uses: dict[str, object] = {}
        if isinstance(i.op, CellOp):
            uses["modulus"] = _modulus(i.operands[-1])
        if i.array and i.array.home == "catalytic":
            uses["catalytic tape"] = i.array
        for kind, used in uses.items():
            earlier, there = first.setdefault(kind, (used, line))
            if used == earlier:
                continue
            if isinstance(used, tuple) and isinstance(earlier, tuple):
                reason = (
                    f"this uses a second modulus, {used[1]}, and {there} uses {earlier[1]}. A"
                    " program has one catalytic tape and one modulus; for several in turn, give"
                    " `allocate` a shared word, and change it between blocks of `prepared()`"
                )
            else:
                reason = (
                    f"this uses a second tape, beside that of {there}. A program has one catalytic"
                    " tape and one modulus: allocate all its registers at once"
                )
            raise DefinitionError(line.blame(reason))


def _modulus(p: Operand) -> tuple[Operand, str]:
    if isinstance(p, Variable):
        return p, f"`{p.name}`"
    return p, repr(p) if p.bit_length() < 100 else f"one of {p.bit_length():,} bits"


def _in_order(
    codes: Sequence[Code], instructions: Sequence[Instruction]
) -> Iterator[tuple[Instruction, Line]]:
    """Each instruction as a reader of the program meets it, with the user's line that led there."""
    at, seen = {code.entry: code for code in codes}, {0}

    def visit(code: Code, caller: Line | None) -> Iterator[tuple[Instruction, Line]]:
        for i in instructions[code.entry : code.end]:
            line = caller if code.procedure.built_in else i.line
            yield i, line or i.line
            if i.callee and i.to not in seen:
                seen.add(i.to)
                yield from visit(at[i.to], line)

    return visit(codes[0], None)


@lru_cache(maxsize=1)
def unprepared_use(program: Program) -> Line | None:
    """A use of a register that no set-up comes before. It is wrong on every tape."""
    for bank in {i.bank for i in program.instructions if getattr(i.bank, "prepared", None)}:
        # Mod a power of two any bits are residues, and the set-up changes nothing.
        needed = isinstance(bank.modulus, Variable) or bank.modulus.bit_count() > 1
        if needed and (line := _Preparation(program, bank).first_use_without()):
            return line
    return None


def check_result(program: Program) -> None:
    """Any routine may be assembled and listed. This matters only to a run."""
    main = program.codes[0]
    if not main.procedure.result:
        return
    line = next(i.line for i in program.instructions[: main.end] if i.op is ControlOp.RET)
    message = line.blame(
        f"the value that {main.name} returns goes nowhere: a run's answer is what its drivers"
        " write with output(…)"
    )
    is_silent = all(i.op is not OtherOp.OUTPUT for i in program.instructions)
    if main.procedure.kind == "driver" and is_silent:
        raise DefinitionError(message)
    warnings.warn(message, stacklevel=3)


class _Preparation:
    """Follows every way through the program, to see where the registers of `bank` exist."""

    def __init__(self, program: Program, bank: object) -> None:
        self._program, self._bank = program, bank
        self._set_up = bank.prepared.definition.source.lines  # type: ignore[attr-defined]
        self._before: dict[tuple[Code, bool], dict[int, States]] = {}
        self._after: dict[tuple[Code, bool], States] = {}

    def first_use_without(self) -> Line | None:
        main, known = self._program.codes[0], None
        while known != self._after:  # what a recursion leaves is found round by round
            known, self._before = dict(self._after), {}
            self._follow(main, False)
        return self._unprepared(main, None, set())

    def _follow(self, code: Code, prepared: bool) -> States:
        key, at = (code, prepared), self._program.instructions
        if code.procedure.source is self._set_up:
            return frozenset([not code.backward])
        if key not in self._before:
            before = self._before[key] = {code.entry: frozenset([prepared])}
            waiting = [code.entry]
            while waiting:
                i = at[pc := waiting.pop()]
                states = before[pc]
                if i.callee:
                    callee = self._program.code_at[i.to]
                    states = States().union(*(self._follow(callee, each) for each in states))
                if i.op is ControlOp.RET:
                    self._after[key] = self._after.get(key, States()) | states
                for to in i.successors(pc):
                    if not states <= before.get(to, States()):
                        before[to] = before.get(to, States()) | states
                        waiting.append(to)
        return self._after.get(key, States())

    def _unprepared(self, code: Code, caller: Line | None, seen: set[Code]) -> Line | None:
        """A use that only ways without the set-up reach."""
        seen.add(code)
        for pc, states in sorted(self._before.get((code, False), {}).items()):
            i = self._program.instructions[pc]
            # A routine that is also called inside may tell the two cases apart by an argument.
            if True in states or ((code, True) in self._before and self._is_guarded(code, pc)):
                continue
            line = caller if code.procedure.built_in else i.line
            if i.bank is self._bank:
                return line or i.line
            fresh = i.callee and self._program.code_at[i.to] not in seen
            if fresh and (found := self._unprepared(self._program.code_at[i.to], line, seen)):
                return found
        return None

    def _is_guarded(self, code: Code, pc: int) -> bool:
        earlier = self._program.instructions[code.entry : pc]
        return any(
            i.op is ControlOp.RET or (i.op in (ControlOp.BRANCH, ControlOp.JUMP) and i.to > pc)
            for i in earlier
        )
