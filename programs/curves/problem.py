"""The discrete Fréchet distance as a problem: its options, encoding and plain solution.

An instance is two curves, or one matrix of distances. A number in it is anything that `Fraction`
takes, such as "3/2".
"""

import math
import random
from collections.abc import Hashable, Sequence
from fractions import Fraction
from functools import cache, lru_cache, partial
from typing import Any

from attrs import evolve

from ...machine import InputError
from ..grids.baselines import BASELINES, HELP
from ..grids.shape import FEWER_PRIMES, SHAPE_OPTIONS, choose_shape
from ..problem import (
    FRONTIER,
    Algorithm,
    AllInputs,
    Decoded,
    Encoding,
    Option,
    Plan,
    Problem,
    Slot,
    algorithm_named,
    algorithm_option,
    one_of,
    refilled,
    whole_number,
)
from . import chakraborty_tewari_program
from .baseline_program import by_baseline
from .bounds import THEOREM
from .frontier_program import by_thresholds
from .metrics_program import MATRIX, METRICS, Curves, diagonal
from .scaling import Rows, choose_scale, plain_length, plain_number
from .threshold_program import SEARCHES, ThresholdSearch

Table = Sequence[Sequence[Any]]
FAMILIES = ("random", "equal")
_LAST_DIGITS = Fraction(1, 2**50)  # of a square root, as a share of it

_by_thresholds = lru_cache(maxsize=32)(by_thresholds)


def _by_baseline(baseline: Algorithm, sizes: ThresholdSearch, *choices: Any) -> Plan:
    curves = sizes.curves
    return by_baseline(curves, baseline.planned(curves.m - 1, curves.n - 1, *choices))


# All but the paper's are planned from the sizes, the classes and epsilon.
ALGORITHMS = (
    FRONTIER,
    *(evolve(each, planned=partial(_by_baseline, each)) for each in BASELINES),
    chakraborty_tewari_program.ALGORITHM,
)


@lru_cache(maxsize=32)
def _planned(algorithm: Algorithm, *choices: Hashable) -> Plan:
    plan: Plan = algorithm.planned(*choices)
    return plan


def sample_sizes(m: int, n: int, metric: str = "euclidean") -> Curves:
    """The sizes of the samples: points of the plane, with coordinates of about log n bits."""
    width = max(m, n).bit_length() + 1
    return Curves(m, n, metric, 2, width, diagonal(metric, [(1 << width) - 1] * 2).bit_length())


def _plan(m: int, n: int | None = None, *, metric: str = "euclidean", **options: Any) -> Plan:
    m, n = (whole_number(length, "a curve's length") for length in (m, m if n is None else n))
    return _plan_for(sample_sizes(m, n, one_of(metric, "the metric", METRICS)), **options)


def _plan_for(
    curves: Curves,
    *,
    algorithm: str = "frontier",
    search: str = "ranks",
    fewer_primes: bool = False,
    **classes: Any,
) -> Plan:
    m, n = curves.m, curves.n
    sizes = ThresholdSearch(curves, one_of(search, "the search", SEARCHES), bool(fewer_primes))
    shape = choose_shape(m + n, m + n + 1, **classes)
    if (chosen := algorithm_named(algorithm, ALGORITHMS)) is FRONTIER:
        return _by_thresholds(sizes, shape)
    return _planned(chosen, sizes, classes.get("classes"), classes.get("epsilon", 1.0))


def _exact(table: Table) -> Rows:
    try:
        rows = [[x if type(x) is Fraction else Fraction(x) for x in row] for row in table]
    except (TypeError, ValueError, ArithmeticError):
        raise InputError("a curve or a matrix is a list of rows of finite numbers") from None
    if len({len(row) for row in rows}) != 1 or not rows[0]:
        raise InputError("a curve or a matrix needs rows, all of one length")
    return rows


def _encode(
    p: Table, q: Table | None = None, *, metric: str = "euclidean", **options: Any
) -> Encoding:
    one_of(metric, "the metric", METRICS)
    first = _exact(p)
    if q is None:
        entries = [[entry] for row in first for entry in row]
        if any(entry.numerator < 0 for [entry] in entries):
            raise InputError("a distance cannot be negative")
        scale, n = choose_scale(MATRIX, entries), len(first[0])
        inputs = {"distances": scale.words()}
    else:
        second = _exact(q)
        if len(first[0]) != len(second[0]):
            raise InputError(
                f"the first curve's points have dimension {len(first[0])}, but the second's have"
                f" {len(second[0])}"
            )
        scale, n = choose_scale(metric, [*first, *second]), len(second)
        words, split = scale.words(), len(first) * len(first[0])
        inputs = {"p": words[:split], "q": words[split:]}
    width = max(1, max(scale.side_words).bit_length())
    curves = Curves(len(first), n, scale.metric, len(scale.sides), width, scale.distance_bits)

    def decode(out: Sequence[int]) -> Decoded:
        distance, i, j = out
        details: dict[str, Any] = {"pair": [i, j]}
        if q is not None:
            details["points"] = [[plain_number(x) for x in at] for at in (first[i], second[j])]
        if scale.exact:
            return scale.length(distance), details
        # The machine found the pair among rounded points. Its distance is given unrounded.
        if q is None:
            return plain_number(first[i][j]), details | scale.rounding()
        gaps = [abs(x - y) for x, y in zip(first[i], second[j], strict=True)]
        return plain_length(metric, diagonal(metric, gaps)), details | scale.rounding()

    exact = cache(lambda: Fraction(_solve(p, q, metric=metric)))

    def acceptable(answer: float) -> bool:
        slack = Fraction(scale.rounding().get("rounding_error", 0))
        if slack or scale.metric == "euclidean":
            slack += exact() * _LAST_DIGITS
        return abs(Fraction(answer) - exact()) <= slack

    return Encoding(_plan_for(curves, **options), inputs, decode, acceptable=acceptable)


def _solve(p: Table, q: Table | None = None, *, metric: str = "euclidean", **_: Any) -> float:
    table = _exact(p)
    if q is not None:
        second = _exact(q)
        gaps = ([[abs(x - y) for x, y in zip(a, b, strict=True)] for b in second] for a in table)
        table = [[diagonal(metric, gap) for gap in row] for row in gaps]
    best: list[Any] = [0, *[math.inf] * len(table[0])]
    for distances in table:
        above, best = best, [math.inf]
        for j, distance in enumerate(distances):
            best.append(max(distance, min(above[j], above[j + 1], best[j])))
    return plain_length(MATRIX if q is None else metric, best[-1])


def _sample(n: int, generator: random.Random, family: str) -> tuple[Table, Table]:
    """The curves reach two opposite corners, so that their words are as wide as planned."""
    top = (1 << sample_sizes(n, n).coordinate_bits) - 1
    p, q = ([[generator.randint(0, top) for _ in "xy"] for _ in range(n)] for _ in "pq")
    if one_of(family, "the family", FAMILIES) == "equal" and n > 1:
        q = p
    p[n // 2 - 1], q[n // 2] = [0, 0], [top, top]
    return p, q


def _inputs_like(job: Any, p: Table, q: Table | None = None, **_: Any) -> AllInputs:
    tables = [_exact(each) for each in (p, q) if each is not None]
    numbers = [x for table in tables for row in table for x in row]
    top = max(1, math.ceil(max(numbers) - min(numbers)))
    text = f"all inputs of this shape whose numbers are whole, from 0 to {top:,}"
    slots = [Slot(range(top + 1))] * len(numbers)
    return AllInputs(text, slots, lambda *picks: job(*refilled(tables, iter(picks))))


def _assumes(n: int, **_: Any) -> str:
    return (
        "Both curves have n points in the plane. On each axis, their coordinates are whole numbers"
        f" that reach from 0 to 2^{sample_sizes(n, n).coordinate_bits} - 1."
    )


_OPTIONS = (
    Option("metric", "euclidean", "The distance between two points.", "|".join(METRICS)),
    Option("search", SEARCHES[0], "Search the distances by rank or by value.", "|".join(SEARCHES)),
    *(algorithm_option(ALGORITHMS, HELP), *SHAPE_OPTIONS, FEWER_PRIMES),
)
FRECHET = Problem(
    "frechet",
    _plan,
    _encode,
    _solve,
    _sample,
    FAMILIES,
    ALGORITHMS,
    _assumes,
    title="Fréchet distance",
    summary="The discrete Fréchet distance of the curves P and Q.",
    size="two curves of N points in the plane",
    inputs_like=_inputs_like,
    options=_OPTIONS,
    theorem=THEOREM,
)
