"""Reads `expect` statements. Their values are Python's, and are computed only for a prediction."""

import ast
from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import partial

from ..blocks.structure import Expectation
from ..errors import DefinitionError
from .routine import Definition

_PLACES: dict[type, tuple[str, ...]] = {
    ast.For: ("turns",),
    ast.While: ("turns",),
    ast.If: ("share",),
    ast.FunctionDef: ("depth", "leaves", "forks", "even"),
}


def expectations(
    definition: Definition, statement: ast.Expr, words: Collection[str]
) -> Iterator[Expectation]:
    """`words` are the routine's own names, which mean nothing to Python."""
    source, call = definition.source, statement.value
    assert isinstance(call, ast.Call)
    heads = (head for head in ast.walk(source.tree) if isinstance(head, tuple(_PLACES)))
    head = next((h for h in heads if statement in h.body), None)  # type: ignore[attr-defined]
    if call.args or not {k.arg for k in call.keywords} <= {*_PLACES.get(type(head), ())}:
        raise DefinitionError(
            "write expect(turns=…) directly inside a loop, expect(share=…) directly inside an"
            " `if`, or expect(depth=…) directly inside the routine"
        )
    about = None if head is source.tree else head
    for keyword in call.keywords:
        names = {node.id for node in ast.walk(keyword.value) if isinstance(node, ast.Name)}
        if own := names.intersection(words):
            raise DefinitionError(f"`expect` takes constants, and `{min(own)}` is on the machine")
        value = partial(_evaluated, definition, keyword.value, names)
        yield Expectation(str(keyword.arg), about, source.line(statement), value)


def _evaluated(definition: Definition, expression: ast.expr, names: set[str]) -> object:
    meanings = {}
    for name in names:
        with suppress(KeyError):
            meanings[name] = definition.lookup(name)
    return eval(compile(ast.Expression(expression), "<expect>", "eval"), meanings)
