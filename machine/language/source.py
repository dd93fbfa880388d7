"""Finds the text of a decorated function, in a file or a notebook cell."""

import ast
import inspect
import linecache
import sys
from functools import lru_cache
from types import CellType, CodeType, FunctionType

from attrs import frozen

from ..errors import DefinitionError
from ..instructions import Line


@frozen
class Source:
    tree: ast.FunctionDef
    lines: tuple[Line, ...]
    offset: int  # from a line number in `tree` to an index into `lines`

    def line(self, node: ast.stmt | ast.expr) -> Line:
        return self.lines[node.lineno + self.offset]


def source_of(code: CodeType) -> Source:
    # Code objects from different files can compare equal.
    return _source_of(code, code.co_filename, id(code))


def _text_of(code: CodeType) -> tuple[list[str], int]:
    # Given a notebook cell or a program file, inspect would first search every loaded module.
    linecache.checkcache(code.co_filename)
    rest = linecache.getlines(code.co_filename)[code.co_firstlineno - 1 :]
    if rest and rest[0].lstrip().startswith("@"):
        return list(inspect.getblock(rest)), code.co_firstlineno
    try:
        return inspect.getsourcelines(code)
    except OSError:
        # Later Pythons find what was typed at the prompt only from a function of its module.
        return inspect.getsourcelines(_function_of(code))


def _function_of(code: CodeType) -> FunctionType:
    cells = tuple(CellType() for _ in code.co_freevars)
    return FunctionType(code, {"__name__": "__main__"}, closure=cells)


@lru_cache(maxsize=1024)
def _source_of(code: CodeType, file: str, identity: int) -> Source:
    try:
        text, first = _text_of(code)
        # An indented definition parses as the body of an `if`; dedenting would alter its strings.
        nested = text[0][0].isspace()
        tree = ast.parse(("if 1:\n" if nested else "") + "".join(text)).body[0]
    except (OSError, SyntaxError):
        advice = "define it in a file or a notebook cell"
        if file in ("<stdin>", "<string>") and sys.version_info < (3, 13):
            advice += ", as Python keeps what is typed at its prompt only from version 3.13"
        raise DefinitionError(f"the source of {code.co_name} cannot be found: {advice}") from None
    if isinstance(tree, ast.If):
        tree = tree.body[0]
    if not isinstance(tree, ast.FunctionDef):
        raise DefinitionError(f"{file}, line {first}: a routine must be a plain `def`")
    if tree.name != code.co_name:
        raise DefinitionError(
            f"{file} has changed since Python read it, and line {first} no longer defines"
            f" {code.co_name}: reload it, or start Python again"
        )
    lines = tuple(Line(file, first + k, line.rstrip()) for k, line in enumerate(text))
    return Source(tree, lines, -1 - nested)
