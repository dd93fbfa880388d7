"""A program as Python, with one function for each routine and direction.

A function is a row of blocks, each of which runs `if at <= its first instruction`. So a jump
sets `at`, and a function can be entered at any block. A block is counted as it begins.
"""

from functools import cache, lru_cache
from itertools import pairwise

from ..blocks.effects import CONTENTS
from ..instructions import ControlOp
from ..program import Code, Program
from ..words import Variable
from .statements import Statements, indented

FILE = "<the quick engine>"
MOST_CACHED_LEVELS = 8  # of the calls that one entry of a cache stands for
_WORTH_CACHING = 8  # instructions
_DEEPEST_LOOP = 15  # Python nests at most 20. A deeper loop goes round by way of an outer one


class Translation:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.statements = Statements(program, self._calling)
        starts = {code.entry for code in program.codes}
        for pc, i in enumerate(program.instructions):
            if isinstance(i.op, ControlOp) and not i.callee:
                starts.update((pc + 1, *i.successors(pc)))
        self.blocks = [range(*ends) for ends in pairwise(sorted(starts))]
        self.block_at = [k for k, block in enumerate(self.blocks) for _ in block]
        self.starts = starts

        # Those whose result and counts follow from their arguments, the shared words that they
        # read, and the placing of residues.
        self._tree = cache(self._called_from)
        self.cached = {code: tree for code in program.codes[1:] if (tree := self._cacheable(code))}
        self._beneath = set[Code]().union(*self.cached.values())

        lines = [line for code in program.codes for line in self._function(code)]
        self.instruction_at = [0, *(pc for pc, _ in lines)]  # by line number
        self.compiled = compile("\n".join(text for _, text in lines), FILE, "exec")

    def _called_from(self, code: Code, levels: int) -> dict[Code, int] | None:
        """Each routine that a call may run, with the most work bits that it then adds."""
        tree = {code: code.frame_bits}
        for pc, i in enumerate(self.program.instructions[code.entry : code.end], code.entry):
            if i.callee:
                if not (below := levels and self._tree(self.program.code_at[i.to], levels - 1)):
                    return None
                for callee, bits in below.items():
                    tree[callee] = max(tree.get(callee, 0), self.program.kept_bits[pc] + bits)
        return tree

    def _cacheable(self, code: Code) -> dict[Code, int] | None:
        effects = code.procedure.effects
        arrays = any(isinstance(at, Variable) and at.length is not None for at in effects.reads)
        if effects.writes or CONTENTS in effects.reads or arrays:
            return None
        tree = self._tree(code, MOST_CACHED_LEVELS)
        return tree if sum(c.end - c.entry for c in tree or ()) >= _WORTH_CACHING else None

    def _function(self, code: Code) -> list[tuple[int, str]]:
        """Its lines, each with the instruction that it belongs to."""
        name, own = self.statements.name, self.program.instructions[code.entry : code.end]
        shared = {name(word) for i in own for word in i.written if word.home == "shared"}
        parameters = "".join(f"{name(word)}, " for word in code.procedure.parameters)
        blocks = range(self.block_at[code.entry], self.block_at[code.end - 1] + 1)
        live = {name(word) for k in blocks for word in self.program.live[self.blocks[k].start]}
        head = [
            f"def f{code.index}(base, depth, {parameters}at={code.entry}, resumed=None):",
            f" global {', '.join(['steps', *shared])}",
            " entered = steps",
            f" if resumed: [{', '.join(live)}] = map(resumed.get, {list(live)})",
        ]
        lines = [(code.entry, line) for line in head]
        jumps = ((i.to, pc) for pc, i in enumerate(own, code.entry) if not i.callee)
        loops = [(to, pc) for to, pc in jumps if 0 <= to <= pc]
        ends: list[int] = []  # of the open loops
        for k in blocks:
            first, last = self.blocks[k][0], self.blocks[k][-1]
            for end in sorted((pc for to, pc in loops if to == first), reverse=True):
                if len(ends) < _DEEPEST_LOOP:
                    lines.append((first, " " * len(ends) + f" while at <= {end}:"))
                    ends.append(end)
            counting = [f"steps += {len(self.blocks[k])}; counts[{k}] += 1"]
            counting.append("if steps > limit: look_up()")
            block = [(first, line) for line in (f"if at <= {first}:", *indented(counting))]
            block += [(pc, f" {line}") for pc in self.blocks[k] for line in self.statements.of(pc)]
            if ends and ends[-1] == last:
                block.append((last, "break"))
            lines += [(pc, " " * (1 + len(ends)) + line) for pc, line in block]
            if ends and ends[-1] == last:
                ends.pop()
        return lines

    def _calling(self, pc: int) -> list[str]:
        program, name = self.program, self.statements.name
        i, caller = program.instructions[pc], program.code_at[pc]
        code, kept = program.code_at[i.to], program.kept_bits[pc]
        k, words, top = code.index, list(map(name, i.operands)), f"base + {kept + code.frame_bits}"
        arguments = ", ".join([f"base + {kept}", "depth - 1", *words])
        check = f"if depth <= 0 or {top} > highest[{k}]: rise({k}, {top}, depth)"
        if code not in self.cached or caller in self._beneath:
            return [check, f"x = f{k}({arguments})"]
        read = (word for word in program.shared if word in code.procedure.effects.reads)
        key = f"({', '.join([*words, *(name(w) for w in read if w is not program.modulus)])})"
        return [
            f"e = cache{k}.get({key}, absent)",
            f"if base + {kept} <= e.base and steps + e.steps <= limit and depth > 0:",
            " steps += e.steps; e.hits += 1; x = e.result",
            "else:",
            *indented([check, f"x = fill({k}, {key}, {arguments})"]),
        ]


translated = lru_cache(maxsize=8)(Translation)
