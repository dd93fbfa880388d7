"""What registers compute in: the integers mod p, or the field of 2^k elements.

To users a field is a kind of modulus, and equals its order. `ring_of` is the one place that tells
the two apart, and a cache must be keyed by what it returns.
"""

from functools import cache, cached_property, lru_cache
from math import gcd, isqrt

from attrs import frozen

from .errors import DefinitionError
from .words import LARGEST_MODULUS, Elements, Interval, Operand, interval_of


class GF(int):
    """The field of 2^k elements, given as a modulus: `allocate(6, GF(8))`.

    An element is a polynomial over GF(2), written as the number that has its coefficients as bits.
    """

    def __new__(cls, order: int) -> "GF":
        if not isinstance(order, int) or not 2 <= order <= LARGEST_MODULUS or order & order - 1:
            raise DefinitionError(
                f"GF takes a power of two from 2 to 2^31, not {order!r}; for a prime field, give"
                " the prime itself as the modulus"
            )
        return super().__new__(cls, order)

    def __call__(self, bits: int) -> "FieldElement":
        """The element that has these bits."""
        if not isinstance(bits, int) or not 0 <= bits < self:
            raise DefinitionError(self.elements.without(bits))
        return FieldElement(self, bits)

    def __repr__(self) -> str:
        return f"GF({self})"

    __str__ = int.__repr__

    @property
    def elements(self) -> Elements:
        return Elements(0, self - 1)

    @property
    def polynomial(self) -> int:
        """Products are reduced by this: the least primitive polynomial of degree k."""
        return _primitive_polynomial(int(self))

    @property
    def generator(self) -> "FieldElement":
        """An element whose powers are all the elements but 0."""
        return self(min(2, self - 1))


@frozen
class FieldElement:
    """A constant for routines. It is no `int`, so that Python cannot multiply it wrongly."""

    field: GF
    bits: int

    def __int__(self) -> int:
        return self.bits


@frozen(slots=False)
class Ring:
    """The integers mod `order`."""

    order: int
    field: GF | None = None  # if its elements are no whole numbers

    def __str__(self) -> str:
        return f"mod {self.order}"

    @property
    def values(self) -> Interval:
        return self.field.elements if self.field else Interval(0, max(0, self.order - 1))

    @cached_property
    def is_field(self) -> bool:
        return bool(self.field) or len(prime_factors(self.order)) == 1

    def signed(self, a: int, negative_from: float = 1 / 2) -> int:
        """As people write it: negative, if it lies in that last part of the residues."""
        return a - self.order if a > negative_from * self.order and not self.field else a

    def plus(self, a: int, b: int) -> int:
        return (a + b) % self.order

    def minus(self, a: int, b: int) -> int:
        return (a - b) % self.order

    def times(self, a: int, b: int) -> int:
        return a * b % self.order

    def reciprocal(self, a: int) -> int:
        if (shared := gcd(a, p := self.order)) > 1:
            why = f"both are multiples of {shared}" if a % p else f"it is 0 mod {p}"
            raise ArithmeticError(f"{a} has no inverse mod {p}, as {why}")
        return pow(a, -1, p)

    def over(self, a: int, b: int) -> int:
        return self.times(a, self.reciprocal(b))

    def times_unit(self, a: int, b: int) -> int:
        self.reciprocal(b)  # or there would be no way back
        return self.times(a, b)


class _BinaryField(Ring):
    def __str__(self) -> str:
        return f"over {self.field!r}"

    def plus(self, a: int, b: int) -> int:
        return a ^ b

    minus = plus

    def times(self, a: int, b: int) -> int:
        return _product(a, abs(b), _primitive_polynomial(self.order))  # where -1 = 1

    def reciprocal(self, a: int) -> int:
        if a == 0:
            raise ArithmeticError(f"0 has no inverse in {self.field!r}")
        return _power(a, self.order - 2, _primitive_polynomial(self.order))


@lru_cache(maxsize=256, typed=True)
def ring_of(p: Operand) -> Ring:
    """For a modulus that is a word, the largest ring."""
    return _BinaryField(int(p), p) if isinstance(p, GF) else Ring(interval_of(p).high)


def prime_factors(n: int) -> list[int]:
    factor = next((d for d in range(2, isqrt(n) + 1) if n % d == 0), n)
    return [factor, *prime_factors(n // factor)] if n > 1 else []


def _product(a: int, b: int, polynomial: int) -> int:
    total = 0
    while b:
        total ^= a * (b & 1)
        a, b = min(a << 1, a << 1 ^ polynomial), b >> 1
    return total


def _power(a: int, exponent: int, polynomial: int) -> int:
    result = 1
    for bit in f"{exponent:b}":
        result = _product(_product(result, result, polynomial), a if bit == "1" else 1, polynomial)
    return result


@cache
def _primitive_polynomial(order: int) -> int:
    """The first modulo which x has order 2^k - 1. That also shows it to be irreducible."""
    units = order - 1
    smaller = [units // factor for factor in prime_factors(units)]
    return next(
        f
        for f in range(order + 1, 2 * order, 2)
        if _power(2, units, f) == 1 and all(_power(2, e, f) != 1 for e in smaller)
    )
