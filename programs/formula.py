"""Ben-Or and Cleve's evaluation of an arithmetic formula in three borrowed registers."""

import random
from collections.abc import Mapping
from functools import lru_cache, partial
from typing import Any

from ..machine import (
    Array,
    Input,
    Register,
    Routine,
    Shared,
    driver,
    inverse,
    output,
    subroutine,
    variable,
)
from .costs import formulas as costs
from .formula_tree import DIFFERENCE, LEAF, SUM, parse
from .problem import Encoding, Plan, Problem, whole_number
from .registers import allocate

MODULUS = 1_000_000_007


def formula_program(nodes: int, p: int) -> Routine:
    # The nodes are in prefix order: a left operand follows its parent, and a right one lies
    # `down[parent]` = `up[operand]` further on.
    distance = Array(nodes, range(nodes))
    given = Input(
        kind=Array(nodes, range(4)), value=Array(nodes, range(p)), down=distance, up=distance
    )
    work = Shared(node=range(nodes))
    r = allocate(3, p)

    @subroutine
    def left() -> None:
        work.node += 1

    @subroutine
    def right() -> None:
        jump = variable(range(nodes))
        jump += given.down[work.node]
        work.node += jump
        jump -= given.up[work.node]

    @subroutine
    def multiply_into(out: Register, x: Register, scratch: Register) -> None:
        """out += x · (the value of the current node), whatever the three hold."""
        if given.kind[work.node] == LEAF:
            out += x * given.value[work.node]
        elif given.kind[work.node] <= DIFFERENCE:
            with left():
                multiply_into(out, x, scratch)
            negative = given.kind[work.node] != SUM
            with right():
                if negative:
                    inverse(multiply_into)(out, x, scratch)
                else:
                    multiply_into(out, x, scratch)
        else:
            with right():
                inverse(multiply_into)(out, scratch, x)  # out -= τ · right
            with left():
                multiply_into(scratch, x, out)  # scratch = τ + x · left
            with right():
                multiply_into(out, scratch, x)  # out += (τ + x · left) · right
            with left():
                inverse(multiply_into)(scratch, x, out)  # scratch = τ

    @subroutine
    def add_one(x: Register) -> None:
        x += 1

    @driver
    def after_multiplying() -> int:
        multiply_into(r[0], r[1], r[2])
        seen: int = r[0]
        inverse(multiply_into)(r[0], r[1], r[2])
        return seen

    @driver
    def evaluate() -> None:
        with r.prepared():
            before = after_multiplying()
            with add_one(r[1]):
                output((after_multiplying() - before) % p)

    return evaluate


def _plan(n: int, *, modulus: int = MODULUS) -> Plan:
    """For n leaves."""
    return _planned(
        whole_number(n, "the number of leaves"), whole_number(modulus, "the modulus", 2)
    )


@lru_cache(maxsize=32)
def _planned(leaves: int, p: int) -> Plan:
    nodes = 2 * leaves - 1
    parameters = {"nodes": nodes, "modulus": p, "registers": 3}
    counters = {"recursive_calls": "multiply_into"}
    facts = partial(costs.balanced, leaves)
    return Plan(lambda: formula_program(nodes, p), parameters, counters, facts)


def _encode(formula: str, values: Mapping[str, int], *, modulus: int = MODULUS) -> Encoding:
    nodes = parse(formula, values)
    plan = _plan(len(nodes) // 2 + 1, modulus=modulus)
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
    facts = partial(costs.given, nodes)
    return Encoding(plan, inputs, lambda out: (out[0], {"modulus": modulus}), facts)


def _solve(formula: str, values: Mapping[str, int], *, modulus: int = MODULUS) -> int:
    stack: list[int] = []
    for node in reversed(parse(formula, values)):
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


def _assumes(n: int, **_: Any) -> str:
    return "The formula has n leaves, and is balanced: each operation halves them, to within one."


FORMULA = Problem(
    "formula", _plan, _encode, _solve, _sample, ("random", "products", "sums"), assumes=_assumes
)
