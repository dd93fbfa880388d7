"""Lets plain Python compute with polynomials, if it only adds, multiplies and reduces."""

import operator
from functools import reduce
from typing import Any, NoReturn

from attrs import frozen

from ..words import Interval
from .forms import Terms
from .products import Products


@frozen(eq=False)
class Operand:
    """A whole number in `values` that is `value` in this run, and moves by `terms`, mod p.

    Whatever else is done with it raises TypeError.
    """

    forms: Products
    terms: Terms
    value: int
    values: Interval

    @staticmethod
    def of(forms: Products, number: Any) -> "Operand":
        if forms.ring.field:
            raise TypeError("Python's arithmetic is not the field's")
        if isinstance(number, Operand):
            return number
        value = operator.index(number)
        return Operand(forms, {}, value, Interval(value, value))

    def __add__(self, other: Any) -> "Operand":
        b = self.of(self.forms, other)
        values = Interval(*map(operator.add, self.values, b.values))
        return Operand(
            self.forms,
            self.forms._sum([(self.terms, 1), (b.terms, 1)]),
            self.value + b.value,
            values,
        )

    def __mul__(self, other: Any) -> "Operand":
        b = self.of(self.forms, other)
        terms, _ = self.forms.product((self.terms, self.value), (b.terms, b.value))
        corners = [j * k for j in self.values for k in b.values]
        return Operand(
            self.forms, terms, self.value * b.value, Interval(min(corners), max(corners))
        )

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Operand":
        return self * -1

    def __sub__(self, other: Any) -> "Operand":
        return self + -self.of(self.forms, other)

    def __rsub__(self, other: Any) -> "Operand":
        return -self + self.of(self.forms, other)

    def __mod__(self, p: Any) -> "Operand":
        if operator.index(p) != self.forms.modulus:
            raise TypeError("this is not the registers' modulus")
        return Operand(self.forms, self.terms, self.value % p, self.forms.ring.values)

    def __pow__(self, exponent: Any, p: Any = None) -> "Operand":
        if not 0 <= operator.index(exponent) <= 1000:
            raise TypeError("this power is too large")
        power = reduce(Operand.__mul__, [self] * exponent, self.of(self.forms, 1))
        return power if p is None else power % p

    def __eq__(self, other: object = None) -> NoReturn:
        raise TypeError("a polynomial cannot be tested")

    __bool__ = __hash__ = __str__ = __repr__ = __eq__
