"""Formulas as a problem: their encoding, plain value and samples."""

import random
from collections.abc import Mapping
from functools import lru_cache, partial
from typing import Any

from ..problem import (
    PACKING,
    AllInputs,
    Encoding,
    Option,
    Plan,
    Problem,
    Slot,
    checked_packing,
    packing_parameter,
    whole_number,
)
from . import counts
from .ben_or_cleve_program import formula_program
from .tree import LEAF, SUM, Node, parse

MODULUS = 1_000_000_007


def _plan(n: int, *, modulus: int = MODULUS, packing: str = "standard") -> Plan:
    """For n leaves."""
    leaves, p = whole_number(n, "the number of leaves"), whole_number(modulus, "the modulus", 2)
    return _planned(leaves, p, checked_packing(packing))


@lru_cache(maxsize=32)
def _planned(leaves: int, p: int, packing: str) -> Plan:
    nodes = 2 * leaves - 1
    parameters = {"nodes": nodes, "modulus": p, "registers": 3, **packing_parameter(packing)}
    counters = {"recursive_calls": "multiply_into"}
    facts = partial(counts.balanced, leaves)
    return Plan(lambda: formula_program(nodes, p, packing), parameters, counters, facts)


def _encode(
    formula: str, values: Mapping[str, int], *, modulus: int = MODULUS, packing: str = "standard"
) -> Encoding:
    nodes = parse(formula, values)
    plan = _plan(len(nodes) // 2 + 1, modulus=modulus, packing=packing)
    up = [0] * len(nodes)
    for k, node in enumerate(nodes):
        if node.kind != LEAF:
            up[k + node.down] = node.down
    inputs = {
        "kind": [node.kind for node in nodes],
        "value": [node.value % modulus for node in nodes],
        "down": [node.down for node in nodes],
        "up": up,
    }
    facts = partial(counts.given, nodes)
    return Encoding(plan, inputs, lambda out: (out[0], {"modulus": modulus}), facts)


def _solve(formula: str, values: Mapping[str, int], *, modulus: int = MODULUS, **_: Any) -> int:
    return _value(parse(formula, values), modulus)


def _value(nodes: list[Node], modulus: int) -> int:
    stack: list[int] = []
    for node in reversed(nodes):
        if node.kind == LEAF:
            stack.append(node.value % modulus)
        else:
            a, b = stack.pop(), stack.pop()
            stack.append((a + b, a - b, a * b)[node.kind - SUM] % modulus)
    return stack[0]


def _sample(n: int, generator: random.Random, family: str) -> tuple[str, dict[str, Any]]:
    """A balanced formula with n leaves."""
    signs = {"random": "+-**", "products": "*", "sums": "+"}[family]

    def written(leaves: int) -> str:
        if leaves <= 1:
            return str(generator.randrange(100))
        return f"({written(leaves // 2)} {generator.choice(signs)} {written(leaves - leaves // 2)})"

    return written(n), {}


def _inputs_like(
    job: Any, formula: str, values: Mapping[str, int], *, modulus: int = MODULUS, **_: Any
) -> AllInputs:
    nodes = parse(formula, values)
    names = list(dict.fromkeys(node.name for node in nodes if node.name))
    places = {
        name: [("value", k) for k, node in enumerate(nodes) if node.name == name] for name in names
    }

    def solve(*picks: Any) -> Any:
        given = dict(zip(names, picks, strict=True))
        filled = [node._replace(value=given.get(node.name, node.value)) for node in nodes]
        return _value(filled, modulus)

    return AllInputs(
        "this formula, with all values of its variables",
        [Slot(range(modulus), name, places[name]) for name in names],
        lambda *picks: job(formula, dict(zip(names, picks, strict=True))),
        solve,
    )


def _assumes(n: int, **_: Any) -> str:
    return "The formula has n leaves, and is balanced: each operation halves them, to within one."


FORMULA = Problem(
    "formula",
    _plan,
    _encode,
    _solve,
    _sample,
    ("random", "products", "sums"),
    assumes=_assumes,
    title="Formula",
    summary="The value of FORMULA, in three borrowed registers.",
    size="a balanced formula with N leaves",
    inputs_like=_inputs_like,
    options=(Option("modulus", MODULUS, "Compute mod P.", "P"), PACKING),
)
