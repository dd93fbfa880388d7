"""Turns the text of a formula into its nodes, in prefix order."""

import ast
import operator
import unicodedata
import warnings
from collections.abc import Mapping
from typing import NamedTuple

from ...machine import InputError

LEAF, SUM, DIFFERENCE, PRODUCT = range(4)
DEEPEST = 400  # well inside the machine's stack, and Python's
_KINDS: dict[type, int] = {ast.Add: SUM, ast.Sub: DIFFERENCE, ast.Mult: PRODUCT}
_TOO_DEEP = f"the formula is nested too deeply: at most {DEEPEST} operations, or 200 brackets"


class Node(NamedTuple):
    kind: int
    value: int = 0  # of a leaf
    down: int = 0  # how far on the right operand is


def parse(formula: str, values: Mapping[str, int]) -> list[Node]:
    if not isinstance(formula, str):
        raise InputError(f'give the formula as text, such as "(x + 2) * y", not {formula!r}')
    text = " ".join(formula.translate(str.maketrans("×·−", "**-")).split())
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(text, mode="eval").body
    except (SyntaxError, ValueError) as error:
        reason = error.msg if isinstance(error, SyntaxError) else error
        raise InputError(f"cannot read the formula {text[:60]!r}: {reason}") from None
    except (RecursionError, MemoryError):
        raise InputError(_TOO_DEEP) from None
    return _nodes(tree, _whole(values), text, 0)


def _whole(values: Mapping[str, int]) -> dict[str, int]:
    if not isinstance(values, Mapping):
        raise InputError(f"give the variables as a dict from names to numbers, not {values!r}")
    numbers = {}
    for name, value in values.items():
        try:
            # Python's parser spells names in this normal form.
            numbers[unicodedata.normalize("NFKC", str(name))] = operator.index(value)
        except TypeError:
            raise InputError(f"{name} must be a whole number, not {value!r}") from None
    return numbers


def _nodes(tree: ast.expr, values: Mapping[str, int], text: str, depth: int) -> list[Node]:
    if depth > DEEPEST:
        raise InputError(_TOO_DEEP)
    match tree:
        case ast.Constant(value=int(value)):
            return [Node(LEAF, int(value))]
        case ast.Name(id=name):
            if name not in values:
                raise InputError(f"the variable {name} has no value: give one, as in {name}=3")
            return [Node(LEAF, values[name])]
        case ast.UnaryOp(ast.UAdd(), operand):
            return _nodes(operand, values, text, depth + 1)
        case ast.UnaryOp(ast.USub(), operand):
            return [Node(DIFFERENCE, down=2), Node(LEAF), *_nodes(operand, values, text, depth + 1)]
        case ast.BinOp(left, op, right) if type(op) in _KINDS:
            first = _nodes(left, values, text, depth + 1)
            second = _nodes(right, values, text, depth + 1)
            return [Node(_KINDS[type(op)], down=1 + len(first)), *first, *second]
    part = (ast.get_source_segment(text, tree) or text)[:60]
    raise InputError(f"a formula has whole numbers, variables, +, - and *, but not {part!r}")
