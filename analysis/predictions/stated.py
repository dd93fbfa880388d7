"""Reads a routine's `expect` statements."""

from collections.abc import Mapping
from fractions import Fraction
from numbers import Real
from typing import Any, NamedTuple

from ...machine import InputError
from ...machine.blocks.structure import Procedure
from ...programs.shared.amounts import Amount, between, exactly
from ...programs.shared.facts import Facts

# By its statement or site: the turns of a loop, or the share of the times that an `if` holds.
Behaviour = Mapping[object, Amount]
# What a user's expression may raise.
_MISTAKES = (ArithmeticError, AttributeError, LookupError, NameError, TypeError, ValueError)


class Stated(NamedTuple):
    """A call from outside leads to `leaves` calls that do not call it again, and `forks` that do.

    `depth` is the most frames at once, and `even` says that those are the largest frames.
    """

    behaviour: Behaviour
    depth: Amount | None = None
    leaves: Amount | None = None
    forks: Amount | None = None
    even: Amount | None = None


def stated(procedure: Procedure, facts: Facts) -> Stated:
    behaviour, recursion = {}, {}
    for kind, about, line, expression in procedure.expectations:
        try:
            value = expression()
            amount = _amount(value(procedure, facts) if callable(value) else value, kind)
        except _MISTAKES as error:
            raise InputError(line.blame(f"`{kind}` cannot be used: {error}")) from None
        if amount and about:
            behaviour[about] = amount
        elif amount:
            recursion[kind] = amount
    if most := facts.depths.get(procedure.name):
        recursion["depth"] = between(1, most, most)
    return Stated(behaviour, **recursion)


def _amount(value: Any, kind: str) -> Amount | None:
    if value is None or isinstance(value, Amount):
        return value
    ends = value if isinstance(value, tuple) else (value, value)
    if len(ends) != 2 or not all(isinstance(end, Real) for end in ends):
        raise ValueError(f"give a number, or the least and the most as a pair, not {value!r}")
    low, high = (end if isinstance(end, int) else Fraction(end) for end in ends)
    if not (kind == "depth") <= low <= high or (kind == "share" and high > 1):
        raise ValueError(f"{value!r} is out of range")
    return exactly(low) if low == high else between(low, high)
