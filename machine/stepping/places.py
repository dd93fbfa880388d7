"""Where things are in a program: lines, routines, names, and what writes each of them."""

import os
from collections.abc import Iterable

from ..errors import InputError
from ..instructions import ArrayOp, CellOp, ControlOp, Line, Op
from ..instructions.lines import short_names
from ..language.routine import Routine
from ..language.storage import Registers
from ..program import Code, Program
from ..words import Variable


class Places:
    def __init__(self, program: Program) -> None:
        self.program = program
        instructions = program.instructions
        self.files = short_names(i.line.file for i in instructions)
        used = (i.bank for i in instructions if i.op is not CellOp.PROBE)
        self.banks: list[Registers] = [bank for bank in dict.fromkeys(used) if bank]
        self.locators = {code for bank in self.banks for code in self.codes_of(bank.locate)}
        self.line_starts = frozenset(self._line_starts())
        # No source line shows the call that finds a register's cell, so line steps pass over it.
        self.line_stops = frozenset(
            pc for pc in self.line_starts if program.code_at[pc] not in self.locators
        )
        self.tape_writes = frozenset(pc for pc, i in enumerate(instructions) if i.writes_tape)
        self.names: dict[Variable, str] = {}
        for variable in program.shared + program.inputs:
            namesakes = sum(other.name == variable.name for other in self.names)
            self.names[variable] = variable.name + (f"_{namesakes + 1}" if namesakes else "")

    def _line_starts(self) -> Iterable[int]:
        instructions = self.program.instructions
        yield from (code.entry for code in self.program.codes)
        for pc, instruction in enumerate(instructions):
            for to in instruction.successors(pc):
                is_new = instructions[to].line != instruction.line
                arrives = is_new or instruction.op is ControlOp.JUMP
                if arrives and not instructions[to].glue:
                    yield to

    def with_op(self, *ops: Op) -> frozenset[int]:
        return frozenset(pc for pc, i in enumerate(self.program.instructions) if i.op in ops)

    def codes_of(self, routine: Routine | None) -> list[Code]:
        lines = routine and routine.definition.source.lines
        return [code for code in self.program.codes if code.procedure.source is lines]

    def calls_of(self, codes: Iterable[Code]) -> frozenset[int]:
        entries = {code.entry for code in codes}
        calls = self.with_op(ControlOp.CALL)
        return frozenset(pc for pc in calls if self.program.instructions[pc].to in entries)

    def returns_of(self, codes: Iterable[Code]) -> frozenset[int]:
        wanted, returns = set(codes), self.with_op(ControlOp.RET)
        return frozenset(pc for pc in returns if self.program.code_at[pc] in wanted)

    def writers(self, variables: Iterable[object]) -> frozenset[int]:
        """The instructions after which one of `variables` may hold something new."""
        wanted, found = set(variables), set()
        for pc, i in enumerate(self.program.instructions):
            if i.callee and wanted.intersection(i.callee.parameters):
                found.add(pc)
            if wanted.intersection(i.written) or (i.op is ArrayOp.STORE and i.array in wanted):
                found |= self.returns_of([self.program.code_at[i.to]]) if i.callee else {pc}
        return frozenset(found)

    def variables_named(self, name: str) -> set[Variable]:
        program = self.program
        found = {v for v, unique in self.names.items() if name in (unique, v.name)}
        found |= {v for i in program.instructions for v in i.written if v.name == name}
        return found | {v for c in program.codes for v in c.procedure.parameters if v.name == name}

    def routine(self, title: str) -> list[Code]:
        """Both directions of the routine `name`, or only `inverse(name)`."""
        codes = [code for code in self.program.codes if title in (code.name, code.title)]
        if not codes:
            names = ", ".join(sorted({code.name for code in self.program.codes}))
            raise InputError(f"this program has no routine `{title}`; it has {names}")
        return codes

    def file(self, name: str) -> str:
        files, ending = self.files, os.sep + os.path.normpath(name)
        found = [f for f in files if files[f] == name]
        found = found or [f for f in files if f == name or os.path.abspath(f).endswith(ending)]
        found = found or [f for f in files if os.path.abspath(f) == os.path.abspath(name)]
        if len(found) != 1:
            known = ", ".join(sorted(files[f] for f in found or files))
            raise InputError(f"`{name}` must name one of this program's files: {known}")
        return found[0]

    def where(self, line: Line) -> str:
        return f"{self.files[line.file]}:{line.number}"

    def on_line(self, file: str, number: int) -> frozenset[int]:
        """The instructions at which a line begins."""
        lines = ((pc, self.program.instructions[pc].line) for pc in self.line_starts)
        return frozenset(pc for pc, line in lines if (line.file, line.number) == (file, number))

    def defined_at(self, file: str, number: int) -> list[Code]:
        headers = ((code, code.procedure.header) for code in self.program.codes)
        return [code for code, line in headers if (line.file, line.number) == (file, number)]


def outer_names(main: Routine) -> dict[str, object]:
    """What the routines that `main` reaches mean by the names they take from outside."""
    names: dict[str, object] = {}
    reached = [main.definition]
    for definition in reached:
        for name, value in definition.outside().items():
            names.setdefault(name, value)
            if isinstance(value, Routine) and value.definition not in reached:
                reached.append(value.definition)
    return names
