"""A full binary tree with a value at each leaf, and a table at each inner node.

The root is node 1, and the children of node u are 2u and 2u + 1.
"""

import reprlib
from collections.abc import Mapping
from typing import Any

from attrs import frozen

from ...machine import Array, Input, InputError, bits
from ...machine.assembly.capacity import MOST_WORDS
from ..problem import whole_number

MOST = 1 << 14  # levels, and bits in a value: the input then has some 2^16384 words
KEYS = ("value_bits", "leaves", "tables")


@frozen
class TreeSize:
    height: int
    value_bits: int

    def __attrs_post_init__(self) -> None:
        for number, name, least in ((self.height, "height", 0), (self.value_bits, "value_bits", 1)):
            if whole_number(number, f"a tree's {name}", least) > MOST:
                raise InputError(
                    f"a tree's {name} can be at most {MOST:,}: the input is exponentially long"
                )

    @property
    def leaves(self) -> int:
        return 1 << self.height

    @property
    def values(self) -> int:
        return 1 << self.value_bits

    def on_tape(self) -> Input:
        """Node u maps its children's a and b to tables[((u - 1) * values + a) * values + b]."""
        value, entries = bits(self.value_bits), (self.leaves - 1) * self.values**2
        return Input(leaves=Array(self.leaves, value), tables=Array(entries, value))


def checked(tree: object) -> tuple[TreeSize, dict[str, Any]]:
    """The size, and the tree as plain lists. The first flaw is refused, with its place."""
    if not isinstance(tree, Mapping):
        raise InputError(f"a tree is a dict with {', '.join(KEYS)}, not {reprlib.repr(tree)}")
    if missing := [key for key in KEYS if key not in tree]:
        raise InputError(f"the tree has no `{missing[0]}`")
    leaves = _listed(tree["leaves"], "leaves")
    if len(leaves).bit_count() != 1:
        raise InputError(f"the number of leaves must be a power of two, not {len(leaves):,}")
    size = TreeSize(len(leaves).bit_length() - 1, _whole(tree["value_bits"]))
    if size.value_bits > 62:
        raise InputError("a given tree's value_bits can be at most 62, which one word holds")

    def nested(given: Any, place: str, *lengths: tuple[int, str]) -> Any:
        if not lengths:
            if type(value := _whole(given)) is not int or not 0 <= value < size.values:
                raise InputError(
                    f"{place} is {reprlib.repr(given)}, but with value_bits = {size.value_bits} a"
                    f" value is a whole number from 0 to {size.values - 1:,}"
                )
            return value
        items, (length, each) = _listed(given, place), lengths[0]
        if len(items) != length:
            raise InputError(
                f"{place} has length {len(items):,}, and needs {length:,}: one for each {each}"
            )
        if not lengths[1:] and all(type(x) is int and 0 <= x < size.values for x in items):
            return items
        return [nested(item, f"{place}[{k}]", *lengths[1:]) for k, item in enumerate(items)]

    sides = ((size.values, f"value of the {side} child") for side in ("left", "right"))
    return size, {
        "value_bits": size.value_bits,
        "leaves": nested(leaves, "leaves", (size.leaves, "leaf")),
        "tables": nested(tree["tables"], "tables", (size.leaves - 1, "inner node"), *sides),
    }


def node_values(tree: Mapping[str, Any]) -> list[int]:
    """By the node's number. Place 0 is unused."""
    values = [0] * len(tree["leaves"]) + tree["leaves"]
    for u in reversed(range(1, len(tree["leaves"]))):
        values[u] = tree["tables"][u - 1][values[2 * u]][values[2 * u + 1]]
    return list(values)


def _listed(given: Any, place: str) -> list[Any]:
    given = given.tolist() if hasattr(given, "tolist") else given
    if not isinstance(given, list | tuple | range):
        raise InputError(f"{place} must be a list, not {reprlib.repr(given)}")
    if given[MOST_WORDS:]:
        raise InputError(f"{place} is longer than the {MOST_WORDS:,} words that the engines hold")
    return list(given)


def _whole(given: Any) -> Any:
    """NumPy's numbers and 3.0 become Python's whole numbers."""
    given = given.tolist() if hasattr(given, "tolist") else given
    return int(given) if isinstance(given, float) and given.is_integer() else given
