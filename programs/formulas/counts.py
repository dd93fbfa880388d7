"""How the evaluation of a formula behaves."""

from collections.abc import Sequence

from ..grids.counts import inner_leaves
from ..shared.amounts import Amount, between, exactly, percent, ratio
from ..shared.facts import Facts
from .tree import DIFFERENCE, LEAF, Node


def _facts(depth: int, leaves: Amount, forks: Amount, sums: Amount) -> Facts:
    return Facts({"depth": exactly(depth), "leaves": leaves, "operations": forks, "sums": sums})


def balanced(n: int) -> Facts:
    """From all sums to all products. A formula with both has about 3 calls for each operation."""
    levels, most = (n - 1).bit_length(), inner_leaves(n)
    usual = 3**levels * n >> levels
    leaves, forks = between(n, most, usual), between(n - 1, max(n - 1, most // 3), usual // 2)
    return _facts(levels + 1, leaves, forks, percent(50))


def given(nodes: Sequence[Node]) -> Facts:
    below: list[tuple[int, int, int, int]] = []  # depth, and calls on leaves, sums and products
    for node in reversed(nodes):
        if node.kind == LEAF:
            below.append((1, 1, 0, 0))
            continue
        left, right = below.pop(), below.pop()
        product = node.kind > DIFFERENCE
        leaves, sums, products = ((left[k] + right[k]) << product for k in (1, 2, 3))
        below.append((1 + max(left[0], right[0]), leaves, sums + (not product), products + product))
    depth, leaves, sums, products = below[0]
    forks = sums + products
    return _facts(depth, exactly(leaves), exactly(forks), exactly(ratio(sums, forks)))
