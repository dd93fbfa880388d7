"""A routine's script: its docstring, its loops, and the sentences in its `#:` comments."""

import ast
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from ..machine.instructions import Line
from ..machine.program import Code, Program

UNDONE, AGAIN = "Undone: ", "Again: "


class Passage(NamedTuple):
    """Lines that the story treats as one."""

    kind: str  # a loop, a turn of one, a statement, or the event `output` or `return`
    lines: range
    said: dict[str, str]  # its sentences, by their label; the plain one has none
    source: str = ""

    @property
    def is_told_whole(self) -> bool:
        return "" in self.said and self.kind in ("loop", "statement")


class Script:
    def __init__(self, lines: tuple[Line, ...]) -> None:
        nested = lines[0].text[0].isspace()
        tree = ast.parse(("if 1:\n" if nested else "") + "\n".join(line.text for line in lines))
        routine = next(node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef))
        self._texts = {line.number: line.text.strip() for line in lines}
        self._offset = lines[0].number - 1 - nested
        self.summary = " ".join((ast.get_docstring(routine) or "").split("\n\n")[0].split())
        self.is_a_question = bool(routine.returns and ast.unparse(routine.returns) == "bool")
        self._passages = list(self._read(routine))
        self.has_sentences = any(passage.said for passage in self._passages)

    def around(self, line: Line) -> list[Passage]:
        """The passages that hold a line, from the outside in."""
        return [passage for passage in self._passages if line.number in passage.lines]

    def _read(self, parent: ast.AST) -> Iterator[Passage]:
        for node in ast.iter_child_nodes(parent):
            if not isinstance(node, ast.stmt):
                continue
            first, end = node.lineno + self._offset, (node.end_lineno or 0) + self._offset + 1
            said, source = self._above(first), ast.unparse(node).split("\n")[0]
            if isinstance(node, ast.For | ast.While):
                yield Passage("loop", range(first, end), said, source)
                yield Passage("turn", range(node.body[0].lineno + self._offset, end), {}, source)
            elif isinstance(node, ast.With):
                end = node.body[0].lineno + self._offset
                yield Passage("statement", range(first, end), said, source)
            elif said or not isinstance(node, ast.If):
                event = re.match(r"output(?=\()|return\b", source)
                yield Passage(event[0] if event else "statement", range(first, end), said, source)
            yield from self._read(node)

    def _above(self, number: int) -> dict[str, str]:
        first, label, said = number, "", dict[str, str]()
        while self._texts[first - 1].startswith("#:"):
            first -= 1
        for text in (self._texts[k][2:].strip() for k in range(first, number)):
            label = next((known for known in (UNDONE, AGAIN) if text.startswith(known)), label)
            said[label] = f"{said.get(label, '')} {text.removeprefix(label)}".strip()
        return said


_script = lru_cache(maxsize=1024)(Script)


def script_of(code: Code) -> Script:
    return _script(code.procedure.source)


def narrated(program: Program) -> set[Code]:
    """The routines that have sentences, or lead to one that has."""
    at = program.code_at
    calls = {(at[pc], at[i.to]) for pc, i in enumerate(program.instructions) if i.callee}
    found = {code for code in program.codes if script_of(code).has_sentences}
    while more := {caller for caller, callee in calls if callee in found} - found:
        found |= more
    return found
