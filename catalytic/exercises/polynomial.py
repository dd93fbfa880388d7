"""Polynomials in the starting values, on which a goal's plain Python runs for all contents."""

import operator
from collections.abc import Iterable
from functools import reduce
from itertools import groupby
from typing import Any

from ..machine.rings import FieldElement, ring_of
from ..machine.unknowns.notation import subscript

Monomial = tuple[int, ...]  # the registers whose starting values it multiplies, in order
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


class Polynomial:
    """Whatever would look at its value, as a comparison does, raises TypeError."""

    def __init__(self, p: int, terms: Iterable[tuple[Monomial, int]]) -> None:
        total: dict[Monomial, int] = {}
        for monomial, factor in terms:
            total[monomial] = ring_of(p).plus(total.get(monomial, 0), factor)
        self.p, self.terms = p, {monomial: k for monomial, k in total.items() if k}

    def __add__(self, other: Any) -> "Polynomial":
        return Polynomial(self.p, [*self.terms.items(), *lifted(other, self.p).terms.items()])

    def __mul__(self, other: Any) -> "Polynomial":
        p, theirs = self.p, lifted(other, self.p).terms.items()
        pairs = ((a + b, ring_of(p).times(j, k)) for a, j in self.terms.items() for b, k in theirs)
        return Polynomial(p, ((tuple(sorted(monomial)), factor) for monomial, factor in pairs))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Polynomial":
        return self * ring_of(self.p).minus(0, 1)

    def __sub__(self, other: Any) -> "Polynomial":
        return self + -lifted(other, self.p)

    def __rsub__(self, other: Any) -> "Polynomial":
        return lifted(other, self.p) - self

    def __pow__(self, exponent: int) -> "Polynomial":
        if exponent < 0:
            raise TypeError("a negative power is no polynomial")
        return reduce(operator.mul, [self] * exponent, lifted(1, self.p))

    def __mod__(self, modulus: int) -> "Polynomial":
        return self if modulus == self.p else NotImplemented

    def __index__(self) -> int:
        if any(self.terms):
            raise TypeError("this value depends on what the registers hold")
        return self.terms.get((), 0)

    def __bool__(self) -> bool:
        return int(self) != 0

    def __eq__(self, other: object) -> bool:
        return not self - other

    def written(self, own: int) -> str:
        """With the register's own τ first, and the constant last."""
        text = ""
        for monomial in sorted(self.terms, key=lambda m: (m != (own,), not m, len(m), m)):
            factor = ring_of(self.p).signed(self.terms[monomial]) if monomial else self.terms[()]
            parts = [str(abs(factor))] if abs(factor) != 1 or not monomial else []
            for register, repeats in groupby(monomial):
                power = str(len(list(repeats))).translate(_RAISED)
                parts.append(f"τ{subscript(register)}{'' if power == '¹' else power}")
            text += f" {'−' if factor < 0 else '+'} {'·'.join(parts)}"
        return f"−{text[3:]}" if text.startswith(" −") else text[3:] or "0"


def lifted(value: Any, p: int) -> Polynomial:
    if isinstance(value, Polynomial):
        return value
    number = value.bits if isinstance(value, FieldElement) else operator.index(value)
    return Polynomial(p, [((), number)])
