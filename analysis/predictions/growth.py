"""How a program's meters grow: predictions at ever larger sizes, and the orders that they show."""

import math
import time
from bisect import bisect_left
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

from attrs import evolve

from ...machine import InputError
from ...programs.catalog import resources_of, title_of
from ...programs.problem import Problem
from ..number_text import size, spoken
from ..tables.table import Mathematics, Shown, Table
from ..user_problem import Depths, Sampler, Template, plan_of, problem_of
from .orders import FEWEST_SIZES, HUGE, Growth, order_of
from .predict import predict, untested

Values = Mapping[str, int | None]

_READ = (
    "Read from predictions for the worst case, not proved. Each form is confirmed at sizes to which"
    " it was not fitted"
)
_METERS = ("steps", "work_bits", "catalytic_bits", "total_bits", "address_bits")
# Exponents of n. A user's program may take time or memory in proportion to n, so they rise gently.
_SMALL = (*range(2, 16), *range(16, 32, 2), 32, 40, 48, 56)
_LARGE = tuple(1 << k for k in range(6, 16))
_KEPT = 7  # of the sizes


def growth(
    problem: str | Template, *, depths: Depths = None, sample: Sampler | None = None, **options: Any
) -> dict[str, Growth]:
    """The order of growth of each meter, such as "steps", in the worst case. Options stay fixed.

    It is fitted to predictions at sizes up to 2^32768, and confirmed at others. That is no proof.
    The arguments are those of `predict`, without n.
    """
    described = problem_of(problem, options, sample)

    def highest(n: int) -> Values:
        prediction = untested(described, n, depths, options)
        return {meter: getattr(prediction, meter).high for meter in _METERS}

    found = values_at_sizes(highest, described, options, ours=isinstance(problem, str))
    if not isinstance(problem, str):  # predict tests what the program states about itself
        # Depths that are no function of n are tested only at a size that can be run.
        n = min(64, *found) if isinstance(depths, Mapping) else min(found)
        predict(problem, n, depths=depths, sample=sample, **options)
    small = "" if max(found) >> HUGE else " Sizes so small can hide a factor that grows slowly."
    others = "" if any(n & 1 for n in found) else " The program took powers of two only."
    basis = f"{_READ}. The largest was n = {size(max(found))}.{small}{others}"
    return {
        meter: evolve(order_of({n: each[meter] for n, each in found.items()}), basis=basis)
        for meter in _METERS
    }


def for_all_sizes(options: Mapping[str, Any]) -> dict[str, Any]:
    """Without those options of a built-in problem that go with one size."""
    return {key: value for key, value in options.items() if key not in ("edges", "counts")}


def values_at_sizes(
    values: Callable[[int], Values], problem: Problem, options: Mapping[str, Any], ours: bool = True
) -> dict[int, Values]:
    """At the largest powers of two that are within reach, and at two odd sizes among them."""

    @cache
    def classes(exponent: int) -> int:
        return int(plan_of(problem, 1 << exponent, options).parameters.get("classes", 0))

    def on_a_tooth(k: int) -> int:
        """Where the classes last doubled. Rounding them makes a saw, which no form would fit."""
        first = bisect_left(range(k), classes(k), k // 2, key=classes)
        return first if first > k // 2 else k

    exponents = [*_SMALL, *_LARGE]
    with suppress(InputError):  # a tree cannot be so high
        exponents = list(map(on_a_tooth, _LARGE[2:])) if ours else exponents
    found = _climb(values, exponents)
    sizes = [n for n in found if n >> _LARGE[0]]
    sizes = (sizes if len(sizes) >= FEWEST_SIZES else [*found])[-_KEPT:]
    found = {n: found[n] for n in sizes}
    with suppress(Exception):
        found |= {n: values(n) for n in (sizes[k] // 6 | 1 for k in (1 - FEWEST_SIZES, -1))}
    return found


def _climb(values: Callable[[int], Values], exponents: Sequence[int]) -> dict[int, Values]:
    """Stops where the program is refused, or before a size at which it would take too long."""
    found: dict[int, Values] = {}
    refusal, seconds, digits = None, math.inf, math.inf
    for exponent in exponents:
        start = time.process_time()
        try:
            found[1 << exponent] = latest = values(1 << exponent)
        except Exception as error:
            refusal = refusal or error
            if len(found) >= FEWEST_SIZES or exponent > _SMALL[-1]:
                break
            continue
        took = time.process_time() - start
        longest = max(value or 1 for value in latest.values()).bit_length()
        patience = 5 if exponent < 11 else max(0.6, 1.5 * seconds) if exponent < _LARGE[0] else 1.5
        is_enough = len(found) >= FEWEST_SIZES and (took > patience or longest > 1 << 18)
        # At this rate, would the next numbers be too long to compute?
        if is_enough or longest * (longest / digits) ** 2 > exponent << 15:
            break
        seconds, digits = took, longest
    if len(found) < FEWEST_SIZES:
        raise refusal or InputError("the meters grow too fast to be predicted at enough sizes")
    return found


def sentence(problem: str, orders: Mapping[str, Growth]) -> str:
    """As in a theorem."""
    clauses, verb = [], "grow as"
    for meter in resources_of(problem):
        name, text = spoken(meter).replace("catalytic", "borrowed"), orders[meter].text
        if not orders[meter].formula:
            clause, verb = f"have {text}", "grow as"
        elif text in ("0", "1"):
            clause, verb = "stay constant" if text == "1" else "stay at 0", "grow as"
        else:
            clause, verb = f"{verb} {text}", "as"
        clauses.append(f"{name} {clause}")
    return ", ".join(clauses)


def growth_table(problem: str, algorithms: Mapping[str, Mapping[str, Growth]]) -> Table:
    def cell(order: Growth) -> str:
        return Mathematics(order.formula) if order.formula else order.text

    meters = resources_of(problem)
    rows = [
        [Shown(name, title_of(problem, name)), *(cell(orders[meter]) for meter in meters)]
        for name, orders in algorithms.items()
    ]
    return Table(f"Growth for {problem}", ("algorithm", *map(spoken, meters)), rows, [f"{_READ}."])
