"""How the programs for strings and curves behave."""

from __future__ import annotations

from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING

from ..baselines import Baseline, TwoRows
from ..grid_shape import GridShape
from .amounts import ZERO, between, exactly, percent, ratio
from .facts import Behaviour, Facts, Known, Recursion, lines
from .grids import full_tree, grid_routines, halvings, per
from .library import binary_search, prime_search

if TYPE_CHECKING:
    from ..crr import Digits
    from ..frechet_programs import ThresholdSearch
    from ..interpolation import Interpolation

# In the last layer, where the recursion is deepest, an edge enters the target.
_ON_EVERY_ALIGNMENT = frozenset(
    {"weight", "edit_edge", "lcs_edge", "frechet_edge", "is_within", "distance"}
)


def _on_alignments(m: int, n: int, shape: GridShape, kind: str, own: dict[str, Known]) -> Facts:
    height = shape.window_rows
    queries = 3 * height - 2
    # Every other vertex is auxiliary, and has one edge of weight 1. Few of the rest are in the
    # alignment graph: at most min(m, n) + 1 in a layer.
    auxiliary = between(ratio(max(0, height // 2 * 3 - 2), queries), 1, Fraction(1, 2))
    inside = ratio(64 * (m + 1) * (n + 1) // (m + n + 1) ** 2, 64)
    most = min(1, ratio(-(-height // 2) + 3 * (min(m, n) + 1), queries))
    open_share = Fraction(1, 2) if kind == "frechet" else 1
    nonzero = between(ratio(height // 2, queries), most, Fraction(1, 6) + inside * open_share)
    weight = {
        "if (layer": auxiliary if shape.classes == 1 else percent(50),
        "if 0 <= i": between(0, 1, 2 * inside),
    }
    routines = grid_routines(shape, m + n, m, n, nonzero) | {"weight": lines(weight)} | own
    surely = _ON_EVERY_ALIGNMENT | (
        {"locate"} if kind != "frechet" or shape.classes == 1 else set()
    )
    return Facts(routines=routines, surely=frozenset(surely))


def by_interpolation(m: int, n: int, shape: GridShape, sizes: Interpolation) -> Facts:
    order, largest = sizes.order, sizes.moduli.stop
    own: dict[str, Known] = {
        "least_cost": binary_search,
        "greatest_cost": binary_search,
        # A test that succeeds mostly does so at the first prime. About half of them fail.
        "has_cost": lines({"for tried": between(1, sizes.primes)}),
        "next_prime": partial(prime_search, runs={order: sizes.primes}),
        "root_of_unity": lines({"for base": between(1, largest, 4)}),
        "geometric_sum": lines({"for _": between(1, order, order // max(1, sizes.most_tests))}),
    }
    return _on_alignments(m, n, shape, "interpolation", own)


def by_crr(m: int, n: int, shape: GridShape, sizes: Digits, least_cost: int) -> Facts:
    """Some alignment costs at most `least_cost`."""
    primes, passes = sizes.basis.primes, sizes.most_passes
    # The reading stops at the answer, which for unrelated strings is about a third of the way.
    usual = 1 + ratio(passes, 3)
    from_below = -(-(least_cost + 1) * sizes.digit_bits // sizes.phases.stride)
    own: dict[str, Known] = {
        "lowest_digit": lines({"for j": between(1, min(passes, from_below), usual)}),
        "highest_digit": lines({"for j": between(1, passes, usual)}),
        "phase": lines({"for _": exactly(primes)}),
        "cofactor": lines(
            {"for _": exactly(primes), "if other": exactly(ratio(primes - 1, primes))}
        ),
        "next_prime": partial(prime_search, runs={1: primes}),
    }
    return _on_alignments(m, n, shape, "crr", own)


def by_thresholds(sizes: ThresholdSearch, shape: GridShape) -> Facts:
    primes = sizes.basis.primes
    own: dict[str, Known] = {
        "least_threshold": binary_search,
        "next_prime": partial(prime_search, runs={1: primes}),
        "frechet_edge": lines({"if to_i": percent(5)}),
    }
    return _on_alignments(sizes.curves.m, sizes.curves.n, shape, "frechet", own)


def by_baseline(baseline: Baseline) -> Facts:
    if isinstance(baseline, TwoRows):
        return Facts()
    m, n, shape = baseline.m, baseline.n, baseline.shape
    classes, class_rows = shape.classes, shape.class_rows
    tree = full_tree(shape, m + n, m // class_rows, n // class_rows, 1)
    layers = sum((count * exactly(span) for span, count in tree.windows.items()), ZERO)
    # Paths arrive at few vertices where the classes are many, or the lengths far apart.
    area = ratio(256 * (m + 1) * (n + 1) // (m + n + 2) ** 2, 64)
    depth = exactly(halvings(m + n, class_rows)[0] + 1)
    routines: dict[str, Known] = {
        "cross": Behaviour(
            {"if abs": per(tree.all_windows, tree.leaves)},
            Recursion(depth, tree.leaves, tree.forks),
        ),
        "cross_window": lines(
            {
                "for layer": per(layers, tree.all_windows),
                "for k in range(min": between(0, class_rows, ratio(shape.rows, classes)),
            }
        ),
        "advance": lines(
            {
                "if entry": between(0, 1, area * Fraction(1, classes + 1)),
                "if 0 <= k": percent(95),
            }
        ),
        "follow": lines({"if i <=": percent(90)}),
        "merged": lines({"if a == 0": percent(85)}),
    }
    surely = frozenset({"advance", "follow", "extend", "merged"} if m and n else ())
    return Facts(routines=routines, surely=surely)
