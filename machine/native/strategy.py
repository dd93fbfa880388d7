"""Decides how each routine is compiled: inlined, called, or called through a cache."""

from math import prod

from ..blocks.effects import CONTENTS, OUTPUT
from ..instructions import Instruction
from ..program import Code, Program
from .duration import longest_calls
from .residues import Residues

LARGEST_INLINED = 160  # instructions, with all that it inlines itself
MOST_KEYS = 1 << 16
LONGEST_MISS = 1 << 14  # steps of a cached function that is never stopped in
LONGEST_SEALED = 1 << 25  # steps, which keeps Ctrl-C prompt


class Strategy:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.callees = {
            code: [program.code_at[i.to] for i in self._of(code) if i.callee]
            for code in program.codes
        }
        self.loop_heads = {
            i.to for pc, i in enumerate(program.instructions) if not i.callee and 0 <= i.to <= pc
        }
        self.keys = {code: n for code in program.codes[1:] if (n := self._cache_keys(code))}
        self.inlined: dict[Code, int] = {}
        self._seen: set[Code] = set()
        self._open: list[Code] = []
        self._recursive: set[Code] = set()
        self._visit(program.codes[0])
        longest = self.longest = longest_calls(program)
        self.unstoppable = {code for code in self.keys if longest[code] <= LONGEST_MISS}
        self.residues = Residues(program, self.unstoppable)
        # Once optimised, these stop on entry or not at all, which frees many processor registers.
        self.sealed = {
            code
            for code in program.codes
            if longest[code] <= LONGEST_SEALED and self._is_leaf(code)
        }

    def _is_leaf(self, code: Code) -> bool:
        """Whether it calls nothing that may stop, and writes nothing that takes upkeep."""
        cached = (at for other in self.keys for at in other.procedure.effects.reads)
        if code.procedure.effects.writes & {*cached, OUTPUT, self.program.modulus}:
            return False
        return all(
            callee in self.unstoppable or (callee in self.inlined and self._is_leaf(callee))
            for callee in self.callees[code]
        )

    def _of(self, code: Code) -> tuple[Instruction, ...]:
        return self.program.instructions[code.entry : code.end]

    def _loops(self, code: Code) -> bool:
        return any(code.entry <= head < code.end for head in self.loop_heads)

    def _cache_keys(self, code: Code) -> int:
        """How many arguments a cacheable function can have; 0 for any other code."""
        procedure = code.procedure
        effects = procedure.effects
        pure = procedure.result and not effects.writes and CONTENTS not in effects.reads
        if not pure or self.callees[code] or not self._loops(code):
            return 0
        keys = prod(p.values.high - p.values.low + 1 for p in procedure.parameters)
        return keys if keys <= MOST_KEYS else 0

    def _visit(self, code: Code) -> None:
        if code in self._open:
            self._recursive.add(code)  # every cycle of calls gets at least one real function
        if code in self._seen:
            return
        self._seen.add(code)
        self._open.append(code)
        for callee in self.callees[code]:
            self._visit(callee)
        self._open.pop()
        size = code.end - code.entry + sum(self.inlined.get(c, 0) for c in self.callees[code])
        kept_whole = code.index == 0 or code in self._recursive or self._loops(code)
        if size <= LARGEST_INLINED and not kept_whole:
            self.inlined[code] = size
