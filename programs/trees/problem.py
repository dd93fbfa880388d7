"""Tree evaluation as a problem. An instance is one dict, with the keys of a tree's file."""

import random
from functools import lru_cache
from typing import Any

from attrs import evolve

from ..problem import (
    ALWAYS_DENSE,
    AllInputs,
    Encoding,
    Option,
    Plan,
    Problem,
    Slot,
    algorithm_named,
    algorithm_option,
    checked_packing,
    refilled,
)
from . import cook_mertz_program, pebbling_program
from .tree import TreeSize, checked, node_values

ALGORITHMS = (cook_mertz_program.ALGORITHM, pebbling_program.ALGORITHM)
VALUE_BITS = 2


def _size(n: int, value_bits: int | None) -> TreeSize:
    return TreeSize(n, VALUE_BITS if value_bits is None else value_bits)


def _plan(
    n: int,
    *,
    value_bits: int | None = None,
    algorithm: str = "cook-mertz",
    packing: str = "standard",
) -> Plan:
    checked_packing(packing)
    return _planned(_size(n, value_bits), algorithm_named(algorithm, ALGORITHMS).name)


@lru_cache(maxsize=32)
def _planned(size: TreeSize, algorithm: str) -> Plan:
    plan: Plan = algorithm_named(algorithm, ALGORITHMS).planned(size)
    sizes = {"algorithm": algorithm, "height": size.height, "value_bits": size.value_bits}
    return evolve(plan, parameters={**sizes, **plan.parameters})


def _encode(tree: object, **options: Any) -> Encoding:
    size, lists = checked(tree)
    entries = [entry for table in lists["tables"] for row in table for entry in row]
    plan = _plan(size.height, value_bits=size.value_bits, **options)
    return Encoding(plan, {"leaves": lists["leaves"], "tables": entries}, lambda out: (out[0], {}))


def _solve(tree: object, **_: Any) -> int:
    return node_values(checked(tree)[1])[1]


def _sample(
    n: int, generator: random.Random, family: str, value_bits: int | None = None
) -> tuple[dict[str, Any]]:
    """In the family `sums`, every node adds its children mod 2^ℓ, so every leaf matters."""
    size = _size(n, value_bits)
    values = range(size.values)

    def row(a: int) -> list[int]:
        if family == "sums":
            return [(a + b) % size.values for b in values]
        return generator.choices(values, k=size.values)

    leaves = [generator.getrandbits(size.value_bits) for _ in range(size.leaves)]
    tables = [[row(a) for a in values] for _ in range(size.leaves - 1)]
    return ({"value_bits": size.value_bits, "leaves": leaves, "tables": tables},)


def _inputs_like(job: Any, tree: object, **_: Any) -> AllInputs:
    size, lists = checked(tree)

    def filled(*picks: int) -> Any:
        leaves, tables = refilled([lists["leaves"], lists["tables"]], iter(picks))
        return job({**lists, "leaves": leaves, "tables": tables})

    slots = [Slot(range(size.values))] * (size.leaves + (size.leaves - 1) * size.values**2)
    text = f"all trees of height {size.height} with {size.value_bits}-bit values"
    return AllInputs(text, slots, filled)


def _assumes(n: int, value_bits: int | None = None, **_: Any) -> str:
    width = _size(n, value_bits).value_bits
    return f"The tree has height n, and so 2^n leaves. Its values are {width:,}-bit numbers."


TREE_EVALUATION = Problem(
    "tree-evaluation",
    _plan,
    _encode,
    _solve,
    _sample,
    ("random", "sums"),
    ALGORITHMS,
    _assumes,
    title="Tree evaluation",
    summary="The value at the root of TREE, a binary tree with a table at each inner node.",
    size="a tree of height N",
    inputs_like=_inputs_like,
    options=(algorithm_option(ALGORITHMS, "cook-mertz is the catalytic one."), ALWAYS_DENSE),
    size_options=(Option("value_bits", None, "With --n, a value's bits. By default 2.", "ℓ"),),
    rival="pebbling",
)
