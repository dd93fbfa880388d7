"""How often INNER and OUTER recurse, and what their base cases do."""

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from functools import cache
from typing import Any

from attrs import frozen

from ..shared.amounts import ONE, ZERO, Amount, Number, between, exactly, per, percent, ratio
from ..shared.facts import Facts
from ..shared.registers_program import residue_share
from .shape import GridShape

_MOST_CLASSES_LISTED = 16  # with pruning, the calls are counted pair by pair up to this C


@frozen
class Tree:
    """The calls of a recursion on colour classes. A window is a leaf whose classes are close."""

    forks: Amount
    leaves: Amount
    windows: dict[int, Amount]  # by the layers that they span

    @property
    def all_windows(self) -> Amount:
        return sum(self.windows.values(), ZERO)


def inner_leaves(span: int) -> int:
    """The base cases of INNER across this many layers: 4^ℓ for 2^ℓ."""
    power = 1 << span.bit_length() - 1
    return power * (power + 3 * (span - power))


def halvings(span: int, longest: int) -> tuple[int, int]:
    """How often the longer half is taken until it is short enough, and what is left."""
    count = (max(1, -(-span // longest)) - 1).bit_length()
    return count, -(-span >> count)


def full_tree(shape: GridShape, span: int, c_in: int, c_out: int, repeats: int) -> Tree:
    """Every middle class is tried, and each half is crossed `repeats` times for it."""
    classes = shape.classes
    near = [min(c + 1, classes - 1) - max(c - 1, 0) + 1 for c in (c_in, c_out)]
    # Only the first and the last stretch have an end in a given class. Other ends are uniform.
    close: dict[tuple[bool, bool], Number] = {
        (True, True): int(abs(c_in - c_out) <= 1),
        (True, False): Fraction(near[0], classes),
        (False, True): Fraction(near[1], classes),
        (False, False): Fraction(3 * classes - 2, classes**2),
    }
    forks = leaves = 0
    windows: Counter[int] = Counter()
    level, visits = Counter({(span, True, True): 1}), 1
    while level:
        below: Counter[tuple[int, bool, bool]] = Counter()
        for (length, first, last), stretches in level.items():
            if length <= shape.class_rows:
                leaves += stretches * visits
                windows[length] += int(stretches * visits * close[first, last])
            else:
                forks += stretches * visits
                below[length // 2, first, False] += stretches
                below[length - length // 2, False, last] += stretches
        level, visits = below, visits * repeats * classes
    return Tree(exactly(forks), exactly(leaves), {k: exactly(v) for k, v in windows.items()})


def _pruned_tree(shape: GridShape, span: int, c_in: int, c_out: int) -> Tree:
    height, classes = shape.class_rows, shape.classes

    @cache
    def calls(length: int, a: int, b: int) -> Counter[int]:
        """Under -1 the forks, under 0 the leaves, and under a span its windows."""
        if length <= height:
            return Counter({0: 1, length: int(abs(a - b) <= 1)})
        half, found = length // 2, Counter({-1: 1})
        for mid in range(classes):
            if (abs(a - mid) - 1) * height < half and (abs(mid - b) - 1) * height < length - half:
                for part in (calls(half, a, mid), calls(length - half, mid, b)):
                    for key, count in part.items():
                        found[key] += 2 * count
        return found

    counts = calls(span, c_in, c_out)
    windows = {length: exactly(count) for length, count in counts.items() if length > 0}
    return Tree(exactly(counts[-1]), exactly(counts[0]), windows)


def _pruned_bounds(shape: GridShape, span: int, c_in: int, c_out: int) -> Tree:
    """A pair that a path can join has a middle class, and at most those within reach."""
    height = shape.class_rows
    joined = int((abs(c_in - c_out) - 1) * height < span)
    forks, level = ZERO, {span: ONE}
    windows: dict[int, Amount] = {}
    while level:
        below: dict[int, Amount] = {}
        for length, visits in level.items():
            if length <= height:
                windows[length] = windows.get(length, ZERO) + visits
                continue
            forks += visits
            most = min(shape.classes, 2 * -(-(length // 2) // height) + 1)
            middles = between(joined, most, 2 * most // 3) * exactly(2)
            for half in (length // 2, length - length // 2):
                below[half] = below.get(half, ZERO) + visits * middles
        level = below
    return Tree(forks, sum(windows.values(), ZERO), windows)


def _outer_tree(shape: GridShape, span: int, c_in: int, c_out: int) -> Tree:
    if shape.classes == 1:
        return Tree(ZERO, ONE, {span: ONE})
    if not shape.prune or span <= shape.class_rows:
        return full_tree(shape, span, c_in, c_out, 2)
    listed = shape.classes <= _MOST_CLASSES_LISTED
    return (_pruned_tree if listed else _pruned_bounds)(shape, span, c_in, c_out)


def of_flows(shape: GridShape, span: int, u: int, v: int, nonzero: Amount) -> dict[str, Amount]:
    """For evaluations from row u to row v, `span` layers on. `nonzero` is a share of weights."""
    if span <= 0:
        return {"empty spans": ONE}
    classes, class_rows = shape.classes, shape.class_rows
    tree = _outer_tree(shape, span, u // class_rows, v // class_rows)
    depth, last = halvings(span, class_rows) if classes > 1 else (0, span)
    pushes = sum((n * exactly(inner_leaves(k)) for k, n in tree.windows.items()), ZERO)
    leaves = per(pushes, tree.all_windows)
    # Each fork tries every middle class, and makes four calls for those that pass.
    tried = tree.forks * exactly(4 * classes)
    listed = tree.forks.low == tree.forks.high and tree.leaves.low == tree.leaves.high
    passing = per((tree.forks + tree.leaves).less_one(), tried) if listed else percent(10)
    if classes > 1:
        nonzero = between(0, 1, nonzero.expected * Fraction(3, 4))
    return {
        "empty spans": ZERO,
        "outer depth": exactly(depth + 1 if tree.leaves.high else 1),
        "windows": tree.leaves,
        "splits": tree.forks,
        "passable": passing,
        "close classes": _share(per(tree.all_windows, tree.leaves)),
        "inner depth": exactly(halvings(last, 1)[0] + 1),
        "pushes": leaves,
        "halvings": leaves.less_one() * exactly(Fraction(1, 3)),
        "weights not 0": nonzero,
        **_masking(shape, min(tree.windows, default=1)),
    }


def _masking(shape: GridShape, shortest: int) -> dict[str, Amount]:
    """Only a window's first and last layer are masked, and INNER pushes them seldom enough."""
    power = 1 << shortest.bit_length() - 1
    first, last = Fraction(1, power), Fraction(2, power)
    outside = ratio(64 - 64 * shape.class_rows // shape.window_rows, 64)
    last_of_the_rest = min(Fraction(1), last / (1 - first)) if power > 1 else 1
    return {
        "masked first": between(0, first, outside * first),
        "masked last": between(0, last_of_the_rest, outside * first),
    }


def _share(mean: Amount) -> Amount:
    return between(min(mean.low, mean.high), max(mean.low, mean.high), mean.expected)


def any_grid(shape: GridShape, span: int, u: int, v: int, modulus: int) -> Facts:
    return Facts({**of_flows(shape, span, u, v, percent(90)), "residues": residue_share(modulus)})


def distinct_pushes(sizes: Mapping[str, Any], calls: Mapping[str, int]) -> tuple[str, int, int]:
    """Each set-up of the registers calls for a new derivation, and each evaluation applies one."""
    layers, classes, evaluations = sizes["layers"], sizes["classes"], calls["total_weight"]
    derivations, windows = min(evaluations, -(-calls["prepare"] // 2)), 3 * classes - 2
    # Only a window's first and last layer depend on more than where it lies.
    pushes = layers * max(1, classes - 3) + 2 * classes * (windows - 1)
    outer_calls = 24 * classes**3 * (2 if sizes.get("prune") else classes)
    # A binary search by interpolation makes most evaluations several times.
    different = evaluations // 3 if sizes.get("method") == "interpolation" else evaluations
    vertices = layers * windows * min(4 * layers // classes, layers)
    return "push", derivations * pushes, 60 * derivations * outer_calls + 6 * different * vertices


# In the last layer, where the recursion is deepest, an edge enters the target.
_ON_EVERY_ALIGNMENT = frozenset(
    {"weight", "edit_edge", "lcs_edge", "frechet_edge", "is_within", "distance"}
)


def of_alignments(
    m: int, n: int, shape: GridShape, own: Mapping[str, Any], closed: bool = False
) -> Facts:
    """With `closed`, edges of the alignment graph may weigh 0."""
    height = shape.window_rows
    queries = 3 * height - 2
    # Every other vertex is auxiliary, and has one edge of weight 1. Few of the rest are in the
    # alignment graph: at most min(m, n) + 1 in a layer.
    auxiliary = between(ratio(max(0, height // 2 * 3 - 2), queries), 1, Fraction(1, 2))
    inside = ratio(64 * (m + 1) * (n + 1) // (m + n + 1) ** 2, 64)
    most = min(1, ratio(-(-height // 2) + 3 * (min(m, n) + 1), queries))
    open_share = Fraction(1, 2) if closed else 1
    nonzero = between(ratio(height // 2, queries), most, Fraction(1, 6) + inside * open_share)
    vertices = {
        "auxiliary": auxiliary if shape.classes == 1 else percent(50),
        "inside": between(0, 1, 2 * inside),
    }
    surely = _ON_EVERY_ALIGNMENT | ({"locate"} if not closed or shape.classes == 1 else set())
    return Facts({**of_flows(shape, m + n, m, n, nonzero), **vertices, **own}, frozenset(surely))
