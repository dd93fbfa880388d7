"""Where an algorithm begins to borrow fewer than n bits, or to beat its rival."""

from bisect import bisect_left
from collections.abc import Mapping
from typing import Any

from ...machine import InputError
from ...machine.words import Interval, cell_width
from ...programs.catalog import problem_named
from ...programs.problem import Plan
from ...programs.shared.registers_program import grouping_of
from ..user_problem import Template, plan_of, problem_of
from .predict import LARGEST_EXPONENT, predict
from .prediction import Estimate

# Rounding C and |V_U| to powers of two makes a saw of the share borrowed. Its teeth are lower.
_CLEAR_OF_THE_TEETH = 8


def crossover(problem: str | Template, **options: Any) -> int | None:
    """The least power of two from which the program is predicted to borrow fewer than n bits.

    Only powers of two up to 2^16384 are considered. None means that even the last borrows more.
    """
    described = problem_of(problem, options)

    def saves(exponent: int, factor: int = 1) -> bool:
        n = 1 << exponent
        return factor * tape_bits(plan_of(described, n, options)) < n

    if not saves(LARGEST_EXPONENT):
        return None
    exponent = bisect_left(
        range(LARGEST_EXPONENT), True, key=lambda k: saves(k, _CLEAR_OF_THE_TEETH)
    )
    while exponent and saves(exponent - 1):
        exponent -= 1
    return 1 << exponent


def totals(problem: str, n: int, options: Mapping[str, Any]) -> dict[str, Estimate]:
    """The total bits of a problem's first algorithm, and those of its rival."""
    if not (described := problem_named(problem)).rival:
        raise InputError(f"{problem} has no rival in total space: `crossover` says where it saves")
    found = {}
    for name in (described.algorithms[0], described.rival):
        chosen: dict[str, Any] = {**options, "algorithm": name}
        found[name] = predict(problem, n, **chosen).total_bits
    return found


def break_even(problem: str, **options: Any) -> int | None:
    """The least n from which a problem's first algorithm is predicted to beat its rival.

    Work bits and catalytic bits count together. For "tree-evaluation", this is the height from
    which cook-mertz needs less space than pebbling. None means that no n up to 16,384 is enough.
    """

    def wins(n: int) -> bool:
        ours, theirs = totals(problem, n, options).values()
        return ours.high is not None and ours.high < theirs.low

    # Small sizes are much the quickest to predict.
    enough = next(filter(wins, (16, 128, 1024, LARGEST_EXPONENT)), None)
    return enough and bisect_left(range(enough), True, key=wins)


def tape_bits(plan: Plan) -> int:
    """The length of the catalytic tape. Our own plans tell it without being assembled."""
    sizes = plan.parameters
    if plan.facts and "registers" not in sizes:
        return 0
    if plan.facts and "register_bits" in sizes:  # registers that fill the tape, with no set-up
        return int(sizes["registers"] * sizes["register_bits"])
    if plan.facts:
        fixed = sizes.get("modulus")
        moduli = Interval(fixed, fixed) if fixed else Interval(2, 1 << sizes["prime_bits"])
        grouping = grouping_of(sizes["registers"], moduli, sizes.get("packing", "standard"))
        return int((grouping.cells if grouping else sizes["registers"]) * cell_width(moduli.high))
    return plan.program.catalytic_bits
